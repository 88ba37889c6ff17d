"""Published orders, weak errors, stationary moments and errors of densities, from a cold start."""

import warnings
from functools import partial

from harness import Case
from sympy import Function, Lambda, S, exp, limit, simplify, sin, sqrt, symbols
from sympy.stats import Normal

from shufflealg import SDE, Scheme, Stratonovich, catalog, t, variance

y, q, p, z, w, theta, lam, mu = symbols("y q p z w theta lambda mu")
k, sigma, gamma, omega, T, h, n = symbols("k sigma gamma omega T h n", positive=True)
a, b, phi, V = symbols("a b phi V", cls=Function)
A, B, P, U = ([f(y).diff(y, j) for j in range(5)] for f in (a, b, phi, V))
Q = [V(q).diff(q, j) for j in range(4)]
EULER, W, HALF = catalog.euler_maruyama(), Stratonovich("1"), S.Half
GENERAL, OVERDAMPED = SDE(y, a(y), b(y), "ito"), SDE(y, -U[1], sqrt(2), "ito")
ADDITIVE, TIMED = SDE(y, a(y), sigma, "ito"), SDE(y, a(t, y), b(t), "ito")
LANGEVIN = SDE([q, p], [p, -Q[1] - gamma * p], [0, sqrt(2 * gamma)], "ito")
HARMONIC, SHRUNK = {V: Lambda(q, omega**2 * q**2 / 2)}, 1 - t**2 * omega**2 / 4
SHIFTED = Scheme.from_formula({y: y - t * U[1].subs(y, y + W / sqrt(2)) + sqrt(2) * W})
AFTER = Scheme.from_formula({y: y + W / sqrt(2)})
MILSTEINS_ERROR = (A[0] * A[1] / 2 + B[0] ** 2 * A[2] / 4) * P[1]
MILSTEINS_ERROR += (A[0] * B[0] * B[1] / 2 + B[0] ** 3 * B[2] / 4 + B[0] ** 2 * A[1] / 2) * P[2]
EULERS_ERROR = MILSTEINS_ERROR + B[0] ** 2 * B[1] ** 2 * P[2] / 4 + B[0] ** 3 * B[1] * P[3] / 2


def splitting(word):
    def update(place, letter):
        s = t / word.count(letter)
        xi = W / sqrt(t) if word.count("O") == 1 else Normal(f"xi{place}", 0, 1)
        friction = {p: exp(-gamma * s) * p + sqrt(1 - exp(-2 * gamma * s)) * xi}
        return {"A": {q: q + s * p}, "B": {p: p - s * Q[1]}, "O": friction}[letter]

    return Scheme.from_formula(*map(update, range(len(word)), word))


def orders(sde, *methods):
    return [order(m) for m in methods for order in (sde.strong_order, sde.weak_order)]


def position_error():
    steps = LANGEVIN.step(splitting("BAOAB"), 3), LANGEVIN.step(catalog.taylor_three_halves())
    return [variance(steps[0][0] - steps[1][0])]


def relative_global_error():
    error = SDE(y, lam * y, mu * y, "ito").global_error(EULER, [1], T, n, observable=y**2)
    return [limit((-error / exp((2 * lam + mu**2) * T)).subs(n, T / h) / h, h, 0)]


def variances():
    sde = SDE(y, -k * y, sigma, "ito")
    value, condition = sde.stationary_mean(y**2, EULER).args[0]
    return [sde.stationary_mean(y**2), value, condition.lts / condition.gts]


def moments(word):
    sde, method = LANGEVIN.subs(HARMONIC), splitting(word).subs(HARMONIC)
    observables = omega**2 * q**2, p**2
    values = [sde.stationary_mean(x, method).args[0][0] for x in observables]
    return [*map(sde.stationary_mean, observables), *values]


def sampling(sde, method, density, last):
    return [sde.invariant_error(method, density, last), sde.invariant_order(method, density)]


def langevin_sampling(word, last):
    return sampling(LANGEVIN, splitting(word), exp(-Q[0] - p**2 / 2), last)


def prepare(call, values):
    warnings.filterwarnings("ignore", "Ergodicity")
    return call, lambda found: all(simplify(x - y) == 0 for x, y in zip(found, values, strict=True))


PUBLISHED = {
    "orders of SRA1 and ShARK for the noise g(t)": (
        lambda: orders(TIMED, catalog.sra1(), catalog.shark()),
        [3 * HALF, 2] * 2,
    ),
    "orders of Platen's scheme and of the theta method": (
        lambda: orders(GENERAL, catalog.platen(), catalog.theta(1), catalog.theta(HALF)),
        [1, 2, HALF, 1, HALF, 1],
    ),
    "orders of the theta method for additive noise": (
        lambda: orders(ADDITIVE, catalog.theta(1), catalog.theta(HALF)),
        [1, 1, 1, 2],
    ),
    "orders of BAOAB and OBAB": (
        lambda: orders(LANGEVIN, splitting("BAOAB"), splitting("OBAB")),
        [1, 2, 1, 1],
    ),
    "variance of the error in BAOAB's position": (position_error, [2 * gamma * t**3 / 12]),
    "mean of y² for dy = sin y dt + dW, through t⁴": (
        lambda: [SDE(y, sin(y), 1, "ito").mean(y**2, 4).subs(y, 0)],
        [t + t**2 + t**3 / 3 - 13 * t**4 / 48],
    ),
    "weak local errors of Milstein and Euler, general coefficients": (
        lambda: [
            GENERAL.local_error(m, y, 2, observable=P[0]) for m in (catalog.milstein(), EULER)
        ],
        [t**2 * MILSTEINS_ERROR, t**2 * EULERS_ERROR],
    ),
    "weak global error of Euler on a linear equation, to first order in h": (
        relative_global_error,
        [-T * (2 * lam**2 + 4 * lam * mu**2 + mu**4) / 2],
    ),
    "stability function of the theta method": (
        lambda: [catalog.theta(x).stability_function(z, w) for x in (theta, HALF)],
        [
            ((1 + (1 - theta) * z) ** 2 + w) / (1 - theta * z) ** 2,
            1 + (2 * z + w) / (1 - z / 2) ** 2,
        ],
    ),
    "stationary variance of Euler, and its condition": (
        variances,
        [sigma**2 / (2 * k), sigma**2 / (k * (2 - k * t)), k * t / 2],
    ),
    "stationary moments of BAOAB": (partial(moments, "BAOAB"), [1, 1, 1, SHRUNK]),
    "stationary moments of ABOBA": (partial(moments, "ABOBA"), [1, 1, 1, 1 / SHRUNK]),
    "stationary moments of OBABO": (partial(moments, "OBABO"), [1, 1, 1 / SHRUNK, 1]),
    "invariant error and order of Euler": (
        partial(sampling, OVERDAMPED, EULER, exp(-U[0]), 2),
        [t**2 * (U[1] ** 2 * U[2] - 2 * U[1] * U[3] - U[2] ** 2 + U[4]) / 2, 1],
    ),
    "the same for Euler's own density": (
        partial(sampling, OVERDAMPED, EULER, exp(-U[0]) * (1 + t * (U[1] ** 2 / 4 - U[2] / 2)), 2),
        [0, 2],
    ),
    "invariant error and order of Heun": (
        partial(sampling, OVERDAMPED, catalog.heun(), exp(-U[0]), 2),
        [0, 2],
    ),
    "invariant orders of Leimkuhler–Matthews, without and with its postprocessor": (
        lambda: [OVERDAMPED.invariant_order(SHIFTED, exp(-U[0]), x) for x in (None, AFTER)],
        [1, 2],
    ),
    "invariant error and order of OBA": (
        partial(langevin_sampling, "OBA", 2),
        [t**2 * (p**2 * Q[2] - Q[1] ** 2) / 2, 1],
    ),
    "invariant error and order of OBAB": (
        partial(langevin_sampling, "OBAB", 3),
        [-(t**3) * p * (p**2 * Q[3] - 3 * Q[1] * Q[2]) / 12, 2],
    ),
    "invariant error and order of BAOAB": (
        partial(langevin_sampling, "BAOAB", 3),
        [-(t**3) * (3 * gamma * (p**2 - 1) * Q[2] + p**3 * Q[3] - 3 * p * Q[1] * Q[2]) / 12, 2],
    ),
}
CASES = [
    Case(title, partial(prepare, *case), seconds=5, expected=True)
    for title, case in PUBLISHED.items()
]

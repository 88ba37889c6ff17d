"""Published weak errors, stationary moments and errors of densities, each from a cold start."""

import warnings
from functools import partial

from harness import Case


def published():
    """For each of TITLES, the call and its published value."""
    from sympy import Function, Lambda, Symbol, exp, sin, sqrt, symbols
    from sympy.stats import Normal

    from shufflealg import SDE, Scheme, Stratonovich, catalog, t

    y, q, p, z, w, theta, lam, mu, T = symbols("y q p z w theta lambda mu T")
    k, sigma, gamma, omega = symbols("k sigma gamma omega", positive=True)
    a, b, phi, V = symbols("a b phi V", cls=Function)
    A, B, P, U = ([f(y).diff(y, n) for n in range(5)] for f in (a, b, phi, V))
    Q = [V(q).diff(q, n) for n in range(4)]
    euler, W, n = catalog.euler_maruyama(), Stratonovich("1"), Symbol("n", positive=True)
    general, overdamped = SDE(y, a(y), b(y), "ito"), SDE(y, -U[1], sqrt(2), "ito")
    langevin = SDE([q, p], [p, -Q[1] - gamma * p], [0, sqrt(2 * gamma)], "ito")
    harmonic, shrunk = {V: Lambda(q, omega**2 * q**2 / 2)}, 1 - t**2 * omega**2 / 4
    shifted = Scheme.from_formula({y: y - t * U[1].subs(y, y + W / sqrt(2)) + sqrt(2) * W})
    after = Scheme.from_formula({y: y + W / sqrt(2)})

    def splitting(word):
        def update(place, letter):
            h, xi = t / word.count(letter), Normal(f"xi{place}", 0, 1)
            friction = {p: exp(-gamma * h) * p + sqrt(1 - exp(-2 * gamma * h)) * xi}
            return {"A": {q: q + h * p}, "B": {p: p - h * Q[1]}, "O": friction}[letter]

        return Scheme.from_formula(*map(update, range(len(word)), word))

    def moments(word):
        sde, method = langevin.subs(harmonic), splitting(word).subs(harmonic)
        return [sde.stationary_mean(x, method).args[0][0] for x in (omega**2 * q**2, p**2)]

    def density_error(word, order):
        return langevin.invariant_error(splitting(word), exp(-Q[0] - p**2 / 2), order)

    milstein = (A[0] * A[1] / 2 + B[0] ** 2 * A[2] / 4) * P[1]
    milstein += (A[0] * B[0] * B[1] / 2 + B[0] ** 3 * B[2] / 4 + B[0] ** 2 * A[1] / 2) * P[2]
    extra = B[0] ** 2 * B[1] ** 2 * P[2] / 4 + B[0] ** 3 * B[1] * P[3] / 2
    return [
        (
            lambda: [SDE(y, sin(y), 1, "ito").mean(y**2, 4).subs(y, 0)],
            [t + t**2 + t**3 / 3 - 13 * t**4 / 48],
        ),
        (
            lambda: [
                general.local_error(m, [y], 2, observable=P[0]) for m in (catalog.milstein(), euler)
            ],
            [t**2 * milstein, t**2 * (milstein + extra)],
        ),
        (
            lambda: [
                SDE(y, lam * y, mu * y, "ito")
                .global_error(euler, [1], T, n, observable=y**2)
                .subs(n, 2)
            ],
            [exp((2 * lam + mu**2) * T) - ((1 + lam * T / 2) ** 2 + mu**2 * T / 2) ** 2],
        ),
        (
            lambda: [catalog.theta(theta).stability_function(z, w)],
            [((1 + (1 - theta) * z) ** 2 + w) / (1 - theta * z) ** 2],
        ),
        (
            lambda: [SDE(y, -k * y, sigma, "ito").stationary_mean(y**2, euler).args[0][0]],
            [sigma**2 / (k * (2 - k * t))],
        ),
        (partial(moments, "BAOAB"), [1, shrunk]),
        (partial(moments, "ABOBA"), [1, 1 / shrunk]),
        (partial(moments, "OBABO"), [1 / shrunk, 1]),
        (
            lambda: [
                overdamped.invariant_error(euler, exp(-U[0]) * x, 2)
                for x in (1, 1 + t * (U[1] ** 2 / 4 - U[2] / 2))
            ],
            [t**2 * (U[1] ** 2 * U[2] - 2 * U[1] * U[3] - U[2] ** 2 + U[4]) / 2, 0],
        ),
        (lambda: [overdamped.invariant_order(catalog.heun(), exp(-U[0]))], [2]),
        (
            lambda: [overdamped.invariant_order(shifted, exp(-U[0]), x) for x in (None, after)],
            [1, 2],
        ),
        (lambda: [density_error("OBA", 2)], [t**2 * (p**2 * Q[2] - Q[1] ** 2) / 2]),
        (lambda: [density_error("OBAB", 3)], [-(t**3) * p * (p**2 * Q[3] - 3 * Q[1] * Q[2]) / 12]),
        (
            lambda: [density_error("BAOAB", 3)],
            [-(t**3) * (3 * gamma * (p**2 - 1) * Q[2] + p**3 * Q[3] - 3 * p * Q[1] * Q[2]) / 12],
        ),
    ]


TITLES = [
    "mean of y² for dy = sin y dt + dW, through t⁴",
    "weak local errors of Milstein and Euler, general coefficients",
    "weak global error of Euler on a linear equation, symbolic steps",
    "stability function of the theta method",
    "stationary variance of Euler",
    "stationary moments of BAOAB",
    "stationary moments of ABOBA",
    "stationary moments of OBABO",
    "invariant errors of Euler, for the equation's density and its own",
    "invariant order of Heun",
    "invariant orders of Leimkuhler–Matthews, without and with its postprocessor",
    "invariant error of OBA",
    "invariant error of OBAB",
    "invariant error of BAOAB",
]


def prepare(place):
    from sympy import simplify

    warnings.filterwarnings("ignore", "Ergodicity")
    call, values = published()[place]
    return call, lambda found: all(simplify(x - y) == 0 for x, y in zip(found, values, strict=True))


CASES = [
    Case(title, partial(prepare, k), seconds=5, expected=True) for k, title in enumerate(TITLES)
]

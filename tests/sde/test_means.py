"""Means, weak errors and modified generators, against the reference and published values."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference_means import flow_terms, generator, s, step_terms
from sympy import (
    Abs,
    Dummy,
    Function,
    I,
    Integral,
    Lambda,
    Matrix,
    Max,
    Rational,
    S,
    Symbol,
    cos,
    exp,
    expand,
    limit,
    series,
    simplify,
    sin,
    sqrt,
    symbols,
)
from sympy.stats import FiniteRV, Normal

from shufflealg import (
    SDE,
    Integrator,
    Scheme,
    ShuffleAlgError,
    Stratonovich,
    catalog,
    expectation,
    t,
)

x, y, z, lam, mu, c, T = symbols("x y z lambda mu c T")
a, b, phi = Function("a"), Function("b"), Function("phi")
W, HALF, xi, eta = Stratonovich("1"), S.Half, Dummy("xi"), Dummy("eta")
EULER, MILSTEIN = catalog.euler_maruyama(), catalog.milstein()
SCALAR, GBM = SDE(y, a(y), b(y), "ito"), SDE(y, lam * y, mu * y, "ito")
BACKWARD, MIDPOINT = catalog.theta(1), catalog.midpoint()
COIN = sqrt(t) * FiniteRV("s", {-1: HALF, 1: HALF})
OSCILLATOR = SDE([x, y], [y, 1 - 2 * x - y], [0, 1], "ito")


def in_t(terms, grades_in_a_power=1):
    return sum(term * t ** Rational(k, grades_in_a_power) for k, term in enumerate(terms))


def through(expr, order):
    return expand(series(expr, t, 0, order + 1).removeO())


def test_the_mean_of_the_flow():
    assert SDE(y, sin(y), 1, "ito").mean(y**2, 4).subs(y, 0) == t + t**2 + t**3 / 3 - 13 * t**4 / 48
    drift, noise = [y * c, -a(x)], [[x, 1], [0, b(y)]]
    expected = in_t(flow_terms(phi(x, y), [x, y], drift, noise, 2))
    assert expand(SDE([x, y], drift, noise, "ito").mean(phi(x, y), 2) - expected) == 0


def test_calculus_correlation_and_time_are_other_ways_to_write_an_equation():
    ito = SDE(y, a(y) + b(y) * b(y).diff(y) / 2, b(y), "ito")
    assert ito.mean(phi(y), 2) == SDE(y, a(y), b(y), "stratonovich").mean(phi(y), 2)
    paired = SDE(y, 1, [[y, y**2]], "stratonovich", covariance=[[1, 3], [3, 25]])
    mixed = SDE(y, 1, [[y + 3 * y**2, 4 * y**2]], "stratonovich")
    timed, plain = (
        SDE(y, cos(t) * y, t + y**2, "ito"),
        SDE([y, x], [cos(x) * y, 1], [x + y**2, 0], "ito"),
    )
    for method in (None, catalog.heun(2)):
        assert paired.mean(y**3, 2, method) == mixed.mean(y**3, 2, method)
    for method in (None, catalog.heun(), catalog.strang()):
        assert (
            expand(timed.mean(y**3, 2, method).subs(timed.time, x) - plain.mean(y**3, 2, method))
            == 0
        )
    generators = (sde.modified_generator(EULER, y**2, 2) for sde in (timed, plain))
    assert expand(next(generators).subs(timed.time, x) - next(generators)) == 0


@pytest.mark.parametrize(
    "method",
    [
        EULER,
        Integrator.sinhlog(1),
        catalog.taylor_three_halves(),
        catalog.sriw1(),
        catalog.high_order_strang(),
        BACKWARD,
    ],
    ids=["Euler", "sinhlog", "Taylor", "SRIW1", "high-order Strang", "implicit"],
)
def test_the_mean_of_a_step_against_the_reference(method):
    sde, H = SDE(y, y**2 - c, 1 + y**2, "ito"), Symbol("H")
    variables = {z: W, H: Stratonovich("10") / t - W / 2}
    keep = None if isinstance(method, Integrator) else 4
    step = sde.step(method, keep, variables=variables)[0]
    step = step.subs({z: s * xi, H: s * eta / sqrt(12), t: s**2})
    expected = in_t(step_terms(phi(y), [y], [expand(step)], [xi, eta], 4), 2)
    assert expand(sde.mean(phi(y), 2, method) - expected) == 0


def test_a_formula_for_a_system_against_the_reference():
    sde, Z = SDE([x, y], [y, a(x)], [0, c], "ito"), Normal("Z", 0, 1)
    method = Scheme.from_formula(
        {x: x + t * y / (1 + t)}, {y: y * exp(-t) + t * a(x + sqrt(t) * Z) + c * sin(W)}
    )
    first = x + s**2 * y / (1 + s**2)
    step = [first, y * exp(-(s**2)) + s**2 * a(first + s * eta) + c * sin(s * xi)]
    expected = in_t(step_terms(x * y**2, [x, y], step, [xi, eta], 4), 2)
    assert expand(sde.mean(x * y**2, 2, method) - expected) == 0


def test_a_skewed_noise_gives_half_powers():
    skewed = sqrt(t) * FiniteRV("u", {-HALF: Rational(4, 5), 2: Rational(1, 5)})
    method, sde = Scheme.splitting({"1": skewed}), SDE(y, 0, 1, "ito")
    assert sde.mean(y**3, 2, method) == y**3 + 3 * t * y + 3 * t ** Rational(3, 2) / 2
    assert sde.modified_generator(method, y**3, 1) == 3 * y + 3 * sqrt(t) / 2


def test_the_published_weak_errors_of_euler_and_milstein():
    A, B, P = ([f(y).diff(y, k) for k in range(4)] for f in (a, b, phi))
    milstein = (A[0] * A[1] / 2 + B[0] ** 2 * A[2] / 4) * P[1]
    milstein += (A[0] * B[0] * B[1] / 2 + B[0] ** 3 * B[2] / 4 + B[0] ** 2 * A[1] / 2) * P[2]
    euler = milstein + B[0] ** 2 * B[1] ** 2 * P[2] / 4 + B[0] ** 3 * B[1] * P[3] / 2
    for method, expected in ((MILSTEIN, milstein), (EULER, euler)):
        assert expand(SCALAR.local_error(method, [y], 2, observable=phi(y)) - t**2 * expected) == 0
        first = generator(phi(y), [y], [a(y)], [[b(y)]])
        assert expand(SCALAR.modified_generator(method, phi(y), 1) - first + t * expected) == 0


@pytest.mark.parametrize(
    "method",
    [catalog.heun(2), catalog.ninomiya_victoir(2), catalog.cubature(2)],
    ids=["Heun", "NV", "cubature"],
)
def test_the_weak_error_starts_where_the_weak_order_says(method):
    sde = SDE([x, y], [y, -x * y], [[y, 1], [1, x]], "stratonovich")
    order = sde.weak_order(method)
    error = sde.local_error(method, [1, 2], order + 1, observable=x**2 * y**2)
    assert (error / t ** (order + 1)).is_nonzero


def test_the_exponential_of_the_modified_generator_is_the_step():
    sde, method = SDE(y, -(y**2), y, "stratonovich"), catalog.heun()
    total = term = y**2
    for k in range(1, 4):
        parts = (
            t**j * sde.modified_generator(method, expand(term).coeff(t, j), 2) for j in range(3)
        )
        term = t * sum(parts) / k
        total += term
    assert through(expand(total), 3) == expand(sde.mean(y**2, 3, method))


def test_published_closed_forms():
    assert GBM.mean(y**3) == y**3 * exp(3 * t * (lam + mu**2))
    variance = SDE(y, -c * y, mu, "ito").mean(y**2) - y**2 * exp(-2 * c * t)
    assert simplify(variance - mu**2 * (1 - exp(-2 * c * t)) / (2 * c)) == 0
    assert expand(SDE(y, 0, 1, "ito").mean(y**4)) == y**4 + 6 * t * y**2 + 3 * t**2
    w = Symbol("omega", positive=True)
    assert (
        SDE([x, y], [y, -(w**2) * x], [0, 1], "ito").mean(x) == x * cos(w * t) + y * sin(w * t) / w
    )
    prices = SDE(y, a(t) * y, b(t) * y, "ito")
    assert prices.mean(y).has(Integral)
    assert (
        simplify(
            prices.mean(y).replace(a, Lambda(x, x)).doit() - y * exp(prices.time * t + t**2 / 2)
        )
        == 0
    )


@pytest.mark.parametrize(
    ("sde", "observable"),
    [
        (OSCILLATOR, x**2 + x * y),
        (SDE([x, y], [y, -x - 2 * y], [0, 1], "ito"), x**2),
        (SDE([x, y], [y, -x], [0, 1], "ito"), x**3),
        (SDE([x, y], [y, -c * x - lam * y], [0, mu], "ito"), x * y),
        (SDE(y, c * (1 - y), mu * sqrt(y), "ito"), y**2),
        (
            SDE(y, sqrt(2) * y + 1, [[y, 1]], "stratonovich", covariance=[[1, HALF], [HALF, 1]]),
            y**2,
        ),
        (SDE([x, y], [y, -c * x - 2 * sqrt(c) * y], [0, 1], "ito"), x**2),
        (SDE([x, y, z], [y, c * x + z, sqrt(c) * z], [0, 1, 1], "ito"), x),
        (SDE(y, t - y, exp(t), "ito"), y**2),
        (SDE(y, -y / (1 + t), 1, "ito"), y**2),
        (SDE([x, y], [y, t - x], [0, 1], "ito"), x),
        (SDE([x, y], [y, -x], [0, x], "ito"), x**2),
    ],
)
def test_a_closed_form_has_the_series_of_the_generator(sde, observable):
    point = {x: HALF, y: 3, z: 1, c: 5, lam: Rational(2, 3), mu: 2} | (
        {sde.time: 1} if sde.time else {}
    )
    closed, terms = sde.mean(observable), sde.mean(observable, 6)
    gap = (closed - terms).subs(point).subs(t, Rational(1, 1000))
    assert abs(gap.evalf(40)) < 1e-17


@settings(max_examples=10)
@given(st.lists(st.integers(-2, 2), min_size=6, max_size=6))
def test_means_of_linear_functions_are_the_matrix_exponential(entries):
    drift = Matrix(2, 3, entries)
    sde = SDE([x, y], drift * Matrix([x, y, 1]), [y, x], "ito")
    mean = sde.mean(x)
    assert simplify(mean.subs(t, 0)) == x
    assert expand(mean.diff(t) - generator(mean, [x, y], sde.drift, sde.diffusion)) == 0


@pytest.mark.parametrize(
    ("sde", "method"),
    [
        (GBM, Integrator.sinhlog(1)),
        (GBM, BACKWARD),
        (SDE([x, y], [-y, x], [-y, x], "stratonovich"), catalog.strang()),
        (GBM, Scheme.splitting({"0": t}, {"1": W / 2 + Stratonovich("01") / t})),
        (GBM, Scheme.runge_kutta({"0": ([[0]], [t]), "1": ([[COIN / 2]], [COIN])}, "ito")),
        (GBM, Scheme.from_formula({y: y * (1 + W) * exp(mu * sqrt(t) * Normal("Z", 1, 2) + W)})),
        (SDE(y, 1 - y, y, "stratonovich"), catalog.strang()),
        (SDE(y, sin(y), y, "ito"), MILSTEIN),
        (OSCILLATOR, catalog.log_ode()),
        (OSCILLATOR, catalog.cubature()),
        (SDE([x, y], [0, -y], [[y, 1], [-x, 0]], "stratonovich"), catalog.ninomiya_victoir(2)),
    ],
)
def test_the_closed_mean_of_a_step_has_its_series(sde, method):
    gap = sde.mean(y**2, method=method) - sde.mean(y**2, 2, method)
    assert (
        abs(gap.subs({x: 2, y: HALF, lam: -1, mu: HALF, t: Rational(1, 10**12)}).evalf(50)) < 1e-27
    )


def test_the_published_global_error_of_euler():
    n = Symbol("n", integer=True, positive=True)
    error = GBM.global_error(EULER, [1], T, n, observable=y**2)
    exact, h = exp((2 * lam + mu**2) * T), Symbol("h", positive=True)
    assert simplify(error.subs(n, 3) - exact + ((1 + lam * T / 3) ** 2 + mu**2 * T / 3) ** 3) == 0
    values = {lam: Rational(-3, 2), mu: 2, T: 2}
    relative = (-error / exact).subs(n, T / h).subs(values)
    assert limit(relative / h, h, 0) == (-T * (2 * lam**2 + 4 * lam * mu**2 + mu**4) / 2).subs(
        values
    )


@pytest.mark.parametrize("steps", [1, 10**9])
def test_a_weak_global_error_has_every_digit_of_its_formula(steps):
    n = Symbol("n", integer=True, positive=True)
    formula = OSCILLATOR.global_error(BACKWARD, [1, 2], 2, n, observable=x**2).subs(
        n, S(steps).evalf(80)
    )
    digits = OSCILLATOR.global_error(BACKWARD, [1, 2], 2.0, steps, digits=25, observable=x**2)
    assert abs(formula.evalf(80) / digits - 1) < 1e-24


def test_weak_global_errors_by_composing_the_steps():
    sde = SDE(y, t - y, y, "ito")
    second = sde.mean(y**2, method=EULER).subs({sde.time: HALF, t: HALF})
    both = expectation(second.subs(y, sde.step(EULER)[0])).subs({sde.time: 0, t: HALF, y: 3})
    expected = sde.mean(y**2).subs({sde.time: 0, t: 1, y: 3}) - both
    assert abs(sde.global_error(EULER, [3], 1, 2, observable=y**2) / expected.evalf(30) - 1) < 1e-14
    assert (
        GBM.subs({lam: -1, mu: 1}).global_error(catalog.strang(), [1], 1, 7, observable=y**3) == 0
    )


@pytest.mark.parametrize("drift", [[y - x, -y], [y, -x], [y - x, -2 * x - y]], ids=str)
@pytest.mark.parametrize("steps", [1, 2, 3])
def test_a_formula_for_a_global_error_where_eigenvalues_are_zero_or_complex(drift, steps):
    sde = SDE([x, y], drift, [0, 1], "ito")
    formula = sde.global_error(EULER, [1, c], steps, steps, observable=x).subs(c, 3)
    number = sde.global_error(EULER, [1, 3], steps, steps, observable=x)
    assert not formula.has(I) and float(formula) == pytest.approx(float(number))


def test_a_weak_global_error_whose_exact_mean_is_no_elementary_function():
    """E y(1)² = e (1 + ∫ exp(−s²) ds), and one step of Euler's method gives 2."""
    expected = exp(1) * (1 + Integral(exp(-(x**2)), (x, 0, 1))) - 2
    error = SDE(y, t * y, 1, "ito").global_error(EULER, 1, 1, 1, observable=y**2)
    assert float(error) == pytest.approx(float(expected), rel=1e-14)


JUMPS = SDE(y, 0, y, "ito", cumulants=Lambda(z, exp(z) - 1))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: SDE(y, sin(y), 1, "ito").mean(y), "not linear.*order="),
        (lambda: SDE(y, 0, y**2, "ito").mean(y), "not linear.*order="),
        (lambda: GBM.mean(sin(y)), "no polynomial.*order="),
        (lambda: GBM.mean(phi(y), method=EULER), "order="),
        (lambda: GBM.mean(y**2, method=MIDPOINT), "order="),
        (lambda: SDE(y, y**2, 1, "ito").mean(y, method=catalog.strang()), "order="),
        (lambda: SDE([x, y], [t * y, -x], [0, 1], "ito").mean(x), "depends on time.*order="),
        (lambda: SDE(y, y**2, 1, "ito").global_error(EULER, 1, 1, 2, observable=y), "order="),
        (
            lambda: SDE(y, y, y, "ito").global_error(BACKWARD, 1, 1, 1, observable=y),
            "divides by zero",
        ),
        (lambda: GBM.global_error(EULER, 1, t, 2, observable=y), "t is the step"),
        (lambda: GBM.global_error(EULER, 1, 1, 0, observable=y), "at least 1"),
        (lambda: GBM.global_error(EULER, 1, -1, 2, observable=y), "not positive"),
        (
            lambda: SDE(y, sqrt(1 - t), 1, "ito").global_error(EULER, 1, 2, 1, observable=y),
            "no real",
        ),
        (lambda: GBM.local_error(EULER, [0], 2, observable=y ** Rational(9, 2)), "smooth at y0"),
        (lambda: GBM.mean(y, 10**7), "limits"),
        (lambda: GBM.mean(y ** (10**6)), "limits"),
        (lambda: JUMPS.mean(y), "Brownian"),
        (lambda: JUMPS.mean(y, 2, EULER), "Brownian"),
        (lambda: JUMPS.modified_generator(EULER, y, 1), "Brownian"),
        (lambda: JUMPS.local_error(EULER, 1, 2, observable=y), "Brownian"),
        (lambda: JUMPS.global_error(EULER, 1, 1, 2, observable=y), "Brownian"),
        (lambda: GBM.mean(phi, 2), "Call it"),
        (lambda: GBM.mean(lambda y: y, 2), "Call it"),
        (lambda: GBM.mean("y**2", 2), "got a str"),
        (lambda: GBM.mean(y * t, 2), "holds time"),
        (lambda: GBM.mean(y * W, 2), "free of words"),
        (lambda: GBM.mean(Symbol("y", real=True), 2), "assumptions differ"),
        (lambda: GBM.mean(Max(y - 1, 0), 2), "not smooth"),
        (lambda: SDE(y, Abs(y), 1, "ito").mean(y, 2), "not smooth"),
        (lambda: GBM.mean(0.1 * y, 2), "float"),
        (lambda: GBM.mean(y, -1), "at least 0"),
        (lambda: GBM.mean(y, EULER), "method="),
    ],
)
def test_what_has_no_mean_is_named(call, message):
    with pytest.raises(ShuffleAlgError, match=message):
        call()

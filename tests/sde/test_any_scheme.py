"""Steps, errors and orders of splittings, tableaux and mixtures on one equation."""

import pytest
from sympy import (
    Function,
    Matrix,
    Piecewise,
    Rational,
    S,
    cos,
    cosh,
    diag,
    exp,
    expand,
    oo,
    series,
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
    to_latex,
)

x, y, p = symbols("x y p")
a, b = Function("a"), Function("b")
W, HALF = Stratonovich("1"), S.Half
EULER, MILSTEIN = catalog.euler_maruyama(), catalog.milstein()
A0, A1, A2 = Matrix([[-1, 1], [-1, 0]]), diag(HALF, -HALF), Matrix([[0, 1], [HALF, 0]])
ONE_NOISE, TWO_NOISES = SDE.linear(A0, [A1], "stratonovich"), SDE.linear(A0, [A1, A2], "ito")
GBM = SDE(y, -3 * y, y, "ito")
EULER_TABLEAU = Scheme.runge_kutta({"0": ([[0]], [t]), "1": ([[0]], [W])}, "ito")
DRIFT_IMPLICIT, MIDPOINT = catalog.theta(1), catalog.midpoint()
RK4 = Scheme.runge_kutta(
    {"0": ([[], [t / 2], [0, t / 2], [0, 0, t]], [t / 6, t / 3, t / 3, t / 6])}, "ito"
)
COIN = sqrt(t) * FiniteRV("s", {-1: HALF, 1: HALF})
WEAK_EULER = Scheme.runge_kutta({"0": ([[0]], [t]), "1": ([[0]], [COIN])}, "ito")


def through(expr, order):
    return expand(series(expr, t, 0, order + 1).removeO())


def test_one_method_in_two_forms_has_one_step_and_the_same_errors():
    sde = SDE([x, y], [y * t, sin(x)], [x * y, 1 + t], "stratonovich")
    assert expand(sde.step(EULER_TABLEAU) - sde.step(EULER)).is_zero_matrix
    assert sde.local_error(EULER_TABLEAU, [0, 2], 3) == sde.local_error(EULER, [0, 2], 3)
    errors = [ONE_NOISE.global_error(m, [1, 2], 1, 5) for m in (EULER_TABLEAU, EULER)]
    assert errors[0] == errors[1]


def test_heun_is_written_without_derivatives():
    step = SDE(y, a(t, y), b(y), "stratonovich", time=t).step(catalog.heun())[0]
    (start,) = step.free_symbols - {t, y, W}
    ahead = y + t * a(start, y) + W * b(y)
    book = y + t * (a(start, y) + a(start + t, ahead)) / 2 + W * (b(y) + b(ahead)) / 2
    assert expand(step - book) == 0


def test_the_series_of_a_splitting_and_of_an_implicit_tableau():
    s = symbols("s", positive=True)
    sde = SDE(y, 2 * y, y, "stratonovich")
    z = 2 * t * s**2 + x * s
    for method, whole in [(catalog.strang(), exp(z)), (MIDPOINT, (2 + z) / (2 - z))]:
        for keep, last in [(5 if method == MIDPOINT else None, 5), (3, 3)]:
            cut = series(whole, s, 0, last + 1).removeO().subs({s: 1, x: W})
            assert expand(sde.step(method, keep)[0] - y * cut) == 0


def test_a_step_that_is_cut_says_so_and_a_whole_one_does_not():
    sde = SDE(y, sin(y), y, "ito")
    cut = [
        (DRIFT_IMPLICIT, None, "t**3"),
        (catalog.strang(), 3, "t**2"),
        (Integrator.lie(1), None, "t**2"),
    ]
    cut += [(Scheme.mixture([(HALF, EULER), (HALF, catalog.strang())]), None, "t**3")]
    for method, keep, size in cut:
        step = sde.step(method, keep)
        for shown in (step, expand(step), expectation(step), step.subs(y, 1)):
            assert str(shown).endswith(f"O({size})") and "O" in to_latex(shown)
    for step in (sde.step(MILSTEIN), sde.step(catalog.heun()), GBM.step(DRIFT_IMPLICIT)):
        assert "O" not in str(step) + to_latex(step)


def test_a_mixture_is_a_piecewise_step_and_its_errors_are_averages():
    mixture = Scheme.mixture([(Rational(1, 3), EULER), (Rational(2, 3), catalog.heun())])
    step = GBM.step(mixture)[0]
    assert isinstance(step, Piecewise)
    assert [e for e, _ in step.args] == [GBM.step(m)[0] for m in (EULER, catalog.heun())]
    euler, heun = (GBM.local_error(m, 1, 3) for m in (EULER, catalog.heun()))
    assert GBM.local_error(mixture, 1, 3) == expand(euler / 3 + 2 * heun / 3)


def test_strang_has_the_published_leading_error():
    bracket = (A1 * A0 - A0 * A1) * Matrix([1, 2])
    assert ONE_NOISE.local_error(catalog.strang(), [1, 2], 3) == t**3 * bracket.dot(bracket) / 12


def test_the_local_error_of_a_tableau_against_a_deep_taylor_step():
    sde = SDE(y, y**2, 1 + y**2, "ito")
    gap = (sde.step(Integrator.taylor(5, "variance")) - sde.step(catalog.heun()))[0].subs(y, 1)
    assert sde.local_error(catalog.heun(), 1, 4) == through(expectation(expand(gap) ** 2), 4)


@pytest.mark.parametrize(
    ("sde", "method", "order"),
    [
        (ONE_NOISE, catalog.high_order_strang(), 4),
        (ONE_NOISE, catalog.log_ode(), 4),
        (ONE_NOISE, catalog.sriw1(), 4),
        (ONE_NOISE, DRIFT_IMPLICIT, 2),
        (TWO_NOISES, catalog.ninomiya_victoir(2), 2),
        (TWO_NOISES, catalog.cubature(2), 1),
    ],
    ids=["high-order Strang", "log-ODE", "SRIW1", "implicit", "Ninomiya-Victoir", "cubature"],
)
def test_one_global_step_is_the_local_error(sde, method, order):
    h = Rational(1, 10**16)
    local = sde.local_error(method, [1, 2], order).subs(t, h)
    assert abs(sde.global_error(method, [1, 2], h, 1, digits=8) / local - 1) < 1e-7


@pytest.mark.parametrize(
    "call",
    [
        lambda m: TWO_NOISES.step(m),
        lambda m: TWO_NOISES.weak_order(m),
        lambda m: TWO_NOISES.local_error(m, [1, 1], 1),
        lambda m: TWO_NOISES.global_error(m, [1, 1], 1, 2),
        lambda m: TWO_NOISES.mean(TWO_NOISES.state[0], 1, m),
        lambda m: TWO_NOISES.simulate(m, [1, 1], 1, 2),
        lambda m: TWO_NOISES.convergence(m, [1, 1], 1, [1, 2], 10, 0),
    ],
)
def test_a_scheme_for_too_few_noises_gets_a_warning(call):
    with pytest.warns(UserWarning, match="no field for noise 2.*here 2"):
        call(catalog.heun())


def scalar_error(mixed, squared, steps):
    """For GBM at T = 1, from E[Φ Ψ] and E[Ψ²]."""
    value = exp(-5) + (squared**steps - 2 * mixed**steps).subs(t, Rational(1, steps))
    return value.evalf(40)


@pytest.mark.parametrize("steps", [1, 6])
def test_global_errors_of_schemes_that_are_not_cut(steps):
    """Φ = exp(−7t/2 + W), and under the weight Φ the mean of W is t."""
    halved = Scheme.splitting({"0": t}, {"1": W / 2})
    cases = [
        (halved, exp(-7 * t + 9 * t / 8), exp(-7 * t + t / 2)),
        (DRIFT_IMPLICIT, exp(-3 * t) * (1 + t) / (1 + 3 * t), (1 + t) / (1 + 3 * t) ** 2),
        (WEAK_EULER, exp(-3 * t) * (1 - 3 * t), (1 - 3 * t) ** 2 + t),
    ]
    for method, mixed, squared in cases:
        error = GBM.global_error(method, 1, 1, steps, digits=20)
        assert abs(error / scalar_error(mixed, squared, steps) - 1) < 1e-19


def test_global_errors_of_flows_in_drawn_variables():
    """The drawn flow is independent of Φ, so only its first two moments matter."""
    three_points = FiniteRV("z", {-sqrt(3): Rational(1, 6), 0: Rational(2, 3), sqrt(3): S(1) / 6})
    generating = {
        three_points: lambda s: (2 + cosh(sqrt(3) * s)) / 3,
        Normal("z", 1, HALF): lambda s: exp(s + s**2 / 8),
    }
    for z, mean_of_exp in generating.items():
        mixed = exp(-13 * t / 2) * mean_of_exp(sqrt(t))
        squared = exp(-7 * t) * mean_of_exp(2 * sqrt(t))
        error = GBM.global_error(Scheme.splitting({"0": t, "1": sqrt(t) * z}), 1, 1, 3, digits=20)
        assert abs(error / scalar_error(mixed, squared, 3) - 1) < 1e-19


def test_an_exact_splitting_has_no_error_until_it_is_cut():
    assert GBM.global_error(catalog.strang(), 1, 1, 10**4) == 0
    taylor = Integrator.taylor(3, "variance", mean_grades=0)
    assert GBM.global_error(catalog.strang(), 1, 1, 8, keep=3) == GBM.global_error(taylor, 1, 1, 8)


GENERAL = SDE(y, a(t, y), b(t, y), "ito")
ADDITIVE = SDE(y, a(y), p, "ito")
COMMUTING = SDE([x, y], [y, x**2], [[sin(x), 0], [0, y**2]], "ito")


@pytest.mark.parametrize(
    ("sde", "method", "strong", "weak"),
    [
        (GENERAL, EULER, HALF, 1),
        (GENERAL, MILSTEIN, 1, 1),
        (SDE(y, a(y), b(y), "stratonovich"), catalog.strang(), 1, 2),
        (SDE(y, a(y), b(y), "ito"), catalog.sriw1(), 3 * HALF, 3 * HALF),
        (SDE(y, a(y), b(t), "ito"), EULER, 1, 1),
        (ADDITIVE, catalog.heun(), 1, 2),
        (ADDITIVE, catalog.sra1(), 3 * HALF, 2),
        (TWO_NOISES, catalog.heun(2), HALF, 1),
        (TWO_NOISES, catalog.ninomiya_victoir(2), HALF, 2),
        (COMMUTING, catalog.heun(2), 1, 1),
        (SDE(y, y**2, sin(y) ** 2 + cos(y) ** 2, "ito"), EULER, 1, 1),
        (SDE(y, 0, y, "stratonovich"), EULER_TABLEAU, HALF, 1),
        (GBM, WEAK_EULER, 0, 1),
        (SDE(y, a(y), 0, "ito"), RK4, 4, 4),
        (GBM, catalog.strang(), oo, oo),
        (SDE(y, 2, 3, "ito"), catalog.heun(), oo, oo),
        (SDE([x, y], [0, x], [1, 0], "ito"), catalog.taylor_three_halves(), oo, oo),
    ],
)
def test_orders_on_one_equation(sde, method, strong, weak):
    assert (sde.strong_order(method), sde.weak_order(method)) == (strong, weak)


@pytest.mark.parametrize("method", [catalog.heun(), catalog.shark(), Integrator.lie(2)], ids=str)
def test_the_strong_order_is_the_slope_of_the_global_error(method):
    sde = SDE([x, y], [y, -x - y], [0, 1], "ito")
    coarse, fine = (sde.global_error(method, [1, 0], 1, n) for n in (10**6, 2 * 10**6))
    assert abs(coarse / fine / 4 ** sde.strong_order(method) - 1) < 1e-4


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: GBM.step(catalog.strang(2)), "letter 2"),
        (lambda: GBM.global_error(MIDPOINT, 1, 1, 4), "implicit in the noise"),
        (lambda: SDE(y, y, y, "ito").global_error(DRIFT_IMPLICIT, 1, 1, 1), "no solution"),
        (
            lambda: GBM.global_error(Scheme.splitting({"0": 9 * W**2, "1": W}), 1, 1, 1),
            "more steps",
        ),
        (lambda: GBM.global_error(Scheme.splitting({"1": p * W}), 1, 1, 4), "has p in"),
        (lambda: GBM.strong_order(Scheme.splitting({"0": t, "1": p * W})), "depends on p"),
        (lambda: SDE(y, abs(y), y, "ito").strong_order(EULER), "not smooth"),
        (lambda: GBM.weak_order(catalog.heun), "Call it"),
    ],
)
def test_what_has_no_answer_is_named(call, message):
    with pytest.raises(ShuffleAlgError, match=message):
        call()

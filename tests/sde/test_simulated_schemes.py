"""Splittings, tableaux and mixtures in floats, against steps written out and known orders."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.linalg import expm
from sympy import I, Interval, Matrix, Rational, S, cos, exp, floor, sin, sqrt, symbols
from sympy.stats import ContinuousRV, FiniteRV, Normal, Poisson, Rademacher, Uniform

from shufflealg import SDE, Alphabet, Integrator, Scheme, ShuffleAlgError, Stratonovich, catalog, t

x, y, a = symbols("x y a")
W = Stratonovich("1")
A0, A1, A2 = np.array([[[-1, 1], [-1, 0]], [[1, 0], [0, -1]], [[0, 2], [1, 0]]]) / 2
PLANE = SDE.linear(A0, [A1, A2], "stratonovich")


def test_sriw1_takes_the_step_of_its_paper():
    def f(s, u):
        return np.sin(u) + s

    def g(s, u):
        return np.cos(u * s)

    s, u, h, dW, J01 = 2, 0.5, 0.25, 0.3, 0.02
    U, I11, I111, r = dW - J01 / h, (dW**2 - h) / 2, (dW**3 - 3 * h * dW) / 6, h**0.5
    f1, g1 = f(s, u), g(s, u)
    f2 = f(s + 3 * h / 4, u + 3 * h * f1 / 4 + 3 * U * g1 / 2)
    g2, g3 = g(s + h / 4, u + h * f1 / 4 + r * g1 / 2), g(s + h, u + h * f1 - r * g1)
    g4 = g(s + h / 4, u + h * f1 / 4 + r * (-5 * g1 + 3 * g2 + g3 / 2))
    betas = np.array([[-3, 4, 2, 0], [-3, 4, -1, 0], [6, -4, -2, 0], [-6, 5, -2, 3]]) / 3
    expected = u + h * (f1 + 2 * f2) / 3 + [dW, I11 / r, U, I111 / h] @ betas @ [g1, g2, g3, g4]
    sde = SDE(y, sin(y) + t, cos(y * t), "ito")
    path = sde.simulate(catalog.sriw1(), u, s + h, 1, t0=s, integrals={"1": [dW], "01": [J01]})
    assert path[0, 1, 0] == pytest.approx(expected, rel=1e-13)


def test_a_tableau_converts_the_drift_only_between_calculi():
    ito = SDE(y, sin(y) + y / 2, y, "ito")
    stratonovich = SDE(y, sin(y), y, "stratonovich")
    for method in (catalog.heun(), catalog.sriw1()):
        first, second = (sde.simulate(method, 1, 1, 5, 3, seed=0) for sde in (ito, stratonovich))
        np.testing.assert_allclose(first, second, rtol=1e-12)
    step = SDE(y, 0, floor(y), "stratonovich").simulate(catalog.heun(), 1.5, 1, 1, dW=[[2.0]])
    assert step[0, 1, 0] == 1.5 + 2 * (1 + 3) / 2
    with pytest.raises(ShuffleAlgError, match="not a function"):
        SDE(y, 0, floor(y), "ito").simulate(catalog.heun(), 1.5, 1, 1)


def test_the_stages_of_a_tableau_may_come_in_any_order():
    matrix = [[0, t / 2, 0], [0, 0, t / 3], [0, 0, 0]]
    method = Scheme.runge_kutta({"0": (matrix, [t, 0, 0])}, "ito")
    assert SDE(y, y, 0, "ito").simulate(method, 1, 1, 1)[0, 1, 0] == pytest.approx(8 / 3)


def test_integrals_that_drop_out_of_a_tableau_are_not_sampled():
    def refuse(*arguments):
        raise AssertionError

    for sde in (SDE(y, 1, 2, "ito"), SDE(y, sin(y), 0, "ito")):
        paths = sde.simulate(catalog.sriw1(), 1, 0.01, 2, 3, seed=0, noise=refuse)
        taylor = sde.simulate(catalog.taylor_three_halves(), 1, 0.01, 2, 3, seed=0)
        np.testing.assert_allclose(paths, taylor, rtol=1e-6)


def test_a_splitting_of_a_linear_equation_is_a_product_of_exponentials():
    area = Stratonovich("12") - Stratonovich("21")
    method = Scheme.splitting({"0": t / 3}, {"1": W, "12": area}, {"2": sqrt(t), "0": 2 * t / 3})
    h, dW, J12 = 0.25, [0.3, -0.7], 0.1
    bracket = (2 * J12 - dW[0] * dW[1]) * (A2 @ A1 - A1 @ A2)
    flows = expm(A2 / 2 + 2 * h * A0 / 3) @ expm(dW[0] * A1 + bracket) @ expm(h * A0 / 3)
    path = PLANE.simulate(method, [1, 2], h, 1, dW=[dW], integrals={"12": [J12]})
    np.testing.assert_allclose(path[0, 1], flows @ [1, 2], rtol=1e-13)


def test_a_splitting_solves_its_odes_and_time_runs_only_with_the_drift():
    def solved(field, start):
        return solve_ivp(field, (0, 1), [start], "DOP853", rtol=1e-13, atol=1e-13).y[0, -1]

    u = solved(lambda s, u: 0.25 * np.sin(u * (1 + s / 4)), 0.5)
    u = solved(lambda s, u: 0.8 * np.cos(u + 1.25), u)
    u = solved(lambda s, u: 0.25 * np.sin(u * (1.25 + s / 4)), u)
    sde = SDE(y, sin(y * t), cos(y + t), "stratonovich")
    path = sde.simulate(catalog.strang(), 0.5, 1.5, 1, t0=1, dW=[[0.8]])
    assert path[0, 1, 0] == pytest.approx(u, rel=1e-10)


@pytest.mark.parametrize("method", [catalog.sriw1(), catalog.log_ode(), catalog.cubature()])
def test_a_shift_changes_the_paths_by_rounding(method):
    def paths(c):
        sde = SDE(y, sin(y - c), (y - c) * (c + 1 - y), "ito")
        return sde.simulate(method, c + 0.5, 1, 16, 10, seed=0) - c

    np.testing.assert_allclose(paths(10**5), paths(0), rtol=0, atol=5e-9)


ONE_NOISE = SDE([x, y], [sin(y) - x / 2, cos(x)], [cos(y) / 2, sin(x) / 2], "stratonovich")
TWO_NOISES = SDE.linear(A0 / 4, [A1, A2], "stratonovich")
COMMUTING = SDE.linear(A0, [A1, np.diag([0.2, 0.5])], "stratonovich")
ADDITIVE = SDE([x, y], [sin(2 * y), cos(2 * x)], [[1, 0], [0.5, 1]], "ito")
KINDS = {
    "one noise": (ONE_NOISE, Alphabet(1)),
    "free": (TWO_NOISES, Alphabet(2)),
    "commuting": (COMMUTING, Alphabet(2, fields="commuting")),
    "additive": (ADDITIVE, Alphabet(2, fields="additive")),
}


@pytest.mark.parametrize("kind", KINDS)
def test_the_measured_orders_of_the_catalog_are_the_computed_ones(kind):
    sde, alphabet = KINDS[kind]
    fixed = ["euler_maruyama", "milstein", "taylor_three_halves"]
    fixed += ["log_ode", "sriw1"] if alphabet.noises == 1 else []
    sized = ["heun", "strang", "ninomiya_victoir", "high_order_strang", "sra1", "shark", "cubature"]
    methods = {name: getattr(catalog, name)() for name in fixed}
    methods |= {name: getattr(catalog, name)(alphabet.noises) for name in sized}
    study = sde.convergence(methods, [1, 0.5], 0.125, [4, 16], 300, seed=0)
    computed = {name: float(method.strong_order(alphabet)) for name, method in methods.items()}
    assert dict(zip(study.labels, study.orders, strict=True)) == pytest.approx(computed, abs=0.16)


@pytest.mark.parametrize("method", [catalog.ninomiya_victoir(2), catalog.cubature(2)])
def test_a_weak_scheme_gets_the_mean_where_strang_does_not(method):
    first, second = 2 * np.array(
        [[[0, 1, 0], [0, 0, 0], [0, 0, 0]], [[0, 0, 0], [0, 0, 1], [0, 0, 0]]]
    )
    sde = SDE.linear(0, [first / 2, second / 2], "stratonovich")

    def second_moment(scheme):
        """Of J_21, which is 1/2."""
        return (sde.simulate(scheme, [0, 0, 1], 1, 1, 20_000, seed=0)[:, 1, 0] ** 2).mean()

    assert second_moment(method) == pytest.approx(0.5, abs=0.04)
    assert second_moment(catalog.strang(2)) == pytest.approx(0.25, abs=0.04)


DRIFTLESS = SDE(y, 0, 1, "ito")


@pytest.mark.parametrize(
    ("variable", "mean", "variance"),
    [
        (Normal("Z", 1, 2), 1, 4),
        (Uniform("Z", -1, 2), 0.5, 0.75),
        (ContinuousRV(y, 2 * y, Interval(0, 1)), 2 / 3, 1 / 18),
        pytest.param(ContinuousRV(x, exp(-abs(x - 3)) / 2), 3, 2, marks=pytest.mark.slow),
        (Poisson("Z", 3), 3, 3),
        (Rademacher("Z"), 0, 1),
        (FiniteRV("Z", {-sqrt(2): Rational(1, 4), 0: Rational(3, 4)}), -(2**0.5) / 4, 3 / 8),
    ],
)
def test_a_variable_is_drawn_anew_for_each_step_and_path(variable, mean, variance):
    method = Scheme.splitting({"1": sqrt(t) * variable})
    paths, again = (DRIFTLESS.simulate(method, 0, 2, 2, 10_000, seed=0) for _ in range(2))
    steps = np.diff(paths[..., 0]).T
    np.testing.assert_allclose(steps.mean(axis=1), mean, atol=0.04 * variance**0.5)
    np.testing.assert_allclose(np.cov(steps), variance * np.eye(2), atol=0.08 * variance)
    assert (paths == again).all()


def test_a_variable_has_one_value_throughout_a_step():
    Z = sqrt(t) * Normal("Z", 0, 1)
    paths = DRIFTLESS.simulate(Scheme.splitting({"1": Z}, {"1": W - Z}), 0, 1, 3, 5, seed=0)
    np.testing.assert_allclose(paths, DRIFTLESS.simulate(catalog.heun(), 0, 1, 3, 5, seed=0))


def test_a_mixture_draws_each_kind_of_scheme_with_its_probability():
    sde, parts = (
        SDE(y, 0, y, "stratonovich"),
        [catalog.heun(), catalog.strang(), Integrator.taylor(1)],
    )
    shares = [S.Half, Rational(1, 3), Rational(1, 6)]
    dW = np.random.default_rng(0).uniform(0.2, 0.8, (6000, 1, 1))
    mixed = sde.simulate(Scheme.mixture(zip(shares, parts, strict=True)), 1, 1, 1, seed=0, dW=dW)
    found = [np.isclose(mixed, sde.simulate(m, 1, 1, 1, dW=dW))[:, 1].mean() for m in parts]
    assert sum(found) == pytest.approx(1) and found == pytest.approx(shares, abs=0.025)


def test_a_failure_in_a_mixture_names_its_own_path():
    method = Scheme.mixture([(S.Half, catalog.strang()), (S.Half, Integrator.lie(1))])
    dW = np.where(np.arange(9) == 7, 2.0, 0.1).reshape(9, 1, 1)
    with pytest.raises(ShuffleAlgError, match="on path 7: the ODE"):
        SDE(y, 0, y**2, "stratonovich").simulate(method, 1, 1, 1, seed=0, dW=dW)


@pytest.mark.parametrize(("is_linear", "depth"), [(True, 1), (False, 2)])
def test_a_mean_in_the_exponent_keeps_a_rotation_on_its_sphere(is_linear, depth):
    state = Matrix(symbols("u v w"))
    axes = ([0, 0, 1], [1, 0, 0], [0, 1, 0] if is_linear else [0, state[0], 0])
    drift, *noises = (Matrix(axis).cross(state) for axis in axes)
    sde = SDE(state, drift, Matrix.hstack(*noises), "stratonovich")

    def drift_from_sphere(method):
        paths = sde.simulate(method, [0.6, 0, 0.8], 1, 100 if is_linear else 30, 5, seed=0)
        return np.abs(np.linalg.norm(paths, axis=2) - 1).max()

    assert drift_from_sphere(Integrator.lie(depth, "variance", mean="exponent")) < 1e-12
    assert depth > 1 or drift_from_sphere(Integrator.lie(1, "variance")) > 0.005


def test_a_mean_in_the_exponent_has_the_order_of_an_added_one():
    methods = [Integrator.lie(n, "variance", mean="exponent") for n in (1, 2, 3)]
    study = TWO_NOISES.convergence(methods, [1, 0.5], 0.25, [4, 8, 16], 400, seed=0, refinement=16)
    np.testing.assert_allclose(study.orders, [0.5, 1, 1.5], atol=0.15)


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        (catalog.heun(2), {}, "letter 2"),
        (Scheme.splitting({"1": a * W}), {}, "has a in it.*method.subs"),
        (Scheme.splitting({"1": sqrt(t) * Normal("Z", a, 1)}), {}, "has a in it"),
        (catalog.strang(), {"form": "series"}, "only one"),
        (catalog.heun, {}, "Call it first"),
    ],
)
def test_bad_schemes_are_named(method, options, message):
    with pytest.raises(ShuffleAlgError, match=message):
        SDE(y, y, y, "ito").simulate(method, 1, 1, 2, **options)


def test_a_complex_scheme_is_refused():
    with pytest.raises(ShuffleAlgError, match="complex|real"):
        SDE(y, y, y, "ito").simulate(Scheme.splitting({"0": (1 + I) * t, "1": W}), 1, 1, 2)

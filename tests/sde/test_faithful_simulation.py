"""Simulation evaluates what the user wrote: shifts, jumps, and rough coefficients."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import (
    Abs,
    Heaviside,
    Max,
    Piecewise,
    Rational,
    Symbol,
    atan,
    exp,
    floor,
    sign,
    sin,
    sqrt,
    symbols,
)

from shufflealg import SDE, Integrator, ShuffleAlgError, t

x, y, s = symbols("x y s")
EULER, MILSTEIN, WAGNER_PLATEN = (Integrator.taylor(n, "variance") for n in (1, 2, 3))
SINHLOG, LIE = Integrator.sinhlog(2), Integrator.lie(2)


def curved(u, v, time):
    return [u * (1 - u) + sin(v), time * u - v**3], [
        [u * v / 2, 0],
        [exp(-(u**2)) / 3, (1 - v) / 2],
    ]


def affine(u, v, time):
    return [v - u, -2 * v], [[u / 2, v / 3], [1, u / 4]]


@pytest.mark.parametrize(
    ("fields", "method", "options"),
    [
        (curved, WAGNER_PLATEN, {}),
        (curved, SINHLOG, {"keep": 3}),
        (curved, LIE, {}),
        (curved, MILSTEIN, {"form": "runge-kutta"}),
        (affine, SINHLOG, {}),
        (affine, SINHLOG, {"form": "exact"}),
        (affine, LIE, {"form": "exact"}),
    ],
)
def test_a_shift_of_state_and_time_changes_the_paths_by_rounding(fields, method, options):
    def paths(c):
        sde = SDE([x, y], *fields(x - c, y + c, t - c), "ito")
        found = sde.simulate(method, [c + 0.5, 0.25 - c], c + 1, 16, 20, 0, t0=c, **options)
        return found - [c, -c]

    np.testing.assert_allclose(paths(10**5), paths(0), rtol=0, atol=2e-9)


@settings(max_examples=10)
@given(
    roots=st.lists(st.integers(-4, 4), min_size=2, max_size=3),
    shift=st.integers(-(10**5), 10**5),
    calculus=st.sampled_from(["ito", "stratonovich"]),
)
def test_any_product_of_sums_may_be_shifted(roots, shift, calculus):
    def paths(c):
        noise = np.prod([y - c - Rational(root, 4) for root in roots]) / 4
        return SDE(y, noise, noise, calculus).simulate(MILSTEIN, c + 0.125, 0.25, 4, seed=0) - c

    np.testing.assert_allclose(paths(shift), paths(0), rtol=0, atol=1e-9)


JUMPS = [
    Piecewise((1, y > 0), (2, True)),
    2 - Heaviside(y),
    (3 - sign(y)) / 2,
    (3 - y / Abs(y)) / 2,
    2 + floor(y),
    2 + atan(1 / y),
]


@pytest.mark.parametrize("jump", JUMPS, ids=str)
def test_the_derivative_of_a_jump_is_refused_however_it_is_spelled(jump):
    for calculus, method in (("stratonovich", MILSTEIN), ("stratonovich", EULER), ("ito", LIE)):
        with pytest.raises(ShuffleAlgError, match="not a function"):
            SDE(y, 0, jump, calculus).simulate(method, 0.5, 1, 4, seed=0)


@pytest.mark.parametrize("jump", JUMPS, ids=str)
def test_a_jump_whose_derivative_is_not_needed_runs(jump):
    value = float(jump.subs(y, 0.5))
    step = SDE(y, 0, jump, "ito").simulate(EULER, 0.5, 1, 1, dW=[[0.25]])
    assert step[0, 1, 0] == pytest.approx(0.5 + value / 4)
    step = SDE(y, jump, y, "ito").simulate(MILSTEIN, 0.5, 1, 1, dW=[[1.0]])
    assert step[0, 1, 0] == pytest.approx(1 + value)


@pytest.mark.parametrize(
    "drift", [-y * Abs(y), Piecewise((-(y**2), y > 0), (y**2, True)), -(y**2) * sign(y)], ids=str
)
@pytest.mark.parametrize("side", [1, -1])
def test_an_impulse_that_is_zero_is_no_obstacle(drift, side):
    rough, smooth = (
        SDE(y, a, 0.1, "ito").simulate(WAGNER_PLATEN, side, 0.5, 4, 5, seed=0)
        for a in (drift, -side * y**2)
    )
    np.testing.assert_allclose(rough, smooth, rtol=1e-13)


def test_a_truncated_power_has_the_derivative_zero_where_it_is_cut():
    sde = SDE(y, 1, Max(y, 0) ** Rational(1, 3), "ito")
    assert sde.simulate(MILSTEIN, -1, 0.5, 1, dW=[[2.0]])[0, 1, 0] == -0.5


CIR = SDE(y, 2 * (0.04 - y), 0.3 * sqrt(Max(y, 0)), "ito")


@pytest.mark.parametrize(
    ("sde", "y0", "method", "order"),
    [
        (CIR, 0.04, EULER, 0.5),
        (CIR, 0.04, MILSTEIN, 1),
        (SDE(y, -Abs(y), 1, "ito"), 0, EULER, 1),
        (SDE(y, -y * Abs(y), 1, "ito"), 0, EULER, 1),
        (SDE(y, 0, Piecewise((1, y > 0), (1 + y / 2, True)), "ito"), 0, EULER, 0.5),
    ],
)
def test_convergence_on_rough_equations(sde, y0, method, order):
    study = sde.convergence([method], y0, 1, [8, 16, 32], 400, seed=0)
    assert study.orders[0] == pytest.approx(order, abs=0.2)


def test_a_root_on_which_the_paths_linger_gets_rough_figures_and_a_warning():
    sde = SDE(y, 2 * (0.04 - y), sqrt(Max(y, 0)), "ito")
    with pytest.warns(UserWarning, match="rough figures"):
        (errors,) = sde.convergence(EULER, 0.04, 1, [1, 8], 300, seed=0).errors
    assert errors[1] < errors[0] / 2


def test_a_lowered_reference_measures_the_errors_of_the_smooth_equation():
    """The paths stay far from the kink, but the reference cannot know."""
    rough = SDE(y, -Abs(y + 50) + 50, 0.5, "ito").convergence(EULER, 1, 1, [2, 4], 4000, seed=0)
    exact = [float(SDE(y, -y, 0.5, "ito").global_error(EULER, 1, 1, n)) for n in (2, 4)]
    # The reference's own error may be a seventh of the root of the error that is measured.
    np.testing.assert_allclose(rough.errors[0], exact, rtol=0.25)


def test_the_advice_for_a_root_names_a_remedy_that_works():
    def run(state, root):
        return SDE(state, 0.04 - state, root, "ito").simulate(EULER, 0.04, 1, 50, 50, seed=0)

    with pytest.raises(ShuffleAlgError, match=r"sqrt\(y\) is real.*sqrt\(Max\(y, 0\)\)") as caught:
        run(y, sqrt(y))
    assert "Take more steps" not in str(caught.value)
    assert np.isfinite(run(y, sqrt(Max(y, 0)))).all()
    v = Symbol("v", positive=True)
    with pytest.raises(ShuffleAlgError, match="SymPy drops Max.*create v with real=True"):
        run(v, sqrt(Max(v, 0)))


def test_a_number_of_steps_may_carry_rounding_error():
    assert CIR.simulate(EULER, 1, 0.3, 0.3 / 0.1).shape == (1, 4, 1)


def test_separate_parts_of_a_system_cost_what_they_cost_alone():
    state = symbols("y1:21")
    sde = SDE(state, [-k * u / 20 for k, u in enumerate(state, 1)], np.eye(20, dtype=int), "ito")
    rng = np.random.default_rng(0)
    dW, areas = rng.normal(size=(3, 20)) / 2, rng.normal(size=(20, 3)) / 20
    paths = sde.simulate(
        LIE, [1] * 20, 1, 3, dW=dW, integrals={(0, k): a for k, a in enumerate(areas, 1)}
    )
    alone = SDE(y, -y, 1, "ito").simulate(LIE, 1, 1, 3, dW=dW[:, 19:], integrals={"01": areas[19]})
    np.testing.assert_allclose(paths[..., 19:], alone, rtol=1e-12)


@pytest.mark.parametrize("scale", [0.1, 8])
def test_large_dense_matrices_against_a_plain_loop(scale):
    from scipy.linalg import expm

    rng = np.random.default_rng(0)
    matrices, dW = scale * rng.normal(size=(3, 12, 12)) / 4, rng.normal(size=(3, 2)) / 10
    by_euler = by_lie = y0 = rng.normal(size=12)
    drift = matrices[0] - (matrices[1] @ matrices[1] + matrices[2] @ matrices[2]) / 2
    for first, second in dW:
        noise = first * matrices[1] + second * matrices[2]
        by_euler = by_euler + (matrices[0] / 100 + noise) @ by_euler
        by_lie = expm(drift / 100 + noise) @ by_lie
    sde, lie = SDE.linear(matrices[0], matrices[1:], "ito"), Integrator.lie(1, mean_grades=0)
    np.testing.assert_allclose(sde.simulate(EULER, y0, 0.03, 3, dW=dW)[0, -1], by_euler)
    np.testing.assert_allclose(sde.simulate(lie, y0, 0.03, 3, dW=dW, form="exact")[0, -1], by_lie)

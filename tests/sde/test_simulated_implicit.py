"""Implicit tableaux in floats, against closed forms, SciPy's root finder and invariants."""

import numpy as np
import pytest
from scipy.optimize import fsolve
from sympy import Matrix, Max, Rational, S, cos, exp, log, sign, sin, sqrt, symbols, tanh

from shufflealg import SDE, Scheme, ShuffleAlgError, Stratonovich, catalog, t

x, y, z = symbols("x y z")
W = Stratonovich("1")
BACKWARD, TRAPEZOID, MIDPOINT = catalog.theta(1), catalog.theta(S.Half), catalog.midpoint()
A = Matrix([[3, 3 - 2 * sqrt(3)], [3 + 2 * sqrt(3), 3]]) / 12
GAUSS = Scheme.runge_kutta({"0": (A * t, [t / 2] * 2), "1": (A * W, [W / 2] * 2)}, "stratonovich")


@pytest.mark.parametrize("rate", [-1, -1000, -(10**12)])
@pytest.mark.parametrize("theta", [S.Half, Rational(3, 4), 1])
def test_the_theta_method_on_a_stiff_linear_equation(rate, theta):
    dW = np.random.default_rng(0).normal(size=(4, 5))
    factors = (1 + float(1 - theta) * rate + dW / 2) / (1 - float(theta) * rate)
    paths = SDE(y, rate * y, y / 2, "ito").simulate(catalog.theta(theta), 1, 5, 5, dW=dW)
    np.testing.assert_allclose(paths[:, 1:, 0], factors.cumprod(axis=1), rtol=1e-11)


@pytest.mark.parametrize(
    ("drift", "y0"),
    [
        (-1000 * y**3, 50),
        (-1000 * tanh(y), 3),  # whole corrections would jump from side to side
        (-(10**9) * (y - cos(t)), 2),
        (1000 * sin(10**5 - y), 10**5 + 1),
        (-(10**30) * y**3, 1e-14),
        (-5 * log(y), 30),  # the first correction leaves the domain
        (-y - sign(y - 50), 1),
    ],
    ids=str,
)
def test_a_backward_step_solves_its_equation(drift, y0):
    end = SDE(y, drift, 0, "ito").simulate(BACKWARD, y0, 1, 1)[0, 1, 0]
    below, above = (
        (y - y0 - drift).subs({y: Rational(end * (1 + side * 1e-12)), t: 1}) for side in (-1, 1)
    )
    assert below * above < 0


@pytest.mark.parametrize("drift", [1 - exp(y), -log(1 + y)], ids=str)
def test_a_drift_that_is_all_rounding_error_near_its_zero(drift):
    assert abs(SDE(y, drift, y / 4, "ito").simulate(BACKWARD, 1, 70, 70, 3, 0)[:, -1]).max() < 1e-14


def test_a_tiny_component_is_solved_beside_a_large_one():
    ends = SDE([x, y], [-x, -(10**15) * y**2], [0, 0], "ito").simulate(BACKWARD, [1, 6e-15], 1, 1)
    np.testing.assert_allclose(ends[0, 1], [0.5, 2e-15], rtol=1e-12)


def test_the_solution_is_the_one_on_this_side_of_a_pole():
    """The square root of a Cox–Ingersoll–Ross process."""
    dW = np.linspace(-6, 2, 30)[:, None]
    ends = SDE(y, 1 / (10 * y) - y, 1, "ito").simulate(BACKWARD, 1, 1, 1, dW=dW)[:, 1]
    np.testing.assert_allclose(ends, (1 + dW + np.sqrt((1 + dW) ** 2 + 0.8)) / 4, rtol=1e-11)


def test_coupled_stages_against_a_root_finder():
    def change(u, s):
        return 0.5 * np.array([u[1] * s, -np.sin(u[0])]) + 0.8 * np.array([np.cos(u[1]), u[0] * s])

    matrix, y0 = np.array(A, dtype=float), np.array([1, 0.5])

    def slopes(stages):
        return np.array([*map(change, stages.reshape(2, 2), 1 + 0.5 * matrix.sum(axis=1))])

    stages = fsolve(lambda u: u - (y0 + matrix @ slopes(u)).ravel(), np.tile(y0, 2), xtol=1e-13)
    sde = SDE([x, y], [y * t, -sin(x)], [cos(y), x * t], "stratonovich")
    path = sde.simulate(GAUSS, y0, 1.5, 1, t0=1, dW=[0.8])
    np.testing.assert_allclose(path[0, 1], y0 + slopes(stages).mean(axis=0), rtol=1e-11)


def test_stages_are_solved_in_turn():
    def two_halves(y, V):
        first = V.implicit(lambda Y: y + t / 2 * V[0](Y))
        return V.implicit(lambda Y: first + t / 2 * V[0](Y))

    sde = SDE([x, y], [y, -(x**3) - y], [0, 0], "ito")
    whole = sde.simulate(Scheme.from_stages(two_halves, "ito"), [2, 0], 3, 3)
    np.testing.assert_allclose(whole, sde.simulate(BACKWARD, [2, 0], 3, 6)[:, ::2], rtol=1e-11)


@pytest.mark.parametrize("method", [MIDPOINT, GAUSS], ids=["midpoint", "Gauss"])
@pytest.mark.parametrize("axis", [[0, 0, 1], [x, y / 2, z / 3]], ids=["linear", "rigid body"])
@pytest.mark.parametrize("calculus", ["stratonovich", "ito"])
def test_a_quadratic_invariant_is_kept(method, axis, calculus):
    state = Matrix([x, y, z])
    drift, noise = Matrix(axis).cross(state), Matrix([1, 0, 0]).cross(state)
    if calculus == "ito":
        drift += noise.jacobian(state) * noise / 2
    paths = SDE(state, drift, noise, calculus).simulate(method, [0.6, 0, 0.8], 10, 40, 20, seed=0)
    assert np.abs((paths**2).sum(axis=2) - 1).max() < 1e-11


def test_a_cut_root_in_an_implicit_noise():
    sde = SDE(y, 2 * (0.04 - y), 0.1 * sqrt(Max(y, 0)), "stratonovich")
    assert sde.simulate(MIDPOINT, 0.04, 1, 20, 200, seed=0)[:, -1].mean() == pytest.approx(
        0.04, 0.1
    )


@pytest.mark.parametrize(
    ("sde", "count"),
    [
        (SDE(y, y**2, 1, "ito"), 2),  # no real solution unless y + dW ≤ 1/4
        (SDE([x, y], [x**2, x - y], [1, 0], "ito"), 2),
        (SDE([x, y], [x, 0], [1, 1], "ito"), 3),  # a singular matrix
        (SDE(y, -10 * sign(y), 1, "ito"), 3),
    ],
)
def test_a_step_without_a_solution_is_refused(sde, count):
    message = f"step 1 of 1.*Newton.*on {count} of the 3 paths.*Take more steps"
    with pytest.raises(ShuffleAlgError, match=message):
        sde.simulate(BACKWARD, [0.125] * len(sde.state), 1, 1, dW=[[-1], [0.5], [2]])

"""Sampled weak errors against exact ones, and the weak orders of the catalog."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.linalg import expm
from sympy import S, atan, cos, exp, sin, symbols

from shufflealg import SDE, Alphabet, catalog, t

y = symbols("y")
EULER, PLATEN = catalog.euler_maruyama(), catalog.platen()
GROWTH = SDE(y, -y, y / 2, "ito")


def holds(study, exact):
    return ((study.intervals[..., 0] < exact) & (exact < study.intervals[..., 1])).all()


def test_the_intervals_hold_the_exact_errors():
    methods, steps = [EULER, PLATEN, catalog.theta(1), catalog.cubature()], [2, 4]
    study = GROWTH.convergence(methods, 1, 1, steps, 20_000, 0, observable=y**2, confidence=0.999)
    exact = [[GROWTH.global_error(m, 1, 1, n, observable=y**2) for n in steps] for m in methods]
    assert study.exact_mean == pytest.approx(np.exp(-1.75), rel=1e-14)
    assert holds(study, np.array(exact, float))


def test_the_exact_mean_starts_at_the_first_time():
    study = SDE(y, t, 1, "ito").convergence(EULER, 1, 3, [1, 2], 4000, 0, t0=2, observable=y)
    assert study.exact_mean == pytest.approx(3.5) and holds(study, [0.5, 0.25])


def test_the_exact_mean_where_sympy_finds_no_closed_form_in_time():
    drift = np.random.default_rng(0).normal(size=(8, 8))
    sde = SDE.linear(drift, [np.eye(8) / 2], "ito")
    study = sde.convergence(EULER, [1] * 8, 1, [1, 2], 10, 0, observable=sde.state[0] ** 2)
    assert study.exact_mean == pytest.approx(np.exp(0.25) * expm(drift)[0].sum() ** 2, rel=1e-12)
    x = symbols("x")
    turning = SDE([x, y], [t * y, -t * x], [0, 1], "ito")
    study = turning.convergence(EULER, [1, 0], 2, [1, 2], 10, 0, observable=x)
    assert study.exact_mean == pytest.approx(np.cos(2), rel=1e-9)


def test_without_a_closed_form_the_reference_solution_stands_in():
    """Both y(1) and Euler's value are normal, and E cos(m + sZ) = cos(m) exp(−s²/2)."""
    steps = np.array([2, 4, 8])
    study = SDE(y, -y, 1, "ito").convergence(EULER, 1, 1, steps, 4000, 0, observable=cos(y))
    means = (1 - 1 / steps) ** steps
    variances = (1 - means**2) / (2 - 1 / steps)
    exact = float(cos(exp(-1)) * exp((exp(-2) - 1) / 4)) - np.cos(means) * np.exp(-variances / 2)
    assert study.exact_mean is None and holds(study, exact)
    assert "reference solution" in str(study)


def test_intervals_have_their_stated_coverage():
    options = {"observable": y, "confidence": 0.5}
    runs = [GROWTH.convergence(EULER, 1, 1, [2, 1], 100, seed, **options) for seed in range(40)]
    exact = np.exp(-1) - 0.25
    assert 11 <= sum(r.intervals[0, 0, 0] < exact < r.intervals[0, 0, 1] for r in runs) <= 29


def test_a_slope_that_noise_hides_is_not_given():
    study = GROWTH.convergence([EULER, PLATEN], 1, 1, [1, 2, 256], 300, 0, observable=y)
    text = " ".join(str(study).split())
    assert np.isfinite(study.orders[0]) and np.isnan(study.order_intervals[1]).all()
    assert "Noise hides the slope of Platen" in text and "Maruyama is from 1, 2 steps" in text
    assert study.plot(Figure().subplots()).containers[1].get_label() == "Platen: no order"


def test_rounding_error_has_no_slope_and_nor_has_an_error_that_changes_sign():
    exact = SDE(y, S.One / 3, 0, "ito").convergence(EULER, 0.1, 1, [7, 49], 10, observable=y)
    assert np.isnan(exact.orders[0])
    study = SDE(y, -3 * y, 0, "ito").convergence(EULER, 1, 1, [1, 2], 10, observable=y)
    assert np.isnan(study.orders[0]) and "changes sign" in str(study)


def schemes(names):
    return [getattr(catalog, name)(*[S.Half] * (name == "theta")) for name in names.split()]


TURN, TILT = [[0, 8, 0], [-8, 0, 0], [0, 0, 0]], [[0, 0, 0], [0, 0, 2], [0, -2, 0]]
BALL = SDE.linear(TURN, [TILT], "stratonovich")
AFFINE = SDE(y, -2 * y, 1 + y / 2, "stratonovich")
# For each group, an equation on which its errors stand out of the noise.
STUDIES = {
    "euler_maruyama milstein heun midpoint theta platen taylor_three_halves": (
        GROWTH, 1, sin(y), [8, 16], 10_000, 8,
    ),
    "shark sra1": (SDE(y, -y / 4, y, "ito"), 1, atan(y), [8, 16, 32], 8000, 8),
    "strang ninomiya_victoir": (AFFINE, 0, cos(y), [2, 4], 8000, 16),
    "cubature": (BALL, [1, 0, 0], BALL.state[1], [3, 6], 20_000, 8),
}  # fmt: skip


@pytest.mark.parametrize("names", STUDIES)
def test_the_measured_weak_orders_of_the_catalog_are_the_computed_ones(names):
    sde, y0, phi, steps, paths, refinement = STUDIES[names]
    methods = schemes(names)
    study = sde.convergence(methods, y0, 1, steps, paths, 0, observable=phi, refinement=refinement)
    computed = [float(method.weak_order(Alphabet(1))) for method in methods]
    np.testing.assert_allclose(study.orders, computed, atol=0.4)


@pytest.mark.slow
def test_the_most_accurate_splittings_have_weak_order_two():
    """Their errors are so small that a slope takes many paths."""
    sde, methods = SDE(y, -2 * sin(y), 2, "ito"), schemes("high_order_strang log_ode")
    study = sde.convergence(methods, 0, 0.5, [2, 4], 300_000, 0, observable=cos(y), refinement=16)
    np.testing.assert_allclose(study.orders, 2, atol=0.4)
    assert (study.order_intervals[:, 0] > 1.5).all()


def test_the_schemes_for_additive_noise_have_weak_order_two_there():
    methods = schemes("shark sra1 sriw1 theta")
    study = SDE(y, -y, 0.25, "ito").convergence(methods, 1, 1, [4, 8], 10_000, 0, observable=sin(y))
    computed = [float(method.weak_order(Alphabet(1, fields="additive"))) for method in methods]
    np.testing.assert_allclose(study.orders, computed, atol=0.25)


@pytest.mark.slow
def test_sriw1_has_a_half_power_in_its_weak_error_where_the_noise_is_curved():
    sde, method = SDE(y, 0, 1 + sin(y) / 2, "ito"), catalog.sriw1()
    study = sde.convergence(method, 1, 0.25, [2, 4, 8], 400_000, 0, observable=y**2)
    assert study.orders[0] == pytest.approx(float(sde.weak_order(method)), abs=0.2)
    assert study.order_intervals[0, 1] < 2

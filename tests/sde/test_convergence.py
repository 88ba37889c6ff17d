"""Measured errors and orders against the exact ones."""

import re

import numpy as np
import pytest
from matplotlib.figure import Figure
from sympy import cos, sin, sqrt, symbols

from shufflealg import SDE, Integrator, ShuffleAlgError, catalog, to_latex

x, y = symbols("x y")
LINEAR = SDE.linear(
    [[-0.1, 0.1], [-0.1, 0]], [[[0.4, 0], [0, -0.3]], [[0, 0.5], [0.2, 0]]], calculus="ito"
)
NONLINEAR = SDE([x, y], [-x / 5, 0], [[sin(y), 0], [0, cos(x)]], calculus="ito")
TAYLORS = [Integrator.taylor(n, "variance") for n in (1, 2, 3)]
OTHERS = [Integrator.sinhlog(2)]
STEPS = [8, 32, 16]


@pytest.fixture(scope="module")
def study():
    return LINEAR.convergence(TAYLORS + OTHERS, [1, 1], 1, STEPS, 2000, 0, confidence=0.999)


def test_the_intervals_hold_the_exact_errors_and_orders(study):
    exact = np.array(
        [[LINEAR.global_error(m, [1, 1], 1, n, digits=4) for n in STEPS] for m in TAYLORS + OTHERS],
        dtype=float,
    )
    low, high = np.moveaxis(study.intervals, -1, 0)
    assert (low < exact).all() and (exact < high).all() and (high < 2.5 * low).all()
    slopes = np.polyfit(-np.log(STEPS), np.log(exact.T), 1)[0] / 2
    assert (study.order_intervals[:, 0] < slopes).all()
    assert (slopes < study.order_intervals[:, 1]).all()


def test_orders_on_a_nonlinear_equation():
    methods = [*TAYLORS, TAYLORS[1], Integrator.sinhlog(2, grading="variance")]
    forms = [None, None, None, "runge-kutta", None]
    methods.append(Integrator.lie(2, "variance"))
    study = NONLINEAR.convergence(methods, [1, 1], 0.5, STEPS, 1000, 0, form=[*forms, None])
    np.testing.assert_allclose(study.orders, [0.5, 1, 1.5, 1, 1, 1], atol=0.12)


def test_intervals_have_their_stated_coverage():
    sde, euler = SDE(y, -y, 1, calculus="ito"), TAYLORS[0]
    exact = float(sde.global_error(euler, 1, 1, 2))
    runs = [sde.convergence(euler, 1, 1, [2, 1], 200, seed, confidence=0.5) for seed in range(40)]
    assert 11 <= sum(r.intervals[0, 0, 0] < exact < r.intervals[0, 0, 1] for r in runs) <= 29


def test_grids_need_not_be_nested_in_each_other():
    sde, euler = SDE(y, -y, 1, calculus="ito"), TAYLORS[0]
    study = sde.convergence(euler, 1, 2, [2, 3, 6], 4000, 0, t0=1, confidence=0.999)
    for steps, (low, high) in zip(study.steps, study.intervals[0], strict=True):
        assert low < sde.global_error(euler, 1, 1, steps) < high


def test_the_plot_shows_the_results_and_reference_slopes(study):
    ax = study.plot(Figure().subplots())
    sizes, roots = ax.containers[3].lines[0].get_data()
    assert (ax.get_xscale(), ax.get_yscale()) == ("log", "log")
    assert list(sizes) == [1 / 32, 1 / 16, 1 / 8]
    assert list(roots) == list(np.sqrt(study.errors[3, [1, 2, 0]]))
    lines = {line.get_label(): np.log(line.get_data()) for line in ax.get_lines()[-3:]}
    slopes = {label: np.polyfit(*points, 1)[0] for label, points in lines.items()}
    assert slopes == pytest.approx({"slope 1/2": 0.5, "slope 1": 1, "slope 3/2": 1.5})
    assert ax.get_legend().get_texts()[3].get_text() == f"sinhlog(2): order {study.orders[3]:.2f}"


def test_one_table_has_the_methods_side_by_side_under_their_names():
    methods = [catalog.milstein(), catalog.heun(), catalog.heun()]
    study = SDE(y, -y, y, "ito").convergence(methods, 1, 1, [2, 4], 50, seed=0)
    assert study.labels == ["Milstein", "Heun (method 2)", "Heun (method 3)"]
    _, head, _, *rows, _, orders = str(study).splitlines()
    assert all(label in head for label in study.labels)
    for row, errors, intervals in zip(
        rows, study.errors.T, study.intervals.swapaxes(0, 1), strict=True
    ):
        cells = re.findall(r"\((\S+) ± (\S+)\)(e\S+)", row)
        values, spreads = np.array([[a + power, b + power] for a, b, power in cells], float).T
        np.testing.assert_allclose(values, errors, rtol=0.02)
        np.testing.assert_allclose(spreads, intervals[:, 1] - errors, rtol=0.05)
    assert re.findall(r"(\S+) ±", orders) == [f"{order:.2f}" for order in study.orders]


@pytest.mark.filterwarnings("error")
def test_long_names_go_below_the_table_so_that_it_fits_the_page(study):
    assert 'Method 2 is taylor(2, grading="variance").' in str(study).splitlines()
    assert to_latex(study).count(r"\begin{tabular}") <= 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"steps": [8]}, "two or more"),
        ({"steps": 8}, "two or more"),
        ({"steps": [4, 6]}, "divide the largest"),
        ({"steps": [4, 4, 8]}, "different"),
        ({"methods": []}, "at least one"),
        ({"form": [None, None]}, "2 forms"),
        ({"refinement": 3}, "even"),
        ({"confidence": 95}, "between 0 and 1"),
        ({"observable": x * y}, "observable still has x"),
        ({"observable": sqrt(y - 1)}, "observable is not real"),
        ({"paths": 1}, "at least 10"),
        ({"methods": Integrator.lie(2), "form": "exact"}, "exact on this equation"),
    ],
)
def test_bad_input_is_named(options, message):
    arguments = {"methods": TAYLORS[0], "y0": 1, "T": 1, "steps": [2, 4], "paths": 50, "seed": 0}
    with pytest.raises(ValueError, match=message) as caught:
        SDE(y, 0, y, calculus="stratonovich").convergence(**{**arguments, **options})
    assert isinstance(caught.value, ShuffleAlgError)

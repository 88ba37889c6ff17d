"""Coefficients that are rounded, with a tolerance and without."""

import warnings

import pytest
from sympy import Matrix, Rational, S, Symbol, pretty, sin, sqrt

from shufflealg import SDE, Alphabet, Scheme, ShuffleAlgError, Stratonovich, catalog, t

W, y, a = Stratonovich("1"), Symbol("y"), Symbol("a")
H = Stratonovich("10") / t - W / 2
ONE, ODE = Alphabet(1), Alphabet(0)
CLASSICAL = [[], [t / 2], [0, t / 2], [0, 0, t]]


def relying():
    return pytest.warns(UserWarning, match="rests on a tolerance of 1e-12")


def classical(weights, **options):
    return Scheme.runge_kutta({0: (CLASSICAL, [b * t for b in weights])}, "ito", **options)


def strang(edge, root, **options):
    first, second = {1: W / 2 + root * H}, {1: W / 2 - root * H}
    flows = {0: edge * t}, first, {0: (1 - 2 * edge) * t}, second, {0: edge * t}
    return Scheme.splitting(*flows, **options)


def test_the_method_of_dormand_and_prince_has_order_eight():
    method = pytest.importorskip("scipy.integrate").DOP853
    scheme = Scheme.runge_kutta({0: (method.A * t, method.B * t)}, "ito", tolerance=1e-12)
    with relying():
        report = scheme.strong_order(ODE, explain=True)
    assert report.order == 8
    assert "tolerance of 1e-12" in str(report)


def test_every_result_that_rests_on_the_tolerance_says_so():
    scheme = strang((3 - 3**0.5) / 6, 3**0.5, tolerance=1e-12)
    for ask, expected in [
        (lambda: scheme.strong_order(ONE), Rational(3, 2)),
        (lambda: scheme.weak_order(ONE), 2),
        (lambda: scheme.order_conditions(ONE, strong=1.5), []),
        (lambda: scheme.excess(ONE, over=catalog.high_order_strang()), 0),
        (
            lambda: Scheme.mixture([(S.Half, scheme), (S.Half, catalog.log_ode())]).weak_order(ONE),
            2,
        ),
        (lambda: "1e-12" in str(scheme.order_conditions(ONE, weak=2, explain=True)), True),
        (lambda: "1e-12" in str(catalog.log_ode().efficiency(ONE, over=scheme)), True),
    ]:
        with relying():
            assert ask() == expected


@pytest.mark.filterwarnings("ignore:This result rests")
def test_errors_that_differ_only_by_rounding_are_equal_and_read_as_decimals():
    def splitting(share, **options):
        return Scheme.splitting({0: share * t}, {1: W}, {0: (1 - share) * t}, **options)

    exact = splitting(Rational(1, 3))
    rounded = splitting(Rational("0.3333333333"), tolerance=1e-8)
    for verdict in rounded.efficiency(ONE, exact), exact.efficiency(ONE, rounded):
        assert verdict.holds and "tolerance" in str(verdict)
    assert rounded.efficiency(ONE, catalog.strang()).holds is False
    assert "0.111111⋅t" in pretty(rounded.leading_error(ONE), use_unicode=True)
    assert "0.3333333333*t" in str(rounded)
    assert eval(str(rounded), globals()) == rounded


def test_a_tolerance_that_is_not_needed_is_not_mentioned():
    scheme = Scheme.from_stages(
        lambda y, V: y + t * V[0](y + 0.5 * t * V[0](y)), "ito", tolerance=1e-9
    )
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert "tolerance" not in str(scheme.strong_order(ODE, explain=True))


@pytest.mark.parametrize("size", [Rational(1, 10**7), 1, 10**7])
def test_the_size_of_an_equation_changes_no_order(size):
    sde = SDE([y], [size * sin(y)], [[0]], "ito")
    scheme = classical([1 / 6, 1 / 3, 1 / 3, 1 / 6], tolerance=1e-12)
    with relying():
        assert (sde.strong_order(scheme), sde.weak_order(scheme)) == (4, 4)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert sde.strong_order(classical(Matrix([1, 2, 2, 1]) / 6)) == 4


def test_an_order_that_is_lost_to_rounding_comes_with_a_warning():
    third = Rational("0.333333333333")
    with pytest.warns(UserWarning, match="stops at 0 for a defect of only 1e-12.*tolerance="):
        assert classical([third / 2, third, third, third / 2]).strong_order(ODE) == 0
    with pytest.warns(UserWarning, match="stops at 1 for a defect"):
        strang((3 - sqrt(3)) / 6, Rational("1.73205080757")).strong_order(ONE)


def test_a_mistyped_tableau_shows_what_fails():
    scheme = classical([1 / 6, 1 / 3 + 0.01, 1 / 3 - 0.01, 1 / 6], tolerance=1e-12)
    with relying():
        assert scheme.strong_order(ODE) == 2
        first = scheme.order_conditions(ODE, strong=4, explain=True).rows[0]
    assert (first.grade, abs(float(first.expression))) == (6, pytest.approx(0.0025))


def test_symbols_beside_rounded_numbers():
    scheme = classical([a, 1 / 3, 1 / 3, 1 / 6], tolerance=1e-12)
    with relying():
        (condition,) = scheme.order_conditions(ODE, strong=4)
        assert abs(float(condition.subs(a, 1 / 6) / condition.coeff(a))) < 1e-12
        assert scheme.subs(a, 1 / 6).strong_order(ODE) == 4


@pytest.mark.parametrize("tolerance", [0, -1e-9, 1, True, "1e-9", a, float("nan")])
def test_a_bad_tolerance(tolerance):
    with pytest.raises(ShuffleAlgError, match="between 0 and 1"):
        Scheme.splitting({0: t}, tolerance=tolerance)


def test_a_float_needs_a_tolerance_and_must_be_finite():
    with pytest.raises(ShuffleAlgError, match="tolerance="):
        Scheme.splitting({0: 0.3 * t})
    with pytest.raises(ShuffleAlgError, match="finite"):
        Scheme.splitting({0: float("inf") * t}, tolerance=1e-9)

"""``sympy.stats`` variables: their laws are checked, and they are random in every moment."""

import pytest
from sympy import (
    Abs,
    Eq,
    I,
    Interval,
    Matrix,
    Piecewise,
    Rational,
    S,
    exp,
    pi,
    sqrt,
    stats,
    symbols,
)

from shufflealg import (
    Scheme,
    ShuffleAlgError,
    Stratonovich,
    WordSpace,
    conditional_expectation,
    covariance,
    expectation,
    identity,
    norm_squared,
    t,
    variance,
)
from shufflealg.stochastic.laws import draw_parameters, draws_at

a, b, w, x, z = symbols("a b w x z")
W, Z, half = Stratonovich("1"), stats.Normal("Z", 0, 1), S.Half
COIN = stats.FiniteRV("C", {0: half, 1: half})


@pytest.mark.parametrize(
    "draw, second",
    [
        (stats.QuadraticU("X", -1, 1), Rational(3, 5)),
        (stats.LogNormal("X", a, 1), exp(2 * a + 2)),
        (stats.ContinuousRV(x, 2 * x, Interval(0, 1)), half),
        (stats.Uniform("X", 0, a), a**2 / 3),
        (stats.Poisson("X", 2), 6),
        (stats.Bernoulli("X", a, b, 0), a * b**2),
        (stats.Normal("X", 1, sqrt(t)), 1 + t),
    ],
)
def test_second_moments(draw, second):
    assert expectation(draw**2 * W**2) == (second * t).expand()


@pytest.mark.parametrize(
    "draw, reason",
    [
        (stats.FiniteRV("X", {1: half, -1: S.One / 3}), "sum to 5/6"),
        (stats.FiniteRV("X", {1: -half, -1: -half, 0: 2}), "negative probability"),
        (stats.FiniteRV("X", {a: half, b: half}).subs({a: 1, b: 1}), "sum to 1/2"),
        (stats.FiniteRV("X", {I: half, -I: half}), "not real"),
        (stats.Normal("X", a, 1).subs(a, I), "not real"),
        (stats.Bernoulli("X", a).subs(a, 2), "negative probability"),
        (stats.Exponential("X", a).subs(a, -1), "no law"),
        (stats.ContinuousRV(x, x, Interval(0, 1)), "sum to 1/2"),
        (stats.ContinuousRV(x, 4 * x - 1, Interval(0, 1)), "negative"),
        (stats.Cauchy("X", 0, 1), "infinite"),
        pytest.param(1 / Z, "infinite", marks=pytest.mark.slow),
        (Z**10**7, "limit"),
        (stats.Normal("X", Z, 1), "depends on others"),
        (Z + stats.Normal("Z", 1, 2), "its own name"),
    ],
)
def test_bad_laws(draw, reason):
    with pytest.raises(ShuffleAlgError, match=reason):
        expectation(draw * W**2)


def test_values_that_come_to_coincide_keep_their_mass():
    draw = stats.FiniteRV("X", {a: half, b: half / 2, 0: half / 2})
    after = draws_at(draw, {a: S(2), b: S(2)})[draw]
    assert variance(after) == variance(draw).subs({a: 2, b: 2}) == Rational(3, 4)
    scheme = Scheme.splitting({"0": t * stats.FiniteRV("X", {a: half, b: half}), "1": W})
    assert scheme.subs({a: 1, b: 1}).strong_order([0, 1]) == 1


def test_the_variable_of_a_density_is_no_parameter():
    assert draw_parameters(stats.ContinuousRV(x, 2 * x / a**2, Interval(0, a))) == {a}


def test_draws_are_independent_of_the_path():
    assert variance(sqrt(t) * Z) == expectation(Z**2 * W**2) == covariance(Z * W, Z * W + Z) == t
    assert variance(Matrix([Z + W, COIN * W])) == Matrix([[1 + t, t / 2], [t / 2, t / 2]])
    assert expectation(exp(a * Z) * W**2 + Abs(Z)) == t * exp(a**2 / 2) + sqrt(2 / pi)


def test_cases_are_weighed_by_their_probabilities():
    chosen = Piecewise((W**2, Eq(COIN, 1)), (W + 1, True))
    assert expectation(chosen) == (t + 1) / 2
    assert expectation(chosen**2) == (3 * t**2 + t + 1) / 2
    assert expectation(Piecewise((W**2, Z > 0), (0, True))) == t / 2
    assert expectation(Piecewise((W**2, a > 0), (1, True))).subs(a, 1) == t
    with pytest.raises(ShuffleAlgError):
        expectation(Piecewise((W, W > 0), (0, True)))


def test_conditioning():
    assert conditional_expectation((Z + W) ** 2, {w: W}) == 1 + w**2
    assert conditional_expectation((Z + W) ** 2, {z: Z}) == z**2 + t
    assert conditional_expectation(Z * W, {z: Z, w: W}) == z * w
    assert conditional_expectation(Stratonovich("10"), {sqrt(t) * Z: W}) == t * sqrt(t) * Z / 2
    assert variance(Z * W, given={w: W}) == w**2
    with pytest.raises(ShuffleAlgError, match="of its own"):
        conditional_expectation(W, {w: W + Z})


def test_a_map_has_no_random_scalars():
    with pytest.raises(ShuffleAlgError, match="constants"):
        norm_squared(Z * identity, WordSpace([1], 1))

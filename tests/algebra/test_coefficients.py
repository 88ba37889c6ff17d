"""Coefficients against SymPy's own arithmetic at a point, and the decisions made about them."""

import pickle
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import AWKWARD, a, awkward_scalars, b, points
from sympy import (
    Abs,
    Function,
    I,
    Integral,
    KroneckerDelta,
    MatrixSymbol,
    Rational,
    Symbol,
    conjugate,
    cos,
    exp,
    log,
    sign,
    sin,
    sqrt,
    symbols,
)
from sympy.stats import Rademacher

from shufflealg import Gram, ShuffleAlgError, TooLargeError, Word, identity, t
from shufflealg.algebra.scalars.coefficients import (
    by_monomial,
    denominator_of,
    divide,
    expanded,
    substitute,
    to_scalar,
    to_sympy,
    total,
)
from shufflealg.algebra.scalars.decisions import decide_zero, is_real, sign_of

i, j, k = symbols("i j k")
f = Function("f")
HIDDEN_ZERO = sin(a) ** 2 + cos(a) ** 2 - 1


def agree(x, y, point):
    return abs((to_sympy(x).subs(point) - y.subs(point)).evalf(40, chop=1e-30)) < 1e-25


@given(awkward_scalars, awkward_scalars, awkward_scalars, points)
def test_arithmetic_is_sympys_at_every_point(x, y, z, point):
    u, v, w = map(to_scalar, (x, y, z))
    assert agree(u * v - w**2, x * y - z**2, point)
    assert agree(total([u, v, w, u]), 2 * x + y + z, point)
    assert agree(expanded(u + v), x + y, point)
    assert agree(substitute(u * v, {b: point[b]}), x * y, point)
    if not agree(v, 0 * y, point):
        assert agree(divide(u, v), x / y, point)


@given(awkward_scalars, awkward_scalars, awkward_scalars)
def test_the_laws_of_a_ring_hold_with_no_simplifying(x, y, z):
    u, v, w = map(to_scalar, (x, y, z))
    assert (u + v) * w - u * w - v * w == 0
    assert (u * v) * w - u * (v * w) == 0
    assert u * v == v * u and hash(u * v) == hash(v * u)
    assert to_scalar(to_sympy(u)) - u == 0
    assert pickle.loads(pickle.dumps(u)) - u == 0


@given(awkward_scalars, awkward_scalars)
def test_monomials_add_up_to_the_vector(x, y):
    vector = {"x": to_scalar(x), "y": to_scalar(x * y), "z": Fraction(2, 3)}
    layers = by_monomial(vector)
    for key, value in vector.items():
        assert total(m * layer.get(key, 0) for m, layer in layers.items()) - value == 0


@pytest.mark.parametrize(
    "expr, normal",
    [
        ((b**2 - 1) / (b - 1), b + 1),
        (1 / (1 - b) + 1 / (b - 1), 0),
        (b / (1 + b) + 1 / (1 + b), 1),
        ((1 + I) * (1 - I), 2),
        (sqrt(2) * (sqrt(3) + sqrt(2)), sqrt(6) + 2),
        (1 / (1 + sqrt(2)), sqrt(2) - 1),
        ((1 + sqrt(t)) * (1 - sqrt(t)), 1 - t),
        (sqrt(t**3) / t, sqrt(t)),
        ((1 + exp(a)) * exp(-a), 1 + exp(-a)),
        ((KroneckerDelta(i, j) + 1) ** 2, 3 * KroneckerDelta(i, j) + 1),
        (1 / (b**2 + 2 * b + 1), (b + 1) ** -2),
    ],
)
def test_normal_forms(expr, normal):
    assert to_sympy(to_scalar(expr)) == normal
    assert to_scalar(expr) == to_scalar(normal)


def test_rationals_are_pythons_own():
    assert type(to_scalar(1 + b) - to_scalar(b)) is int
    assert type(divide(1, 3)) is type(to_scalar((b + 1) / (3 * b + 3))) is Fraction


def test_a_root_in_a_denominator_adds_no_pole():
    assert to_sympy(to_scalar(1 / (b + sqrt(2)))).subs(b, sqrt(2)) == sqrt(2) / 4


def test_a_bound_t_is_not_the_step_length():
    area = Integral(Abs(t), (t, -1, 1))
    assert to_sympy(to_scalar(area * t)).doit() == t
    assert decide_zero(area) is not True
    assert sign_of(Integral(t, (t, -2, 1))) != (1, True)


def test_the_common_denominator_clears_all():
    values = list(map(to_scalar, AWKWARD))
    assert to_sympy(denominator_of(values)).factor() == t * (b + 1) * (b + 2) ** 2


def test_many_generators():
    names = symbols("x:300")
    assert to_sympy(total(map(to_scalar, names)) * 2) == 2 * sum(names)


@pytest.mark.parametrize(
    "bad", [0.5 * b, Word("1"), identity, 1 / ((b + 1) ** 2 - b**2 - 2 * b - 1)]
)
def test_what_is_no_exact_scalar_is_refused(bad):
    with pytest.raises(ShuffleAlgError):
        to_scalar(bad)


def test_a_pole_and_a_huge_power_are_refused():
    with pytest.raises(ShuffleAlgError, match="pole"):
        substitute(to_scalar(1 / (1 + b)), {b: -1})
    with pytest.raises(TooLargeError):
        to_scalar((a + b + t + 1) ** 5000)


@pytest.mark.parametrize(
    "expr, answer",
    [
        (HIDDEN_ZERO, True),
        (Abs(t) - t, True),
        (log(t**2) - 2 * log(t), True),
        (sqrt(3 + 2 * sqrt(2)) - 1 - sqrt(2), True),
        (KroneckerDelta(i, j) * (KroneckerDelta(j, k) - KroneckerDelta(i, k)), True),
        (Symbol("z", zero=True), True),
        (Abs(a) - a, False),
        (KroneckerDelta(i, 17), False),
        (f(a).diff(a) * f(b) - 1, False),
        (Gram("1", "2") - 1, False),
        (MatrixSymbol("A", 2, 2)[0, 1] * b, False),
        (exp(Rational(1, 10**40)) - 1, False),
        (conjugate(b) - b, None),
    ],
)
def test_zero(expr, answer):
    assert decide_zero(expr) is answer


@pytest.mark.parametrize(
    "expr",
    [sign(HIDDEN_ZERO), sin(HIDDEN_ZERO), f(HIDDEN_ZERO) - f(0), Rademacher("R") ** 2 - 1],
)
def test_a_hidden_zero_is_never_called_non_zero(expr):
    assert decide_zero(expr) is not False


@pytest.mark.parametrize(
    "expr, known",
    [
        (t**2 - t + 1, (1, True)),
        (-(a**2) - a - 1, (-1, True)),
        (a**2 / t, (1, False)),
        (sqrt(2) - 2, (-1, True)),
        (t - 1, None),
        (a, None),
        (b**2, None),
    ],
)
def test_signs(expr, known):
    assert sign_of(expr) == known


def test_only_what_is_proved_is_real():
    assert [is_real(x) for x in (1 / a, sqrt(t), sqrt(a), b, I)] == [True, True, None, None, False]


@given(st.fractions())
def test_a_fraction_becomes_the_number_that_sympy_makes(value):
    ours, theirs = to_sympy(value), Rational(value.numerator, value.denominator)
    assert (type(ours), hash(ours), ours.is_positive) == (type(theirs), hash(theirs), value > 0)
    assert ours == theirs and ours + 1 == theirs + 1

"""Numbers put in before and after a moment give the same result, and moments are linear."""

import pytest
import reference_drivers as routes
from hypothesis import given
from hypothesis import strategies as st
from reference_drivers import cumulants, rate, rho
from strategies import as_sum, awkward_scalars, letter_tuples, maps, points, vectors
from sympy import Derivative, Eq, I, Matrix, Rational, Symbol, exp, symbols

from shufflealg import (
    Alphabet,
    Gram,
    InnerProduct,
    Ito,
    Stratonovich,
    Word,
    WordSpace,
    covariance,
    expectation,
    gram,
    identity,
    inner,
    t,
    variance,
    verify,
)
from shufflealg.algebra.scalars.coefficients import to_scalar
from shufflealg.stochastic.inner_products import worked_out

alphabets = st.sampled_from(
    [
        Alphabet(2),
        Alphabet(2, calculus="ito", fields="commuting"),
        Alphabet(2, cumulants=cumulants("correlated")),
        Alphabet(2, cumulants=cumulants("correlated"), calculus="ito"),
        Alphabet(2, cumulants=cumulants("merton"), fields="additive"),
        Alphabet(2, cumulants=cumulants("brownian and poisson"), calculus="ito"),
        Alphabet(2, means=routes.circling_means),
    ]
)
parameters = st.fixed_dictionaries(
    {
        rho: st.sampled_from([0, 1, -1, Rational(1, 3)]),
        rate: st.sampled_from([0, 1, Rational(3, 2)]),
    }
)
awkward_sums = vectors(2, coefficients=awkward_scalars).map(as_sum)


def is_zero(expr):
    """Coefficients of Gram entries and of words are rational functions over roots and I."""
    return all(to_scalar(entry) == 0 for entry in Matrix([expr]))


@given(alphabets, awkward_sums, awkward_sums, points, parameters)
def test_moments_specialise(alphabet, x, y, point, values):
    def moments(x, y, alphabet):
        both = covariance(x, y, alphabet=alphabet)
        return Matrix([expectation(x, alphabet=alphabet), variance(y, alphabet=alphabet), both])

    before = moments(x.subs(point), y.subs(point), alphabet.subs(values))
    assert is_zero((moments(x, y, alphabet) - before).subs(point | values))


@given(alphabets, awkward_sums, letter_tuples(2), letter_tuples(2), awkward_scalars)
def test_covariance_is_bilinear(alphabet, x, y, z, c):
    def with_x(other):
        return covariance(x, other, alphabet=alphabet)

    assert is_zero(with_x(c * Word(y) + Word(z)) - c * with_x(y) - with_x(z))
    assert with_x(y) == covariance(y, x, alphabet=alphabet)


@given(alphabets, maps, maps, awkward_scalars, points, parameters, st.booleans())
def test_inner_products_specialise_and_are_linear(alphabet, X, Y, c, point, values, centered):
    space = WordSpace(alphabet, range(3), "variance")
    general = gram(c * X + Y, X, space, centered)
    assert is_zero(general - c * gram(X, X, space, centered) - gram(Y, X, space, centered))
    space = WordSpace(alphabet.subs(values), range(3), "variance")
    before = inner(c.subs(point) * X + Y, X, space, centered)
    entries = Matrix([[Gram(u, v) for v in space.words] for u in space.words])
    assert is_zero((sum(general.multiply_elementwise(entries)) - before).subs(point | values))


def test_repeated_monomials():
    k = Symbol("k")
    assert covariance((1 + t) * Word("1"), (1 - t) * Word("1")) == t - t**3
    assert variance((identity**k)("10")).subs(k, 1) == t**3 / 3
    c, norm = (1 - I) / 2 + 1 / (k + 2), InnerProduct(identity, identity)
    assert verify(Eq(InnerProduct(c * identity, identity), c * norm), WordSpace([1], 1)).holds


def test_a_held_inner_product_depends_on_t():
    norm, space, V = InnerProduct(identity, identity), WordSpace([1], 2), Gram("11", "11")
    assert norm.diff(t) == Derivative(norm, t)
    assert worked_out(norm.diff(t), space) == 3 * t * V / 2
    assert worked_out((t * norm).diff(t).subs(t, 2), space) == 9 * V
    assert norm.subs(t, 1) != norm.subs(t, 2)
    assert verify(Eq(norm.diff(t), 0), space).holds is not True
    mean = InnerProduct(expectation, identity)
    statement = Eq(mean, t**2 * V / 4)
    assert verify(statement, space).holds
    assert verify(statement.subs(t, 1), space).holds is not False
    assert worked_out(mean.subs(t, 1), space) == V / 4


def test_an_integral_equals_the_same_random_variable():
    i, j = symbols("i j")
    assert Ito("11").equals(Stratonovich("11") - t / 2) is True
    assert Stratonovich("10").equals(t * Ito("1") - Word("01")) is True
    assert Ito("11").equals(Stratonovich("11")) is False
    assert Ito("1").equals(I * Ito("2")) is False  # the square of the difference has mean 0
    assert Ito(i, j).equals(Stratonovich(i, j)) is False
    assert Ito("1").equals(exp(Ito("1"))) is None


@pytest.mark.parametrize("calculus", ["stratonovich", "ito"])
def test_long_sums_go_through_the_table(calculus):
    alphabet = Alphabet(2, cumulants=cumulants("brownian and poisson"), calculus=calculus)
    words = WordSpace(alphabet, range(3)).words
    shares = Matrix([(k + t) / (1 + rho) for k in range(len(words))])
    by_entries = shares.dot(variance(Matrix(words), alphabet=alphabet) * shares)
    assert is_zero(variance(shares.dot(words), alphabet=alphabet) - by_entries)


def test_covariance_matrices_and_conditions():
    W, x = Symbol("W"), Matrix([Ito("1"), Ito("10"), Ito("11")])
    assert variance(x) == Matrix([[t, t**2 / 2, 0], [t**2 / 2, t**3 / 3, 0], [0, 0, t**2 / 2]])
    assert covariance(x, Ito("01")) == Matrix([t**2 / 2, t**3 / 6, 0])
    assert variance(x.T, given={W: Ito("1")}) == Matrix.diag(0, t**3 / 12, 0)
    correlated = Alphabet(2, covariance=[[1, rho], [rho, 1]])
    assert variance("2", {W: Ito("1")}, correlated) == t - rho**2 * t

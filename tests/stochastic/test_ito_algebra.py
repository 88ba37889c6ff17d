"""The Hopf algebra of each alphabet, and that its product is the product of random variables."""

import pytest
import reference
import reference_drivers as routes
from hypothesis import given
from hypothesis import strategies as st
from reference_drivers import PSI, cumulants, rate, rho, u
from strategies import letter_tuples
from sympy import Lambda, Symbol, exp, expand

from shufflealg import (
    Alphabet,
    Ito,
    Stratonovich,
    Word,
    antipode,
    covariance,
    exp_star,
    expectation,
    identity,
    log_star,
    parity,
    reversal,
    t,
    unit,
    variance,
)
from shufflealg.algebra.maps.endomorphism import bind
from shufflealg.algebra.scalars.coefficients import to_sympy
from shufflealg.kernel.words.vectors import linear, without_zeros
from shufflealg.stochastic.best_approximation import ProductProjection
from shufflealg.stochastic.facts import Fact

CLOSED = ["standard", "correlated", "unequal", "singular", "drifting", "brownian and poisson"]
OPEN = sorted(PSI.keys() - CLOSED)
SETTINGS = [Alphabet(2, cumulants=cumulants(name), calculus="ito") for name in CLOSED]
SETTINGS += [Alphabet(2, cumulants=cumulants(name)) for name in ("correlated", "gamma")]
SETTINGS += [Alphabet(2, means=routes.circling_means)]
ITO = Alphabet(2, calculus="ito")


def ito(name):
    return Alphabet(2, cumulants=cumulants(name), calculus="ito")


@given(st.sampled_from(SETTINGS), letter_tuples(3), letter_tuples(2), letter_tuples(2))
def test_hopf_axioms(alphabet, x, y, z):
    def times(first, second):
        return without_zeros(alphabet._algebra.product(first, second))

    def cuts(word):
        return {(word[:k], word[k:]): 1 for k in range(len(word) + 1)}

    xy = times({x: 1}, {y: 1})
    assert xy == times({y: 1}, {x: 1})
    assert times(xy, {z: 1}) == times({x: 1}, times({y: 1}, {z: 1}))
    product_of_cuts = reference.combine(
        ((left, right), to_sympy(a * b))
        for x1, x2 in cuts(x)
        for y1, y2 in cuts(y)
        for left, a in times({x1: 1}, {y1: 1}).items()
        for right, b in times({x2: 1}, {y2: 1}).items()
    )
    assert product_of_cuts == reference.apply(cuts, {w: to_sympy(c) for w, c in xy.items()})
    S = bind(antipode, alphabet).on_word
    assert without_zeros(linear(S, xy)) == times(S(x), S(y))
    for zero in (
        identity * antipode - unit,
        antipode * identity - unit,
        antipode @ antipode - identity,
        exp_star(log_star(identity)) - identity,
    ):
        assert zero(x + y, alphabet=alphabet) == 0


@given(st.sampled_from(CLOSED), letter_tuples(2), letter_tuples(2))
def test_the_quasi_shuffle_is_the_product_of_ito_integrals(name, x, y):
    alphabet = ito(name)
    expanded = alphabet._write_words(without_zeros(alphabet._algebra.product({x: 1}, {y: 1})))
    assert expectation((Ito(x) * Ito(y) - expanded) ** 2, alphabet=alphabet) == 0


def test_brackets():
    size = Symbol("size")
    assert (
        identity(Ito("1") * Ito("2"), alphabet=ito("correlated")) == Ito("12") + Ito("21") + rho * t
    )
    compensated = identity(Ito("2") ** 2, alphabet=ito("brownian and poisson"))
    assert compensated == 2 * Ito("22") + Ito("2") + rate * t
    jumps = Alphabet(1, cumulants=Lambda(u, rate * (exp(size * u) - 1)), calculus="ito")
    assert identity(Ito("1") ** 2, alphabet=jumps) == 2 * Ito("11") + size * Ito("1")


def test_the_antipode_is_not_the_signed_reversal():
    assert antipode("11", alphabet=ITO) == Ito("11") + t
    assert (parity @ reversal)("11", alphabet=ITO) == Ito("11")


@pytest.mark.parametrize("name", OPEN)
def test_open_brackets_refuse_a_convolution_and_keep_moments(name):
    assert Fact.CLOSED_BRACKETS not in ito(name)._facts
    with pytest.raises(ValueError, match=r"bracket \[\d, \d\] .* does not close"):
        (identity**2)("1122", alphabet=ito(name))
    words = ((1, 2), (2, 2))
    means = [routes.ito_product_mean(name, part) for part in (words, words[:1], words[1:])]
    assert covariance(*words, alphabet=ito(name)) == expand(means[0] - means[1] * means[2])


def test_words_are_ito_integrals_and_their_products_stay_shuffles():
    assert expectation("11", alphabet=ITO) == 0
    assert variance("1", alphabet=ITO) == expectation(Ito("1") ** 2, alphabet=ITO) == t
    held = (Word("1") + Word("2")) ** 3 * (Word("1") + 1) * Ito("11")
    assert expectation(held, alphabet=ITO) == expectation(expand(held), alphabet=ITO)
    assert expectation(Stratonovich("11"), alphabet=ITO) == t / 2
    with pytest.raises(TypeError, match="to_ito"):
        identity(Stratonovich("11"), alphabet=ITO)


def test_a_t_that_may_be_the_letter_zero_is_pointed_out():
    with pytest.warns(UserWarning, match="takes t for a scalar"):
        antipode(antipode("11", alphabet=ITO), alphabet=ITO)


@pytest.mark.parametrize("name", ["correlated", "singular", "brownian and poisson"])
@pytest.mark.parametrize("calculus", ["stratonovich", "ito"])
def test_the_best_approximation_leaves_an_orthogonal_remainder(name, calculus):
    alphabet = Alphabet(2, drift=False, cumulants=cumulants(name), calculus=calculus).subs(rate, 2)
    kind = Ito if calculus == "ito" else Stratonovich
    short = [kind(word) for word in reference.words((1, 2), range(3))]
    span = short + [x * y for x in short[1:3] for y in short[3:]]
    for word in ("112", "221"):
        remainder = (identity - ProductProjection(2))(word, alphabet=alphabet)
        assert all(expectation(remainder * x, alphabet=alphabet) == 0 for x in span)


def test_given_means_have_no_best_approximation():
    with pytest.raises(ValueError, match="those of a real process"):
        ProductProjection(1)("12", alphabet=SETTINGS[-1])

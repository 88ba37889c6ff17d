"""Moments under each driver, against routes that do not peel."""

from itertools import product

import pytest
import reference
import reference_drivers as routes
from hypothesis import given, settings
from hypothesis import strategies as st
from reference_drivers import PSI, cumulants, rate, rho, u, v
from strategies import as_sum, letter_tuples
from sympy import (
    Lambda,
    Matrix,
    Mul,
    Rational,
    Symbol,
    bell,
    cos,
    euler,
    exp,
    expand,
    factorial,
    log,
    rf,
    simplify,
    sqrt,
    symbols,
)

from shufflealg import (
    Alphabet,
    Ito,
    ShuffleAlgError,
    Stratonovich,
    TooLargeError,
    Word,
    WordSpace,
    covariance,
    expectation,
    gram,
    identity,
    limits,
    reversal,
    t,
    to_ito,
    variance,
)
from shufflealg.algebra.scalars.coefficients import to_sympy
from shufflealg.stochastic.facts import Fact
from shufflealg.stochastic.integrals import to_polynomial
from shufflealg.stochastic.unit_step import Moments

names = st.sampled_from(sorted(PSI))
POISSON = Alphabet(1, cumulants=Lambda(u, rate * (exp(u) - 1)))


def driven(name, **options):
    return Alphabet(2, cumulants=cumulants(name), **options)


@given(names, st.lists(letter_tuples(2), min_size=1, max_size=3))
def test_marcus_moments_are_those_of_the_expected_signature(name, words):
    found = expectation(Mul(*map(Stratonovich, words)), alphabet=driven(name))
    assert found == routes.marcus_product_mean(name, words)


@given(names, st.lists(letter_tuples(3), min_size=1, max_size=3))
def test_ito_moments_follow_from_itos_formula(name, words):
    found = expectation(Mul(*map(Ito, words)), alphabet=driven(name))
    assert found == routes.ito_product_mean(name, tuple(words))


@pytest.mark.parametrize("name", PSI)
@pytest.mark.parametrize("calculus", ["stratonovich", "ito"])
def test_matrices_of_moments(name, calculus):
    space = WordSpace(driven(name, calculus=calculus), range(3))
    mean = routes.ito_product_mean if calculus == "ito" else routes.marcus_product_mean
    words = space._letter_tuples
    expected = Matrix([[mean(name, (x, y)) for y in words] for x in words])
    assert gram(identity, identity, space) == expected
    means = expected[:, 0]
    assert gram(identity, identity, space, centered=True) == (expected - means * means.T).expand()


@settings(deadline=None)
@given(letter_tuples(3), letter_tuples(3), st.sampled_from([Stratonovich, Ito]))
def test_correlation_is_a_linear_change_of_letters(x, y, kind):
    mixing = Matrix([[1, 2], [rho, sqrt(2)]])
    mixed = [
        sum(c * kind(w) for w, c in routes.change_letters(word, mixing).items()) for word in (x, y)
    ]
    alphabet = Alphabet(2, covariance=mixing * mixing.T)
    assert expectation(kind(x) * kind(y), alphabet=alphabet) == expectation(mixed[0] * mixed[1])


@given(letter_tuples(4), letter_tuples(2))
def test_hoffmans_map_carries_one_calculus_to_the_other(word, other):
    """The jumps of a Poisson process have size 1, so a run of k letters merges into one over k!."""

    def in_ito(rest):
        runs = [k for k in range(1, len(rest) + 1) if k == 1 or set(rest[:k]) == {1}]
        terms = [
            (1 / factorial(k), reference.concat({rest[:1]: 1}, in_ito(rest[k:]))) for k in runs
        ]
        return reference.add(*terms) if rest else {(): 1}

    word, other = (tuple(min(a, 1) for a in w) for w in (word, other))
    converted = sum(c * Ito(w) for w, c in in_ito(word).items())
    assert covariance(Stratonovich(word), Ito(other), alphabet=POISSON) == covariance(
        converted, Ito(other), alphabet=POISSON
    )
    assert variance(Stratonovich(word) - converted, alphabet=POISSON) == 0


@pytest.mark.parametrize("n", [1, 2, 5, 9])
def test_moments_of_poisson_and_gamma_processes(n):
    count = Ito("1")
    falling = Mul(*(count - k for k in range(n)))
    assert expectation(falling, alphabet=POISSON) == (rate * t) ** n
    assert variance(falling - factorial(n) * Ito("1" * n), alphabet=POISSON) == 0
    assert expectation(count**n, alphabet=POISSON) == expand(bell(n, rate * t))
    gamma = Alphabet(1, cumulants=Lambda(u, -rate * log(1 - u)))
    assert expectation(count**n, alphabet=gamma) == expand(rf(rate * t, n))


def test_published_values():
    assert expectation("11", alphabet=POISSON) == (rate * t + rate**2 * t**2) / 2
    assert expectation(Ito("11"), alphabet=POISSON) == rate**2 * t**2 / 2
    assert expectation("12", alphabet=Alphabet(2, covariance=[[1, rho], [rho, 1]])) == rho * t / 2


@pytest.mark.parametrize(
    "psi",
    [
        (exp(u) - 1) / u - 1,  # uniform jumps, which is 0/0 at u = 0
        sqrt(4 - 1) - sqrt(4 - (1 + u) ** 2),  # normal inverse Gaussian
        -2 * log(cos(u / 2)),  # Meixner
        1 - (1 - u) ** Rational(1, 3),  # tempered stable
        rate * (Rational(1, 2) / (1 - u) + Rational(1, 2) / (1 + u / 3) - 1),  # Kou
    ],
)
def test_increments_have_the_moments_of_their_generating_function(psi):
    series = exp(t * psi.series(u, 0, 5).removeO()).diff(u, 4).subs(u, 0)
    found = expectation(Stratonovich("1") ** 4, alphabet=Alphabet(1, cumulants=Lambda(u, psi)))
    assert expand(found - series) == 0


@pytest.mark.parametrize("name", ["correlated", "brownian and poisson", "gamma"])
def test_a_power_of_a_sum_is_the_same_held_or_multiplied_out(name):
    area = (Stratonovich("12") - 3 * Ito("21")) / (2 * t)
    x = area**3 * (Stratonovich("10") - Stratonovich("01")) ** 3 * Ito("1")
    assert expectation(x, alphabet=driven(name)) == expectation(expand(x), alphabet=driven(name))


def test_a_high_moment_of_the_area():
    area = (Stratonovich("12") - Stratonovich("21")) / 2
    assert expectation(area**80) == (t / 2) ** 80 * euler(80)
    assert expectation(area**100_001) == 0
    with limits(terms=100), pytest.raises(TooLargeError, match="This moment"):
        expectation(area**80)


def test_named_letters_in_a_product():
    letters = symbols("a:f")
    x = Mul(*(Stratonovich(letters[k : k + 2]) for k in (0, 2, 4)))
    general = expectation(x)
    for numbers in product((1, 2), repeat=6):
        values = dict(zip(letters, numbers, strict=True))
        assert general.xreplace(values) == expectation(x.xreplace(values))


def test_fractional_brownian_motion():
    H = Symbol("H", positive=True)
    alphabet = Alphabet(2, drift=False, means=routes.fractional_means(H))
    assert simplify(expectation(Stratonovich("1") ** 4, alphabet=alphabet)) == 3 * t ** (4 * H)
    ordinary = alphabet.subs(H, Rational(1, 2))
    for word in reference.words((1, 2), range(5)):
        assert simplify(expectation(word, alphabet=ordinary)) == reference.word_mean(word)
    with pytest.raises(ValueError, match="returned None for the word"):
        variance("112", alphabet=alphabet)


def test_nothing_is_assumed_of_given_means():
    alphabet = Alphabet(2, drift=False, means=routes.circling_means)
    assert alphabet._driver.facts == frozenset()
    assert (expectation - expectation @ reversal)("12", alphabet=alphabet) == 2 * t
    assert expectation((Word("12") - Word("21")) ** 3, alphabet=alphabet) == 8 * t**3
    with pytest.raises(ValueError, match="Itô integrals are not defined"):
        expectation(Ito("12"), alphabet=alphabet)


@pytest.mark.parametrize("name", PSI)
def test_a_symmetry_is_a_fact_exactly_if_the_means_have_it(name):
    means = {w: routes.marcus_mean(name, w) for w in reference.words((0, 1, 2), range(5))}
    means = {word: mean for word, mean in means.items() if mean != 0}
    swapped = {tuple((0, 2, 1)[a] for a in word): mean for word, mean in means.items()}
    observed = {
        Fact.EVEN: all((w.count(1) + w.count(2)) % 2 == 0 for w in means),
        Fact.SIGN_SYMMETRIC: all(w.count(1) % 2 == w.count(2) % 2 == 0 for w in means),
        Fact.EXCHANGEABLE: swapped == means,
        Fact.SELF_SIMILAR: all(
            not (x**2 / t ** (len(w) + w.count(0))).has(t) for w, x in means.items()
        ),
        Fact.REVERSIBLE: all(means.get(word[::-1]) == mean for word, mean in means.items()),
    }
    assert {fact: fact in driven(name)._facts for fact in observed} == observed


def test_three_noises_are_exchangeable_only_if_every_renaming_is():
    def is_exchangeable(rows):
        return Fact.EXCHANGEABLE in Alphabet(3, covariance=rows)._facts

    assert is_exchangeable([[2, 1, 1], [1, 2, 1], [1, 1, 2]])
    assert not is_exchangeable([[2, 1, 0], [1, 2, 0], [0, 0, 2]])
    assert not is_exchangeable([[2, 0, 0], [0, 2, 1], [0, 1, 2]])


def test_cumulants_that_no_process_has_are_only_formal():
    for psi in (u**2 / 2 + u**3, 1 - cos(u)):
        assert Fact.POSITIVE not in Alphabet(1, cumulants=Lambda(u, psi))._facts
    assert Fact.POSITIVE in driven("merton")._facts


def test_quadratic_cumulants_are_brownian_motion():
    assert Fact.STANDARD in driven("standard")._facts
    assert Fact.BROWNIAN in driven("correlated")._facts
    assert Fact.BROWNIAN not in driven("drifting")._facts
    assert expectation(as_sum({(1, 2): 1}), alphabet=driven("singular")) == t / 2


def test_the_conditions_on_parameters():
    assert driven("correlated")._conditions == (1 - rho**2 >= 0,)
    assert Alphabet(1, cumulants=Lambda(v, v**2 + rate * (exp(v) - 1)))._conditions == (
        rate + 2 >= 0,
        rate >= 0,
    )
    assert Alphabet(1, covariance=[[Symbol("s", positive=True)]])._conditions == ()


def test_many_independent_noises_are_each_alone():
    us = symbols("u:40")
    many = Alphabet(40, cumulants=Lambda(us, rate * sum(exp(x) - 1 for x in us)))
    two = Alphabet(2, cumulants=Lambda((u, v), rate * (exp(u) + exp(v) - 2)))
    assert variance(Stratonovich(7, 31), alphabet=many) == variance("12", alphabet=two)
    assert to_ito(Ito([31]) ** 2, many) == Ito([31]) + 2 * Ito(31, 31)


def test_a_nested_cumulant_function():
    def nested(depth):
        psi = u
        for _ in range(depth):
            psi = exp(psi, evaluate=False) - 1
        return Alphabet(1, cumulants=Lambda(u, psi))

    assert variance("1", alphabet=nested(12)) == 12 * t
    with pytest.raises(ShuffleAlgError, match="nested too deeply"):
        nested(400)


def test_a_moment_too_large_to_hold_is_refused_at_once():
    for alphabet in (None, POISSON):
        with pytest.raises(TooLargeError):
            expectation(Stratonovich("1") ** 10**6, alphabet=alphabet)


@pytest.mark.parametrize("name", ["standard", "correlated"])
def test_shared_means_are_those_found_alone(name):
    moments = Moments(driven(name))
    for powers in [(2, 0, 0), (1, 1, 2), (3, 2, 1), (20, 2, 0), (2, 2, 2), (1, 0, 0)]:
        x = Mul(*(Stratonovich(w) ** n for w, n in zip(("1", "12", "01"), powers, strict=True)))
        alone = expectation(x, driven(name)).subs(t, 1)
        assert expand(to_sympy(moments.mean(to_polynomial(x)))) == alone

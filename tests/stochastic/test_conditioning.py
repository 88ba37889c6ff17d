from math import prod

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import AWKWARD, a, as_sum, awkward_scalars, b, letter_tuples, points, vectors
from sympy import (
    I,
    Lambda,
    Matrix,
    Rational,
    Symbol,
    cancel,
    coth,
    exp,
    expand,
    factorial,
    sinh,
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
    concat,
    conditional_expectation,
    expectation,
    limits,
    t,
    to_ito,
    to_words,
)

J = Stratonovich
W, W2, H, H2, K, k, rho, u = symbols("W W2 H H2 K k rho u")
AREA = (J("12") - J("21")) / 2
INCREMENTS = {W: J("1"), W2: J("2")}
AND_AREAS = INCREMENTS | {H: (J("10") - J("01")) / (2 * t), H2: (J("20") - J("02")) / (2 * t)}
CORRELATED = Alphabet(2, covariance=Matrix([[1, rho], [rho, 1]]))
awkward_sums = vectors(2, 0, awkward_scalars).map(as_sum)


def test_a_repeated_monomial_in_a_coefficient():
    found = conditional_expectation((1 + b) * Word("1"), {k: (1 - b) * Word("1")})
    assert cancel(found - k * (1 + b) / (1 - b)) == 0


def test_levys_formula_for_the_area():
    z = Symbol("z")  # E[exp(2izA/t) | W] is z/sinh(z) exp(|W|² (1 - z coth z)/(2t)).
    exponent = (1 - z * coth(z)).series(z, 0, 10).removeO() * (W**2 + W2**2) / (2 * t)
    factor = (z / sinh(z)).series(z, 0, 10).removeO()
    series = expand(factor * sum(exponent**n / factorial(n) for n in range(5)))
    for n in (3, 4, 8):
        moment = series.coeff(z, n) * factorial(n) * (t / (2 * I)) ** n
        assert conditional_expectation(AREA**n, INCREMENTS) == expand(moment)


def test_fosters_variance_of_the_area():
    mean, square = (conditional_expectation(AREA**n, AND_AREAS) for n in (1, 2))
    assert expand(square - mean**2) == expand(t * (H**2 + H2**2) / 5 + t**2 / 20)


def test_conditioning_twice_is_conditioning_once():
    finer = conditional_expectation(AREA**4, AND_AREAS).subs(AND_AREAS)
    assert conditional_expectation(finer, INCREMENTS) == conditional_expectation(
        AREA**4, INCREMENTS
    )


def test_many_increments():
    given = {name: J(i) for i, name in enumerate(symbols("W1:9"), 1)}
    assert conditional_expectation("12345678", given) * factorial(8) == prod(given)


@settings(max_examples=6)
@pytest.mark.parametrize("matrix", [[[1, 0], [0, 1]], [[2, 1], [1, 3]], [[1, 2], [2, 4]]])
@given(letter_tuples(3), letter_tuples(2))
def test_the_residual_is_orthogonal_to_the_conditions(matrix, v, w):
    alphabet, x = Alphabet(2, covariance=matrix), J(v) * Ito(w)
    conditions = {W: J("1") + J("20") + t, K: Ito("010") / t}
    residual = x - conditional_expectation(x, conditions, alphabet).subs(conditions)
    for test in (1, W, K, W * K, W**2, K**3):
        assert expectation(residual * expand(test).subs(conditions), alphabet=alphabet) == 0


@settings(max_examples=settings().max_examples // 4)
@given(awkward_sums, awkward_sums, st.sampled_from(AWKWARD), points)
def test_specialisation_and_linearity(x, y, c, point):
    def conditional(x, c, a):
        return conditional_expectation(x, {W: (5 + c) * J("1"), K: J("10") + a * J("2")})

    general, numbers = conditional(x, c, a), {a: point[a], b: point[b]}
    special = conditional(x.subs(numbers), c.subs(numbers), point[a])
    assert to_words(general.subs(point) - special.subs(point)) == 0
    both = conditional(c * x + y, 0, 1) - c * conditional(x, 0, 1) - conditional(y, 0, 1)
    assert to_words(both) == 0


@given(letter_tuples(4))
def test_correlation_is_a_change_of_letters(word):
    mixed = {0: Word(0), 1: Word(1), 2: Rational(3, 5) * Word(1) + Rational(4, 5) * Word(2)}
    conditions, independent = {W: "2", K: "10"}, {W: mixed[2], K: "10"}
    found = conditional_expectation(word, conditions, CORRELATED).subs(rho, Rational(3, 5))
    assert found == conditional_expectation(concat(*map(mixed.get, word)), independent)


@pytest.mark.parametrize("numbers", [(1, 1), (1, 2), (2, 1), (2, 2), (2, 3)])
def test_named_letters_specialise(numbers):
    i, j = symbols("i j")
    x, values = J(i, j, 1, i) * J(j, 0), dict(zip((i, j), numbers, strict=True))
    general = conditional_expectation(x, {W: J(i), K: J(i, 0)})
    special = conditional_expectation(x.subs(values), {W: J(numbers[0]), K: J(numbers[0], 0)})
    assert expand(general.subs(values)) == special


def test_words_follow_the_calculus_of_the_alphabet():
    assert conditional_expectation("11", {W: "1"}, Alphabet(1, calculus="ito")) == (W**2 - t) / 2
    assert conditional_expectation(Matrix([to_ito("11")]), {sqrt(t): "1"}) == Matrix([t / 2])


@pytest.mark.parametrize(
    ("given", "alphabet", "reason"),
    [
        ({W: Ito("11") + I * Ito("22")}, None, "not Gaussian"),
        ({W: 2 * J("1") + I * J("2")}, None, "complex"),
        (INCREMENTS, Alphabet(2, covariance=[[1, 1], [1, 1]]), "dependent"),
        ({W: "3"}, CORRELATED, "not in the alphabet"),
        ({W: "1"}, Alphabet(1, cumulants=Lambda(u, exp(u) - 1)), "Conditioning"),
        ({W: "1"}, Alphabet(1, means=lambda word: int(not word)), "Conditioning"),
    ],
)
def test_bad_conditions(given, alphabet, reason):
    with pytest.raises(ShuffleAlgError, match=reason):
        conditional_expectation("11", given, alphabet)


def test_long_work_stops_at_the_limit():
    with limits(terms=2000), pytest.raises(TooLargeError):
        conditional_expectation(AREA**8, AND_AREAS)

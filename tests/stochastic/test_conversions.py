import pytest
import reference
from hypothesis import given, settings
from strategies import a, as_sum, awkward_scalars, b, letter_tuples, points, sums, vectors
from sympy import Add, Lambda, Symbol, exp, expand, factorial, hermite_prob, log, sqrt, symbols

from shufflealg import (
    Alphabet,
    Ito,
    ShuffleAlgError,
    Stratonovich,
    Word,
    WordSpace,
    antipode,
    chen_strichartz,
    conditional_expectation,
    expansion,
    expectation,
    identity,
    t,
    to_ito,
    to_lyndon,
    to_stratonovich,
    to_words,
    variance,
)
from shufflealg.stochastic.integrals import to_polynomial

J = Stratonovich
W, H, K = symbols("W H K")
AREA = (Word("10") - Word("01")) / (2 * t)
GIVEN = {W: Word("1"), H: AREA}


def is_same_variable(x, y):
    return expectation(x - y) == 0 == variance(x - y)


def test_known_values():
    assert to_ito(J("1111")) == Ito("1111") + (Ito("011") + Ito("101") + Ito("110")) / 2 + t**2 / 8
    assert to_lyndon("211") == J("1") ** 2 * J("2") / 2 - J("1") * J("12") + J("112")
    assert to_lyndon(Ito("111")) == Ito("1") ** 3 / 6 - t * Ito("1") / 2  # Hermite
    assert (J("000"), Ito(""), J(Word("")), to_lyndon("00"), to_ito(1)) == (
        t**3 / 6,
        1,
        1,
        t**2 / 2,
        1,
    )


@given(vectors(4))
def test_round_trips(vector):
    x = expand(Add(*(value * Ito(word) for word, value in vector.items())))
    assert to_ito(to_stratonovich(x)) == x
    assert to_stratonovich(to_ito(as_sum(vector))) == to_stratonovich(as_sum(vector))


@pytest.mark.parametrize("convert", [to_ito, to_stratonovich, to_lyndon, to_words])
@given(letter_tuples(), letter_tuples(2), sums(2))
def test_conversions_keep_the_random_variable(convert, u, v, x):
    y = Ito(u) * J(v) + Ito(v) ** 2
    assert is_same_variable(convert(y), y)
    assert convert(t * x + y) == expand(t * convert(x) + convert(y))


@pytest.mark.parametrize("kind", [J, Ito])
@given(letter_tuples(5))
def test_only_lyndon_words_remain(kind, word):
    polynomial = to_lyndon(kind(word))
    assert all(reference.is_lyndon(x.letters) and type(x) is kind for x in polynomial.atoms(J, Ito))
    assert is_same_variable(polynomial, kind(word))


def test_lyndon_forms_of_named_letters():
    i, j = symbols("i j")
    assert to_lyndon(Word(i, 0)) == t * J(i) - J(0, i)
    with pytest.raises(ShuffleAlgError, match="named letters"):
        to_lyndon(Word(i, j))


def test_fosters_value():
    L = (Word("110") - 2 * Word("101") + Word("011")) / 6
    assert conditional_expectation(L, given=GIVEN) == 3 * t * H**2 / 5 + t**2 / 30


def test_levy_area_given_increments_and_areas():
    W2, H2 = symbols("W2 H2")
    given = GIVEN | {W2: Word("2"), H2: (Word("20") - Word("02")) / (2 * t)}
    assert conditional_expectation((Word("12") - Word("21")) / 2, given) == H * W2 - W * H2


@settings(max_examples=12)
@given(sums(4))
def test_the_residual_is_orthogonal_to_the_conditions(x):
    conditions = {W: J("1") + J("2") + t, K: J("100") / t}
    residual = x - conditional_expectation(x, conditions).subs(conditions)
    for test in (1, W, K, W * K, K**2, W**3, W**2 * K**2):
        assert expectation(residual * expand(test).subs(conditions)) == 0


def test_trivial_conditions():
    assert conditional_expectation("11", {}) == t / 2
    assert conditional_expectation(Word("10") ** 2, GIVEN) == expand((t * W / 2 + t * H) ** 2)
    assert conditional_expectation("1", {W: J("1") ** 2 - 2 * J("11") + J("1")}) == W
    assert conditional_expectation(Word("i0"), {W: Word("i")}) == t * W / 2


@pytest.mark.parametrize(
    ("given", "reason"),
    [
        ({W: Word("12")}, "not Gaussian"),
        ({W: Word("1"), H: Word("10") + Word("01")}, "dependent"),
        ({W: Word("0")}, "constant"),
        ({W: Word("i"), H: Word("j")}, "named letters"),
        ([Word("1")], "maps symbols"),
        ({t: Word("1")}, "step length"),
        ({Word("1"): W}, "name of a condition"),
        ({Symbol("t", real=True): Word("1")}, "plain"),
    ],
)
def test_bad_conditions(given, reason):
    with pytest.raises(ShuffleAlgError, match=reason):
        conditional_expectation("11", given)


rho, rate, u, v = symbols("rho rate u v")
SETTINGS = {
    "correlated": Alphabet(2, covariance=[[2, rho], [rho, 1]]),
    "Poisson": Alphabet(2, cumulants=Lambda((u, v), u**2 / 2 + rate * (exp(v) - 1))),
    "compensated": Alphabet(2, cumulants=Lambda((u, v), u**2 / 2 + rate * (exp(v) - 1 - v))),
}
CONVERSIONS = [to_ito, to_stratonovich, to_lyndon, to_words]


@settings(max_examples=8)
@pytest.mark.parametrize("name", SETTINGS)
@given(letter_tuples(3), letter_tuples(2))
def test_conversions_keep_the_variable_under_any_driver(name, first, second):
    alphabet, x = SETTINGS[name], Ito(first) + J(first) * Ito(second)
    for convert in CONVERSIONS:
        assert expectation((convert(x, alphabet) - x) ** 2, alphabet=alphabet) == 0


def test_known_values_under_other_drivers():
    assert to_ito(J("12"), SETTINGS["correlated"]) == Ito("12") + rho * t / 2
    N = Ito("2")  # which counts jumps, so that I_222 counts their triples
    assert to_lyndon(Ito("222"), SETTINGS["Poisson"]) == expand(N * (N - 1) * (N - 2) / 6)
    assert (
        to_stratonovich(Ito("22"), SETTINGS["compensated"]) == J("22") - J("2") / 2 - rate * t / 2
    )


def test_words_of_an_ito_alphabet():
    alphabet = Alphabet(1, calculus="ito")
    assert to_ito("11", alphabet) == Ito("11")
    assert to_stratonovich("11", alphabet) == J("11") - t / 2
    assert to_words(J("11"), alphabet) == Word("11") + Word("0") / 2
    assert to_lyndon("11", alphabet) == (Ito("1") ** 2 - t) / 2
    flow, inverse = (expansion(X, WordSpace(alphabet, range(4))) for X in (identity, antipode))
    assert flow["11"] == Ito("11")
    assert to_lyndon(flow**-1, alphabet) == to_lyndon(inverse, alphabet)
    with pytest.raises(ShuffleAlgError, match="to_ito"):
        chen_strichartz(alphabet, 2)


@pytest.mark.parametrize(
    "alphabet",
    [Alphabet(1, cumulants=Lambda(u, -log(1 - u))), Alphabet(1, means=lambda word: int(not word))],
)
def test_a_driver_without_brackets_is_not_taken_for_brownian(alphabet):
    assert to_lyndon(J("11"), alphabet) == J("1") ** 2 / 2
    for convert, x in [(to_ito, J("11")), (to_stratonovich, Ito("11")), (to_lyndon, Ito("11"))]:
        with pytest.raises(ShuffleAlgError):
            convert(x, alphabet)


@pytest.mark.parametrize("convert", CONVERSIONS)
@given(letter_tuples(3), letter_tuples(2), awkward_scalars, awkward_scalars, points)
def test_specialisation_and_linearity(convert, first, second, c, d, point):
    x, y, numbers = Ito(first), J(first) * Ito(second), {a: point[a], b: point[b]}
    general = convert(c * x + d * y)
    special = convert((c * x + d * y).subs(numbers))
    assert is_same_polynomial(general.subs(numbers), special)
    assert is_same_polynomial(general, c * convert(x) + d * convert(y))


def is_same_polynomial(x, y):
    return not to_polynomial(x - y)


@pytest.mark.parametrize("convert", [to_ito, to_stratonovich, to_words])
@pytest.mark.parametrize("numbers", [(1, 1), (1, 2), (2, 2)])
def test_named_letters_specialise(convert, numbers):
    i, j = symbols("i j")
    x, values = J(i, j, i) + Ito(i, 1, j) * J(j), dict(zip((i, j), numbers, strict=True))
    assert expand(convert(x).subs(values)) == convert(x.subs(values))


def test_a_long_hermite_polynomial():
    expected = hermite_prob(20, u / sqrt(t)) * t**10 / factorial(20)
    assert to_lyndon(Ito("1" * 20)) == expand(expected).subs(u, Ito("1"))

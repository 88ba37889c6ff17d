import pytest
import reference
from hypothesis import given, settings
from strategies import as_sum, letter_tuples, sums, vectors
from sympy import Add, Symbol, expand, symbols

from shufflealg import (
    Ito,
    ShuffleAlgError,
    Stratonovich,
    Word,
    conditional_expectation,
    expectation,
    t,
    to_ito,
    to_lyndon,
    to_stratonovich,
    to_words,
    variance,
)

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

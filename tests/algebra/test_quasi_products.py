import pytest
from hypothesis import given
from strategies import sums
from sympy import KroneckerDelta, Rational, expand, symbols

from shufflealg import (
    Ito,
    ShuffleAlgError,
    Word,
    expectation,
    hoffman_exp,
    hoffman_log,
    quasi_shuffle,
    shuffle,
    t,
)


def stuffle(a, b):
    return Word([a + b])


def spread(a, b):
    return t * (Word("0") + Word("1")) if a and b else 0


def test_stuffle_of_multiple_zeta_values():
    expected = Word("231") + Word("321") + Word("312") + Word("51") + Word("33")
    assert quasi_shuffle("2", "31", bracket=stuffle) == expected


def test_hoffmans_coefficients():
    merged = Word("33") + Word("15")
    assert hoffman_exp("123", stuffle) == Word("123") + merged / 2 + Word("6") / 6
    assert hoffman_log("123", stuffle) == Word("123") - merged / 2 + Word("6") * Rational(1, 3)


@pytest.mark.parametrize("bracket", [None, stuffle])
@given(sums(2), sums(2), sums(1))
def test_hoffmans_theorem(bracket, x, y, z):
    def product(u, v):
        return quasi_shuffle(u, v, bracket=bracket)

    assert hoffman_exp(shuffle(x, y), bracket) == product(
        hoffman_exp(x, bracket), hoffman_exp(y, bracket)
    )
    assert hoffman_log(hoffman_exp(x * y, bracket), bracket) == shuffle(x, y)
    assert product(product(x, y), z) == product(x, product(z, y))
    assert product(x + t * y, z) == expand(product(x, z) + t * product(y, z))


def test_a_bracket_may_be_a_sum_or_zero():
    assert quasi_shuffle("1", "2", bracket=spread) == expand(shuffle("1", "2") + spread(1, 2))
    assert quasi_shuffle("10", "12", bracket=lambda a, b: 0) == shuffle("10", "12")


def test_named_letters():
    i, j = symbols("i j")
    assert quasi_shuffle([i], [j]) == shuffle([i], [j]) + KroneckerDelta(i, j) * Word("0")
    with pytest.raises(ShuffleAlgError, match="named letters"):
        quasi_shuffle([i], [j], bracket=stuffle)


@pytest.mark.parametrize(
    ("bracket", "reason"),
    [
        (lambda a, b: Word([a]), "commutative"),
        (lambda a, b: a + b, "sum of letters"),
        (lambda a, b: Word([a * b + 1]), "associative"),
        ("ito", "function"),
    ],
)
def test_bad_brackets(bracket, reason):
    with pytest.raises(ShuffleAlgError, match=reason):
        hoffman_exp("123", bracket)


def test_ito_integrals_give_ito_integrals():
    product = quasi_shuffle(Ito("11"), Ito("11"))
    assert product.atoms(Word) == set()
    assert product.coeff(Ito("1111")) == 6
    assert expectation(product) == t**2 / 2  # Itô's isometry


@pytest.mark.parametrize("other, bracket", [("1", None), (Word("1"), None), (Ito("1"), max)])
def test_ito_integrals_meet_no_words(other, bracket):
    with pytest.raises(ShuffleAlgError, match="only by Itô integrals"):
        quasi_shuffle(Ito("1"), other, bracket)

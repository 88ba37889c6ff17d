from functools import reduce

import pytest
import reference
from hypothesis import given
from strategies import epsilon, letter_tuples, maps
from sympy import Rational, S, bernoulli, expand, factorial, sqrt, symbols

from shufflealg import (
    Alphabet,
    Expansion,
    ShuffleAlgError,
    Word,
    WordSpace,
    bch,
    chen_strichartz,
    concat,
    dynkin,
    expansion,
    identity,
    lie_bracket,
    log_star,
    lyndon_factorization,
    lyndon_words,
    sinhlog,
    standard_bracket,
    t,
    terms,
    to_ito,
    to_lyndon,
)

a, b, c = Word(1), Word(2), Word(0)
SPACE = WordSpace(Alphabet(1), range(4))


def test_lyndon_words_match_their_definition():
    expected = [w for w in reference.words((0, 1, 2), range(6)) if reference.is_lyndon(w)]
    assert [word.letters for word in lyndon_words(Alphabet(2), 5)] == expected
    assert (lyndon_words([1], 10**6), lyndon_words([1, 2], 0)) == ([a], [])


@given(letter_tuples(9))
def test_factorization(word):
    factors = [factor.letters for factor in lyndon_factorization(word)]
    assert sum(factors, ()) == word
    assert all(map(reference.is_lyndon, factors))
    assert factors == sorted(factors, reverse=True)


def test_standard_brackets():
    assert standard_bracket("021") == lie_bracket(lie_bracket(c, b), a)
    assert standard_bracket("11212") == lie_bracket(
        lie_bracket(a, lie_bracket(a, b)), lie_bracket(a, b)
    )
    with pytest.raises(ShuffleAlgError, match="not a Lyndon word"):
        standard_bracket("21")


def test_dynkins_theorem():
    for word in lyndon_words(Alphabet(2), 4):
        assert dynkin(standard_bracket(word)) == len(word.letters) * standard_bracket(word)


@given(maps, maps)
def test_expansion_is_a_homomorphism(X, Y):
    left, right = expansion(X, SPACE), expansion(Y, SPACE)
    assert expansion(X * Y, SPACE) == left * right
    assert expansion(X - t * Y + 1, SPACE) == left - t * right + 1


def test_coefficients_can_be_integrals():
    series = expansion(sinhlog(identity), SPACE)
    assert to_lyndon(series) * to_lyndon(series) == to_lyndon(series**2)
    assert to_ito(series)["011"] == to_ito(series["011"])
    lie = chen_strichartz([1, 2], 3)
    assert to_lyndon(lie.in_words()).in_brackets() == to_lyndon(lie)


def test_chen_strichartz():
    series = chen_strichartz(Alphabet(2), 4)
    sixths = Word("012") + Word("021") + Word("120") + Word("210")
    assert (
        series["021"] == sixths / 6 - (Word("102") + Word("201")) / 3 != log_star(identity)("021")
    )
    assert series.in_words() == expansion(log_star(identity), WordSpace(Alphabet(2), range(5)))
    assert [Word(word) for word, _ in series.items()] == lyndon_words(Alphabet(2), 4)


def test_what_an_expansion_cannot_answer():
    with pytest.raises(ShuffleAlgError, match='word "111"'):
        expansion(sinhlog(identity), WordSpace([1, 2], range(4))).in_brackets()
    with pytest.raises(ShuffleAlgError, match='word ""'):
        expansion(identity, SPACE).in_brackets()
    with pytest.raises(ShuffleAlgError, match="greater depth"):
        expansion(identity, SPACE)["0000"]
    with pytest.raises(ShuffleAlgError, match="in_words"):
        chen_strichartz([1, 2], 2)["21"]
    with pytest.raises(ShuffleAlgError, match="Rational"):
        0.5 * expansion(identity, SPACE)


def test_bch_has_the_values_of_casas_and_murua():
    series = bch(a, b, depth=5)
    table = {"112": 12, "1122": 24, "11112": -720, "11212": 360, "12122": 120}
    assert {word: series[word] for word in table} == {w: Rational(1, n) for w, n in table.items()}


@pytest.mark.parametrize(
    "exponents",
    [
        (a, b),
        (a / 2, b, a / 2),
        (a, b, -a, -b),
        (c, a + lie_bracket(a, b) / 3, b),
        (a,),
        (a, 0, a),
        (epsilon * a, sqrt(2) * b + t * lie_bracket(a, b)),
    ],
    ids=str,
)
def test_bch_is_the_logarithm_of_the_product(exponents):
    depth = 4 if any(S(x).free_symbols for x in exponents) else 5
    exponential = [1 / factorial(n) for n in range(depth + 1)]
    factors = [reference.concat_series(exponential, terms(x), depth) for x in exponents]
    product = {w: v for w, v in reduce(reference.concat, factors).items() if 0 < len(w) <= depth}
    logarithm = [0] + [S.NegativeOne ** (n + 1) / n for n in range(1, depth + 1)]
    found = {w: expand(v) for w, v in bch(*exponents, depth=depth).in_words().items()}
    assert found == reference.concat_series(logarithm, product, depth)


def test_bch_composes_and_takes_named_letters():
    assert bch(bch(a, b, depth=4), c, depth=4) == bch(a, b, c, depth=4)
    x, y = symbols("x y")
    assert bch(Word(x), Word(y), depth=4).subs({x: 2, y: 1}) == bch(b, a, depth=4)
    assert bch(depth=3) == Expansion({}, 3, "brackets")


@pytest.mark.parametrize(
    ("exponent", "reason"),
    [
        (concat(a, b), "not a Lie series"),
        (1, "Word"),
        (1 + a, "not a Lie series"),
        (bch(a, b, depth=2), "length 2"),
    ],
)
def test_bad_exponents(exponent, reason):
    with pytest.raises(ShuffleAlgError, match=reason):
        bch(a, exponent, depth=3)


def test_the_terms_linear_in_one_exponent_are_bernoulli_numbers():
    series = bch(a, b, depth=11)
    for n in range(2, 11):
        assert series["1" * n + "2"] == series["1" + "2" * n] == bernoulli(n) / factorial(n)


@pytest.mark.parametrize("exponents", [(a, b), (b, a), (epsilon * b, a / 3)], ids=str)
def test_the_series_of_two_letters_agrees_with_the_general_route(exponents):
    first, second = exponents
    depth = 7 if first.free_symbols else 12
    assert bch(first, second, depth=depth) == bch(first, second / 2, second / 2, depth=depth)


@given(letter_tuples(8, 1))
def test_a_standard_bracket_follows_its_definition(word):
    def bracket(w):
        if len(w) == 1:
            return Word(w)
        cut = next(k for k in range(1, len(w)) if reference.is_lyndon(w[k:]))
        return lie_bracket(bracket(w[:cut]), bracket(w[cut:]))

    for factor in lyndon_factorization(word):
        assert standard_bracket(factor) == bracket(factor.letters)


def test_long_brackets():
    found = terms(standard_bracket("1" * 300 + "2"))
    assert (len(found), found[(1,) * 298 + (2, 1, 1)]) == (301, 300 * 299 // 2)
    with pytest.raises(ShuffleAlgError, match="limit"):
        standard_bracket("1" + "12" * 2000)

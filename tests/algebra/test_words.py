import pytest
import reference
from hypothesis import given
from hypothesis import strategies as st
from strategies import as_sum, epsilon, letter_tuples, sums, vectors
from sympy import (
    Add,
    Integer,
    Mul,
    Pow,
    Rational,
    S,
    Sum,
    Symbol,
    binomial,
    expand,
    sin,
    sqrt,
    symbols,
)

from shufflealg import (
    ShuffleAlgError,
    ShuffleProduct,
    TensorPair,
    Word,
    coefficient,
    concat,
    deconcatenate,
    deshuffle,
    half_shuffle,
    lie_bracket,
    shuffle,
    t,
    terms,
)

a, b = Word("1"), Word("2")
i, j = symbols("i j")


def test_spellings_agree():
    assert (
        Word("012") == Word(0, 1, 2) == Word([0, 1, 2]) == Word(range(3)) == Word(iter((0, 1, 2)))
    )
    assert Word("1, 10,2").letters == (1, 10, 2)
    assert Word("12,") == Word([12]) != Word("12")
    assert Word([10**30]).letters == (10**30,)
    assert Word("ij") == Word(i, j)
    assert Word(Integer(1), 2) == Word(Word("12")) == Word("12")
    assert Word("") is Word() is Word([]) is S.One
    assert Word(0).letters == (0,)


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        ((12,), 'Word("12")'),
        ((-1,), "negative"),
        ((1, Rational(1, 2)), "fractional"),
        ((1.0,), "not a letter"),
        (("1-2",), "not a letter"),
        (("1,,2",), "empty"),
        (({1, 2},), "set"),
        ((True,), "not a letter"),
        ((i + 1,), "compound"),
        (("1²",), "not a letter"),
        ((Symbol("k", negative=True),), "Wiener index"),
    ],
)
def test_bad_letters_are_named(arguments, advice):
    with pytest.raises(ShuffleAlgError) as error:
        Word(*arguments)
    assert advice in str(error.value)
    assert isinstance(error.value, ValueError | TypeError)


@given(vectors(), vectors())
def test_products_match_the_reference(x, y):
    assert shuffle(as_sum(x), as_sum(y)) == expand(as_sum(reference.shuffle(x, y)))
    assert expand(as_sum(x) * as_sum(y)) == shuffle(as_sum(x), as_sum(y))
    assert terms(concat(as_sum(x), as_sum(y))) == reference.concat(x, y)


@given(letter_tuples(6, 3), letter_tuples(6, 3), st.sampled_from([0, 1000]))
def test_long_shuffles_match_the_reference(u, v, offset):
    u = tuple(letter + offset for letter in u)
    assert terms(Word(u) * Word(v)) == reference.shuffle({u: 1}, {v: 1})


@given(sums(2), sums(2), sums(2))
def test_ring_laws(x, y, z):
    assert shuffle(x, y) == shuffle(y, x)
    assert shuffle(shuffle(x, y), z) == shuffle(x, shuffle(y, z)) == shuffle(x, y, z)
    assert concat(concat(x, y), z) == concat(x, concat(y, z))
    for product in (shuffle, concat, lie_bracket):
        assert product(x + t * y, z) == expand(product(x, z) + t * product(y, z))
        assert product(z, x + t * y) == expand(product(z, x) + t * product(z, y))


@given(sums(2, 1), sums(2, 1), sums(2, 1))
def test_half_shuffle_is_zinbiel(x, y, z):
    assert half_shuffle(x, y) + half_shuffle(y, x) == shuffle(x, y)
    assert half_shuffle(x, half_shuffle(y, z)) == half_shuffle(shuffle(x, y), z)


def test_half_shuffle_with_the_empty_word():
    assert (half_shuffle(1, "10"), half_shuffle("10", 1)) == (Word("10"), 0)
    with pytest.raises(ShuffleAlgError, match="empty word"):
        half_shuffle(1, 1 + a)


def pairs(x):
    return {term.pair: c for term, c in x.as_coefficients_dict().items()}


def pairwise(product, x, y):
    return reference.combine(
        ((left, right), c * d * e * f)
        for (u, v), c in pairs(x).items()
        for (p, q), d in pairs(y).items()
        for left, e in terms(product(u, p)).items()
        for right, f in terms(product(v, q)).items()
    )


@pytest.mark.parametrize(("product", "coproduct"), [(shuffle, deconcatenate), (concat, deshuffle)])
@given(letter_tuples(), letter_tuples())
def test_bialgebra_axioms(product, coproduct, u, v):
    assert pairs(coproduct(product(u, v))) == pairwise(product, coproduct(u), coproduct(v))
    split = pairs(coproduct(u + v)).items()
    left = [((p, q, y), c * d) for (x, y), c in split for (p, q), d in pairs(coproduct(x)).items()]
    right = [((x, p, q), c * d) for (x, y), c in split for (p, q), d in pairs(coproduct(y)).items()]
    assert reference.combine(left) == reference.combine(right)
    antipodes = Add(*(c * (-1) ** len(x) * product(x[::-1], y) for (x, y), c in split))
    assert antipodes == (0 if u + v else 1)


def test_coproducts_are_linear():
    assert deconcatenate(t * a + 2) == t * TensorPair("", "1") + t * TensorPair(
        "1", ""
    ) + 2 * TensorPair(1, 1)


def test_every_way_to_multiply_shuffles():
    square = 2 * Word("11")
    assert a * a == a**2 == Pow(a, 2) == Mul(a, a) == (Symbol("x") ** 2).subs("x", a) == square
    assert (t * a) * (3 * a) == Mul(t, a, 3, a) == 6 * t * Word("11")
    assert Mul(a, a, b) == shuffle(a, a, b) == expand(a * b * a)
    assert (t * a) * b == t * Word("12") + t * Word("21")
    assert a**0 == 1
    assert shuffle("1" * 200, "1" * 200) == binomial(400, 200) * Word("1" * 400)


def test_held_shuffle():
    held = ShuffleProduct(a + t * b, "0")
    assert held.doit() == expand((a + t * b) * Word("0")) == shuffle(held)
    assert held.diff(t).doit() == b * Word("0")
    assert coefficient(held**2, "1100") == 4


def test_coefficients_are_recognised_as_zero():
    x = a / (1 + epsilon) + epsilon * a / (1 + epsilon) - a + (1 / (1 + sqrt(2)) + 1 - sqrt(2)) * b
    assert terms(x) == {}
    assert coefficient(t * (a + b) + a, "1") == t + 1
    assert coefficient(3 + a, "") == coefficient(3 + a, Word("")) == 3


@given(
    st.dictionaries(
        st.lists(st.sampled_from([0, 1, 2, 11, i, j, Symbol("i", positive=True)]), max_size=3).map(
            tuple
        ),
        st.sampled_from(
            [
                1,
                -1,
                2,
                S.Half,
                Rational(-2, 3),
                t,
                -t / 2,
                t**2 + 1,
                sqrt(2),
                sin(t),
                Sum(i, (i, 1, j)),
                epsilon * t,
            ]
        ),
        max_size=12,
    )
)
def test_the_fast_sum_is_sympys_sum(vector):
    slow = expand(as_sum(vector))
    fast = shuffle(slow)
    assert fast == slow
    assert fast.args == slow.args
    assert hash(fast) == hash(slow)


def test_numbered_letters_are_out_of_sympys_reach():
    assert (2 * Word("12")).subs(2, 3) == 3 * Word("12")
    assert Word(i, 2).subs(2, 3) == Word(i, 2)
    assert not Word("12").is_number
    assert Word("12").args == ()


def test_named_letters_are_in_sympys_reach():
    x = Word(i, 0) * Word(j)
    assert x.subs({i: 1, j: 1}) == Word("10") * Word("1")
    assert x.subs({i: j, j: 2}, simultaneous=True) == Word(j, 0) * Word("2")
    assert x.xreplace({i: 2, j: 1}) == Word("20") * Word("1")
    assert Sum(2 * Word(i, i), (i, 1, 2)).doit() == 2 * Word("11") + 2 * Word("22")
    with pytest.raises(ShuffleAlgError, match="not a letter"):
        x.subs(i, -1)


@pytest.mark.parametrize(
    ("build", "advice"),
    [
        (lambda: 1 / a, "denominator"),
        (lambda: terms(1 / (a + b)), "denominator"),
        (lambda: sqrt(a), "exponent"),
        (lambda: a**i, "substitute"),
        (lambda: 2**a, "exponent"),
        (lambda: terms(sin(a)), "inside sin"),
        (lambda: shuffle(1 / 2 * a, b), "Rational(1, 2)"),
        (lambda: terms(S.NaN), "finite"),
        (lambda: terms(t * a + Symbol("t", positive=True) * b), "plain"),
        (lambda: terms(Symbol("A", commutative=False) * a), "commutative"),
        (lambda: shuffle(a, None), "sum of words"),
        (lambda: coefficient(a, 2), '"2"'),
        (lambda: coefficient(a, a + b), "single word"),
        (lambda: terms(TensorPair("1", "2")), ".pair"),
        (lambda: shuffle("__import__('os')"), "not a letter"),
    ],
)
def test_what_is_not_a_sum_of_words_is_refused(build, advice):
    with pytest.raises(ShuffleAlgError) as error:
        build()
    assert advice in str(error.value)

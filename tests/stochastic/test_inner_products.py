import pytest
import reference
from hypothesis import given
from hypothesis import strategies as st
from strategies import epsilon, maps
from sympy import Add, Matrix, Range, S, Symbol, cancel, expand, sqrt

from shufflealg import (
    Alphabet,
    EndomorphismSymbol,
    Gram,
    InnerProduct,
    ShuffleAlgError,
    Word,
    WordSpace,
    antipode,
    concat,
    coshlog,
    expectation,
    gram,
    identity,
    inner,
    linear_map,
    log_star,
    norm_squared,
    sinhlog,
    t,
    terms,
)

sh, ch = sinhlog(identity), coshlog(identity)
n = Symbol("n")


def slow_gram(X, Y, space, centered=False):
    prepare = reference.centre if centered else dict
    left, right = ([prepare(terms(Z(word))) for word in space.words] for Z in (X, Y))
    return Matrix([[reference.mean(reference.shuffle(x, y)) for y in right] for x in left])


def test_the_lemma_and_its_limit():
    assert inner(sh, ch, WordSpace(Alphabet(2), 4)) == 0
    assert inner(sh, ch, WordSpace(Alphabet(1), range(2))) == t * Gram("0", "")


def test_the_whole_table():
    space = WordSpace(Alphabet(2), range(4))
    assert gram(identity, identity, space) == slow_gram(identity, identity, space)


@given(
    maps, maps, st.booleans(), st.sampled_from([WordSpace([0, 1], range(3)), WordSpace([1, 2], 3)])
)
def test_gram_and_inner_follow_the_definition(X, Y, centered, space):
    expected = slow_gram(X, Y, space, centered)
    assert gram(X, Y, space, centered) == expected
    pairs = [(i, j, u, v) for i, u in enumerate(space.words) for j, v in enumerate(space.words)]
    total = expand(Add(*(expected[i, j] * Gram(u, v) for i, j, u, v in pairs)))
    assert inner(X, Y, space, centered) == total == inner(Y, X, space, centered)


def test_symbolic_coefficients():
    X, Y = (
        identity / (1 + epsilon) + sqrt(2) * antipode,
        epsilon * log_star(identity) / (1 - t) + expectation,
    )
    space = WordSpace([0, 1], range(3))
    assert (gram(X, Y, space, True) - slow_gram(X, Y, space, True)).applyfunc(cancel).is_zero_matrix
    assert (
        cancel(
            inner(X, X, space)
            - inner((1 + epsilon) * X, (1 + epsilon) * X, space) / (1 + epsilon) ** 2
        )
        == 0
    )


def test_a_space_restricts_the_input_not_the_output():
    X = linear_map(lambda w: concat(w, "7700077"), "long") + identity
    space = WordSpace([0, 1], 1)
    assert gram(X, X, space) == slow_gram(X, X, space)
    assert norm_squared(identity, WordSpace([1], 60)) == expectation(Word("1" * 60) ** 2) * Gram(
        "1" * 60, "1" * 60
    )


def test_held_products_differentiate():
    held, space = InnerProduct(identity + epsilon * ch, epsilon * sh), WordSpace([0, 1], range(3))
    change = held.diff(epsilon).replace(InnerProduct, lambda *a: InnerProduct(*a).on(space))
    assert expand(change) == held.on(space).diff(epsilon)


def test_spaces():
    assert Alphabet([2, 1]) == Alphabet(2, drift=False) == Alphabet("12")
    assert WordSpace([1, 2], Range(3)) == WordSpace([1, 2], [2, 0, 1])
    assert WordSpace([0, 1], 0).words == [1]
    graded = WordSpace(Alphabet(2), range(5), "variance")
    expected = [w for w in reference.words((0, 1, 2), range(5)) if len(w) + w.count(0) < 5]
    assert graded.words == list(map(Word, expected))
    assert graded.dimension == len(expected)


@pytest.mark.parametrize(
    ("build", "advice"),
    [
        (lambda: Alphabet(-1), "at least 0"),
        (lambda: Alphabet(S.Half), "whole"),
        (lambda: Alphabet([1, 1]), "once"),
        (lambda: Alphabet(0, drift=False), "no letters"),
        (lambda: WordSpace(2, 3), "Alphabet"),
        (lambda: WordSpace([1], range(0)), "no lengths"),
        (lambda: WordSpace([1], 2.1), "Rational"),
        (lambda: WordSpace([1], "3"), "scalar"),
        (lambda: inner(sh, ch, WordSpace([1], n)), "verify"),
        (lambda: inner(sh, ch, 3), "WordSpace"),
        (lambda: inner(sh, ch, WordSpace("ab", 2)), "named letters"),
        (lambda: Gram("1"), "two words"),
        (lambda: inner(EndomorphismSymbol("X"), ch, WordSpace([1], 1)), "unknown map"),
        (lambda: InnerProduct(sh, ch, WordSpace([1], 1)), "on\\(space\\)"),
        (lambda: inner(Symbol("t", positive=True) * sh, sh, WordSpace([1], 1)), "plain"),
    ],
)
def test_bad_input(build, advice):
    with pytest.raises(ShuffleAlgError, match=advice):
        build()

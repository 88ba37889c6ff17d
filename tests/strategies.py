"""Hypothesis strategies, and the passage from the reference's dicts to expressions."""

from hypothesis import strategies as st
from sympy import Add, I, Rational, Symbol, exp, sqrt

from shufflealg import (
    Word,
    antipode,
    augmentation,
    expectation,
    identity,
    log_star,
    parity,
    projection,
    reversal,
    t,
    truncation,
    unit,
)

epsilon = Symbol("epsilon")

rationals = st.builds(Rational, st.integers(-4, 4).filter(bool), st.integers(1, 3))
scalars = st.one_of(rationals, st.sampled_from([t, epsilon, sqrt(2), 1 - epsilon * t]))

a, b = Symbol("a", real=True), Symbol("b")
#: Coefficients that a hand-kept normal form gets wrong. None has a pole at a positive a, b or t.
AWKWARD = [
    1 + t,
    1 - t,
    (1 + b) * (1 - b),
    (a + b) ** 2 - a * b,
    (1 + t) * (b - t),
    1 / (1 + b),
    (1 - b) / (2 + b) ** 2,
    (1 - I) / 2 + 1 / (b + 2),
    I,
    sqrt(2),
    1 / (1 + sqrt(3)),
    (a + sqrt(2)) * (a - sqrt(6)),
    t,
    b / t,
    sqrt(t) * (1 + sqrt(t)),
    exp(a) - 1,
]
awkward_scalars = st.one_of(
    st.sampled_from(AWKWARD),
    st.builds(
        lambda x, c, y: x * (c + y), st.sampled_from(AWKWARD), rationals, st.sampled_from(AWKWARD)
    ),
    rationals,
)
#: Positive rational values for a, b and t. Those of t are squares.
points = st.fixed_dictionaries(
    {
        a: st.sampled_from([Rational(1, 3), Rational(2), Rational(7, 5)]),
        b: st.sampled_from([Rational(1), Rational(3), Rational(2, 7)]),
        t: st.sampled_from([Rational(1), Rational(4), Rational(9, 25)]),
    }
)


def letter_tuples(longest=3, shortest=0):
    return st.lists(st.integers(0, 2), min_size=shortest, max_size=longest).map(tuple)


def vectors(longest=3, shortest=0, coefficients=scalars):
    return st.dictionaries(letter_tuples(longest, shortest), coefficients, max_size=3)


def as_sum(vector):
    return Add(*(value * Word(word) for word, value in vector.items()))


def sums(longest=3, shortest=0):
    return vectors(longest, shortest).map(as_sum)


BASIC_MAPS = [
    identity,
    unit,
    augmentation,
    antipode,
    reversal,
    parity,
    expectation,
    log_star(identity),
    projection(1),
    truncation(2),
    projection(2, grading="variance"),
]
maps = st.recursive(
    st.sampled_from(BASIC_MAPS),
    lambda inner: st.one_of(
        st.builds(lambda X, c, Y: X + c * Y, inner, rationals, inner),
        st.builds(lambda X, Y: X * Y, inner, inner),
        st.builds(lambda X, Y: X @ Y, inner, inner),
    ),
    max_leaves=3,
)

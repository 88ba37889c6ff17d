"""Hypothesis strategies, and the passage from the reference's dicts to expressions."""

from hypothesis import strategies as st
from sympy import Add, Rational, Symbol, sqrt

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

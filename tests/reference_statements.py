"""Maps in two forms, the package's and the reference's, and statements evaluated the slow way."""

from functools import cache
from typing import NamedTuple

import reference
from hypothesis import strategies as st
from sympy import Rational, Symbol, expand, sympify

import shufflealg as sa

n = Symbol("n", integer=True, nonnegative=True)


class Twin(NamedTuple):
    """``slow(values)`` is the reference's function for the map with those values put in."""

    map: object
    slow: object

    def __repr__(self):
        return str(self.map)


def fixed(X, function):
    return Twin(X, lambda values: function)


def keeping(X, test):
    return Twin(X, lambda values: lambda w: {w: 1} if test(len(w), values[n]) else {})


def _logarithm(word):
    terms = [0] + [Rational((-1) ** (k + 1), k) for k in range(1, len(word) + 1)]
    return reference.series(terms, reference.identity)(word)


BASIC = [
    fixed(sa.identity, reference.identity),
    fixed(sa.unit, reference.unit),
    fixed(sa.augmentation, lambda w: {w: 1} if w else {}),
    fixed(sa.antipode, lambda w: {w[::-1]: (-1) ** len(w)}),
    fixed(sa.reversal, lambda w: {w[::-1]: 1}),
    fixed(sa.parity, lambda w: {w: (-1) ** len(w)}),
    fixed(sa.expectation, lambda w: reference.combine([((), reference.word_mean(w))])),
    fixed(sa.log_star(sa.identity), cache(_logarithm)),
    fixed(sa.projection(1), lambda w: {w: 1} if len(w) == 1 else {}),
]
GRADED = [
    keeping(sa.projection(n), lambda length, value: length == value),
    keeping(sa.truncation(n), lambda length, value: length <= value),
    Twin(sa.linear_map(lambda w: n * w, "times_n"), lambda values: lambda w: {w: values[n]}),
]


def combination(X, c, Y):
    def slow(values):
        first, second, number = X.slow(values), Y.slow(values), sympify(c).subs(values)
        return cache(lambda w: reference.add((1, first(w)), (number, second(w))))

    return Twin(X.map + c * Y.map, slow)


def convolution(X, Y):
    return Twin(X.map * Y.map, lambda values: reference.convolve(X.slow(values), Y.slow(values)))


def composition(X, Y):
    def slow(values):
        outer, inner = X.slow(values), Y.slow(values)
        return cache(lambda w: reference.apply(outer, inner(w)))

    return Twin(X.map @ Y.map, slow)


def twins(scalars, leaves=BASIC):
    return st.recursive(
        st.sampled_from(leaves),
        lambda inner: st.one_of(
            st.builds(combination, inner, scalars, inner),
            st.builds(convolution, inner, inner),
            st.builds(composition, inner, inner),
        ),
        max_leaves=3,
    )


def moment(X, Y, x, y, centered=False):
    """E[X(x) Y(y)] for two of the reference's maps and sums of words."""
    left, right = reference.apply(X, x), reference.apply(Y, y)
    if centered:
        left, right = reference.centre(left), reference.centre(right)
    return reference.mean(reference.shuffle(left, right))


def gram_coefficient(X, Y, u, v, centered=False):
    """The coefficient of Gram(u, v) in the inner product."""
    orders = {(u, v), (v, u)}
    return expand(sum(moment(X, Y, {a: 1}, {b: 1}, centered) for a, b in orders))

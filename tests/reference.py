"""The definitions, done the slow and obvious way. Nothing here imports shufflealg.

A sum of words is a dict from tuples to coefficients, and a map is a function from a tuple to one.
"""

from fractions import Fraction
from functools import cache
from itertools import combinations, product
from math import factorial

from sympy import Rational, Symbol, expand

t = Symbol("t")


def combine(pairs):
    total = {}
    for word, value in pairs:
        total[word] = total.get(word, 0) + value
    total = {w: c if isinstance(c, int | Fraction) else expand(c) for w, c in total.items()}
    return {word: value for word, value in total.items() if value != 0}


def add(*weighted):
    return combine((w, factor * c) for factor, x in weighted for w, c in x.items())


def interleavings(u, v):
    for places in combinations(range(len(u) + len(v)), len(u)):
        left, right = iter(u), iter(v)
        yield tuple(next(left if k in places else right) for k in range(len(u) + len(v)))


def shuffle(x, y):
    return combine(
        (word, a * b) for u, a in x.items() for v, b in y.items() for word in interleavings(u, v)
    )


def concat(x, y):
    return combine((u + v, a * b) for u, a in x.items() for v, b in y.items())


def words(letters, lengths):
    return [word for n in lengths for word in product(letters, repeat=n)]


def identity(word):
    return {word: 1}


def unit(word):
    return {} if word else {(): 1}


def apply(X, x):
    return add(*((value, X(word)) for word, value in x.items()))


def convolve(X, Y):
    return cache(lambda w: add(*((1, shuffle(X(w[:k]), Y(w[k:]))) for k in range(len(w) + 1))))


def series(coefficients, X):
    """The sum of coefficients[k] (X - X(1))**k."""
    powers = [unit]
    for _ in coefficients[1:]:
        powers.append(convolve(powers[-1], lambda word: X(word) if word else {}))
    return cache(lambda w: add(*((c, P(w)) for c, P in zip(coefficients, powers, strict=True))))


def word_mean(word):
    """The paper's definition: non-zero on words made of 0 and pairs."""
    zeros = pairs = 0
    while word:
        if word[0] == 0:
            zeros, word = zeros + 1, word[1:]
        elif word[1:2] == word[:1]:
            pairs, word = pairs + 1, word[2:]
        else:
            return 0
    return t ** (zeros + pairs) * Rational(1, 2**pairs * factorial(zeros + pairs))


def mean(x):
    return expand(sum(value * word_mean(word) for word, value in x.items()))


def centre(x):
    return add((1, x), (-mean(x), {(): 1}))


@cache
def ito_moment(u, v):
    """E[I_u I_v] from the Itô isometry and the product rule alone."""
    if not u and not v:
        return Rational(1)
    rate = Rational(0)
    if u[-1:] == (0,):
        rate += ito_moment(u[:-1], v)
    if v[-1:] == (0,):
        rate += ito_moment(u, v[:-1])
    if u and v and u[-1] == v[-1] != 0:
        rate += ito_moment(u[:-1], v[:-1])
    return rate.integrate(t)


def is_lyndon(word):
    return bool(word) and all(word < word[k:] + word[:k] for k in range(1, len(word)))


def concat_series(coefficients, x, depth):
    """The sum of coefficients[k] x**k under concatenation, cut at the depth."""
    total, power = {}, {(): 1}
    for coefficient in coefficients:
        total = add((1, total), (coefficient, power))
        power = {w: c for w, c in concat(power, x).items() if len(w) <= depth}
    return total

"""Moments of drivers by routes that share nothing with the package, and some drivers to test."""

from functools import cache
from itertools import product
from math import factorial, prod

import reference
from reference import t
from sympy import Lambda, Matrix, Rational, S, beta, exp, expand, log, symbols

u, v, rho, rate = symbols("u v rho rate")

# Cumulant functions of two noises.
PSI = {
    "standard": (u**2 + v**2) / 2,
    "correlated": (u**2 + 2 * rho * u * v + v**2) / 2,
    "unequal": u**2 / 2 + 2 * v**2,
    "singular": (u + v) ** 2 / 2,
    "drifting": (u**2 + v**2) / 2 + 3 * u,
    "brownian and poisson": u**2 / 2 + rate * (exp(v) - 1 - v),
    "common jumps": exp(u) + 2 * exp(u + v) + exp(v) - 4,
    "merton": u**2 / 2 + rate * (exp(v + v**2 / 2) - 1),
    "gamma": -log(1 - u / 2) + v**2 / 2,
}


def cumulants(name):
    return Lambda((u, v), PSI[name])


@cache
def cumulant(name, letters):
    if 0 in letters:
        return S(int(letters == (0,)))
    return PSI[name].diff(u, letters.count(1), v, letters.count(2)).subs({u: 0, v: 0})


@cache
def marcus_mean(name, word):
    """The expected signature exp(t ξ) of Friz and Shekhar, summed over the cuts of the word."""

    def power(rest, n):
        if not rest:
            return t**n / factorial(n)
        cuts = range(1, len(rest) + 1)
        return sum(cumulant(name, rest[:k]) / factorial(k) * power(rest[k:], n + 1) for k in cuts)

    return expand(power(word, 0))


def marcus_product_mean(name, words):
    shuffled = {(): 1}
    for word in words:
        shuffled = reference.shuffle(shuffled, {word: 1})
    return expand(sum(count * marcus_mean(name, word) for word, count in shuffled.items()))


@cache
def ito_product_mean(name, words):
    """Itô's formula for a product: any non-empty set of factors may move at once."""
    words = tuple(word for word in words if word)
    growth = S.Zero
    for moves in product((False, True), repeat=len(words)):
        if last := tuple(word[-1] for word, moved in zip(words, moves, strict=True) if moved):
            rest = (word[:-1] if moved else word for word, moved in zip(words, moves, strict=True))
            growth += cumulant(name, last) * ito_product_mean(name, tuple(rest))
    return expand(growth).as_poly(t).integrate().as_expr().expand() if words else S.One


def change_letters(word, mixing):
    """The integral of W = L B as a combination of those of B."""
    rows = Matrix(mixing).tolist()
    choices = [[(0, 1)] if a == 0 else list(enumerate(rows[a - 1], 1)) for a in word]
    return reference.combine(
        (tuple(b for b, _ in chosen), prod(c for _, c in chosen)) for chosen in product(*choices)
    )


def fractional_means(H):
    """Baudoin and Coutin's expected signature of fractional Brownian motion, through length 4."""

    def means(word):
        if len(word) % 2:
            return 0
        if len(word) == 2:
            return int(word[0] == word[1]) * t ** (2 * H) / 2
        if len(word) == 4:
            i, j, k, m = word
            adjacent = H * beta(2 * H, 2 * H) / 4
            shares = (
                (i == j and k == m, adjacent),
                (i == k and j == m, H / (4 * (4 * H - 1)) - adjacent),
                (i == m and j == k, (2 * H - 1) / (8 * (4 * H - 1))),
            )
            return sum(share for is_paired, share in shares if is_paired) * t ** (4 * H)
        return None

    return means


def circling_means(word):
    """A path that encloses area and goes nowhere. Reversing a word changes its mean."""
    pairs = [word[k : k + 2] for k in range(0, len(word), 2)]
    signs = [{(1, 2): 1, (2, 1): -1}.get(pair, 0) for pair in pairs]
    return prod(signs) * t ** len(pairs) * Rational(1, factorial(len(pairs)))


def around_a_corner(letters):
    """The signature of a path along the letter 1 and then along 2, which is not reversible."""
    ones, twos = letters.count(1), letters.count(2)
    is_sorted = letters == (1,) * ones + (2,) * twos
    return t ** len(letters) / (factorial(ones) * factorial(twos)) if is_sorted else 0

"""The Baker-Campbell-Hausdorff series of two letters, from Goldberg's formula for its words."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations
from math import comb, factorial, lcm

from ...runtime.caches import bounded_cache
from ...runtime.progress import progress
from ..words.letters import Letters
from .lyndon_coordinates import coordinates_of_content


def bch_of_two_letters(depth: int) -> dict[Letters, Fraction]:
    """log(exp(a) exp(b)) in standard Lyndon brackets, with 0 for the letter a and 1 for b.

    >>> bch_of_two_letters(2)
    {(0,): Fraction(1, 1), (1,): Fraction(1, 1), (0, 1): Fraction(1, 2)}
    """
    series: dict[Letters, Fraction] = {(0,): Fraction(1), (1,): Fraction(1)} if depth else {}
    contents = [(degree, b) for degree in range(3, depth + 1, 2) for b in range(1, degree)]
    for degree, b in progress(contents, "brackets"):
        denominator = _denominator(degree)
        for word, value in coordinates_of_content(dict(_words(degree, b))):
            series[word] = Fraction(value, denominator)
    return series | _even_degrees(series, depth)


def _denominator(degree: int) -> int:
    return factorial(degree) * lcm(*range(1, degree + 1))


def _words(degree: int, b: int) -> Iterator[tuple[tuple[str, ...], int]]:
    """The words that start with a and hold b letters b, each with its numerator."""
    for places in combinations(range(1, degree), b):
        letters = ["\0"] * degree
        for place in places:
            letters[place] = "\1"
        runs = "".join(letters).replace("\0\1", "\0 \1").replace("\1\0", "\1 \0").split(" ")
        yield tuple(letters), _numerator(*sorted(map(len, runs)))


@bounded_cache(4096)
def _numerator(*runs: int) -> int:
    """The coefficient of a word that starts with a, times the denominator of its degree.

    It depends only on the lengths of the word's m runs of equal letters. It is the integral over
    [0, 1] of x**(m // 2) (x - 1)**((m - 1) // 2) and of one polynomial G_s for each run of length
    s, where G_1 = 1 and G_s = (x (x - 1) G_(s-1))' / s.
    """
    integrand, divisor = [0] * (len(runs) // 2) + [1], 1
    for _ in range((len(runs) - 1) // 2):
        integrand = _product(integrand, [-1, 1])
    for length in runs:
        polynomial = [1]
        for _ in range(length - 1):
            polynomial = [n * c for n, c in enumerate(_product(polynomial, [0, -1, 1]))][1:]
        integrand, divisor = _product(integrand, polynomial), divisor * factorial(length)
    scale = _denominator(sum(runs)) // divisor
    return sum(c * (scale // (n + 1)) for n, c in enumerate(integrand))


def _product(first: list[int], second: list[int]) -> list[int]:
    product = [0] * (len(first) + len(second) - 1)
    for i, a in enumerate(first):
        for j, b in enumerate(second):
            product[i + j] += a * b
    return product


def _even_degrees(odd: dict[Letters, Fraction], depth: int) -> dict[Letters, Fraction]:
    """The even part is tanh(ad(a) / 2) of the odd part.

    That is because the series is exp(ad(a) / 2) of log(exp(a/2) exp(b) exp(a/2)), which is odd.
    A bracket with a on the left only puts the letter a in front of a Lyndon word.
    """
    tanh: dict[int, Fraction] = {}  # derivatives at 0, from cosh · tanh = sinh
    for n in range(1, depth, 2):
        tanh[n] = Fraction(1) - sum(comb(n, k) * value for k, value in tanh.items())
    weights = {n: value / (2**n * factorial(n)) for n, value in tanh.items()}
    even: dict[Letters, Fraction] = {}
    for word, value in odd.items():
        if word != (0,):
            for n in range(1, depth - len(word) + 1, 2):
                longer, term = (0,) * n + word, weights[n] * value
                even[longer] = even[longer] + term if longer in even else term
    return {word: value for word, value in even.items() if value}

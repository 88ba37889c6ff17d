"""Gram entries that are summed over d noises, read as one quadratic form for each sum.

Σ_{i,j} (V_ij y, V_ji y) is read on the numbered words 12 and 21. The first numbers stand for the
letters that both sides share. Higher ones are summed within their side, as in Σ_k V_kk y.
"""

from collections.abc import Iterator, Mapping
from itertools import permutations
from math import factorial

from sympy import Expr, Sum

from ...kernel.words.letters import Letters
from ...stochastic.gram_entries import Gram

_MOST_SHARED = 5


def is_summed_entry(x: Expr) -> bool:
    """Whether it is one entry, each of whose noises is summed from 1 to one bound."""
    if not isinstance(x, Sum) or not isinstance(x.function, Gram):
        return False
    u, v = map(set, x.function.pair)
    is_whole = {limit[1:] for limit in x.limits} == {(1, x.limits[0][2])}
    return is_whole and (u | v) - {0} == set(x.variables) and len(u & v - {0}) <= _MOST_SHARED


def numbered_entries(entry: Gram, weight: Expr) -> Iterator[tuple[int, Letters, Letters, Expr]]:
    """The count of shared letters, two words and their weight, for each way to number them."""
    u, v = entry.pair
    shared = [a for a in dict.fromkeys(u) if a in v and a != 0]
    for order in permutations(shared):
        sides = []
        for word in (u, v):
            numbers = {a: k for k, a in enumerate(dict.fromkeys([0, *order, *word]))}
            sides.append(tuple(numbers[a] for a in word))
        yield len(shared), sides[0], sides[1], weight / factorial(len(shared))


def least_renaming(vector: Mapping[Letters, Expr], shared: int) -> dict[Letters, Expr]:
    """The one form of all the vectors that differ in the numbering of their shared letters."""
    renamed = (
        {
            tuple(order[a - 1] if 0 < a <= shared else a for a in word): x
            for word, x in vector.items()
        }
        for order in permutations(range(1, shared + 1))
    )
    return min(renamed, key=lambda terms: [(word, str(terms[word])) for word in sorted(terms)])

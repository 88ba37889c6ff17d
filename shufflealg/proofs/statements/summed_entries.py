"""Gram entries that are summed over d noises, read as quadratic forms on numbered words.

Σ_{i,j} (V_ij y, V_ji y) is read on the words 12 and 21. The first numbers stand for the letters
that both sides share. Higher ones are summed within their side, as in Σ_k V_kk y. So the whole is
a sum, over the shared letters, of one form for each count of them.
"""

from itertools import permutations
from math import factorial

from sympy import Add, Expr, Sum, expand_mul

from ...kernel.words.letters import Letters
from ...kernel.words.patterns import first_appearances
from ...kernel.words.vectors import add_into
from ...stochastic.gram_entries import Gram

_MOST_SHARED = 5

#: {a count of shared letters: a symmetric matrix}
Forms = dict[int, dict[tuple[Letters, Letters], Expr]]


def numbered_forms(x: Expr) -> tuple[Expr | None, Forms] | None:
    """The bound of the sums, if there are any, and the forms.

    None unless x is linear in Gram entries, whose noises are all numbers or all summed from 1 to
    one bound.
    """
    terms = [term.as_independent(Gram, as_Add=False) for term in Add.make_args(expand_mul(x))]
    bounds = {entry.limits[0][2] for _, entry in terms if _is_summed(entry)}
    others = [entry for _, entry in terms if not _is_summed(entry)]
    if len(bounds) > 1 or not all(isinstance(entry, Gram) for entry in others):
        return None
    if bounds and any(any(word) for entry in others for word in entry.pair):
        return None
    forms: Forms = {}
    for weight, entry in terms:
        is_sum = isinstance(entry, Sum)
        pair = (entry.function if is_sum else entry).pair
        shared = [a for a in dict.fromkeys(pair[0]) if a in pair[1] and a != 0] if is_sum else []
        form, share = forms.setdefault(len(shared), {}), weight / (2 * factorial(len(shared)))
        for order in permutations(shared):
            u, v = (_numbered(word, order) if is_sum else word for word in pair)
            add_into(form, {(u, v): share})
            add_into(form, {(v, u): share})
    return min(bounds, default=None), forms


def _is_summed(x: Expr) -> bool:
    """Whether it is one entry, each of whose noises is summed from 1 to one bound."""
    if not isinstance(x, Sum) or not isinstance(x.function, Gram):
        return False
    u, v = map(set, x.function.pair)
    is_whole = {limit[1:] for limit in x.limits} == {(1, x.limits[0][2])}
    return is_whole and (u | v) - {0} == set(x.variables) and len(u & v - {0}) <= _MOST_SHARED


def _numbered(word: Letters, shared: Letters) -> Letters:
    numbers = first_appearances((*shared, *word))
    return tuple(numbers[a] for a in word)

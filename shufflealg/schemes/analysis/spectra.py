"""Eigenvalues of a rational form, to any number of digits."""

from collections import Counter
from collections.abc import Iterable

import mpmath
from sympy import ZZ, Expr, Float, S
from sympy.polys.matrices import DomainMatrix

from ...algebra.scalars.exact import t
from ...kernel.linear.ldl import blocks
from ...kernel.words.vectors import add_into, without_zeros
from ...proofs.finite.scaling import symmetric
from ...runtime.errors import InvalidValueError
from ...runtime.progress import progress
from ...runtime.size_limits import require
from ...stochastic.moment_matrices import MomentMatrix, listed_words
from ...stochastic.spaces import WordSpace

_GUARD_DIGITS = 10
# A place in the two mpmath matrices takes the memory of this many entries, and more with digits.
_ENTRIES_IN_A_NUMBER = 40


def require_room(space: WordSpace, digits: int) -> None:
    """Refuse before the matrix is built. Its blocks are those of the words' moments."""
    alphabet = space.alphabet
    basis = (word for word in listed_words(space) if word in alphabet._relations.reduce(word))
    _require_blocks(Counter(map(alphabet._driver.block, basis)).values(), digits)


def _require_blocks(sizes: Iterable[int], digits: int) -> None:
    largest = max(sizes, default=0)
    require((_ENTRIES_IN_A_NUMBER + digits // 18) * largest**2, "This spectrum", "entries")


def eigenvalues(form: MomentMatrix, dimension: int, digits: int) -> list[Expr]:
    """At t = 1. The exact rank of each block tells which eigenvalues are zero."""
    scalar, rational = form.factored() or (None, form)
    if scalar is None or scalar.free_symbols - {t}:
        raise InvalidValueError(
            "The spectrum is numerical and needs a rational matrix, up to one factor. Give each "
            "parameter a rational value, or take eigenvals() of excess_matrix."
        )
    scale = (scalar * rational.scale / 2).subs(t, 1).evalf(digits + _GUARD_DIGITS)
    at_unit_step: dict[tuple[int, int], int] = {}
    for layer in rational.layers.values():
        add_into(at_unit_step, layer)
    matrix = symmetric(without_zeros(at_unit_step))
    groups = blocks(matrix)
    _require_blocks(map(len, groups), digits)
    found = []
    for block in progress(groups, "spectrum"):
        rows = [[matrix[i].get(j, 0) for j in block] for i in block]
        found += [Float(scale * value, digits) for value in _non_zero(rows, digits)]
    return sorted(found + [S.Zero] * (dimension - len(found)))


def _non_zero(rows: list[list[int]], digits: int) -> list[Float]:
    rank = DomainMatrix.from_list(rows, ZZ).rank()
    context = mpmath.mp.clone()  # the shared context's precision belongs to the user
    context.dps = digits + 2 * _GUARD_DIGITS
    while True:
        values = sorted(context.eigsy(context.matrix(rows), eigvals_only=True), key=abs)[-rank:]
        # Errors are relative to the largest eigenvalue, so small ones need more digits.
        if abs(values[0] / values[-1]) > context.mpf(10) ** (digits + _GUARD_DIGITS - context.dps):
            return [Float(context.nstr(value, context.dps), context.dps) for value in values]
        context.dps *= 2

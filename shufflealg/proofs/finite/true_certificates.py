"""From the squares of a margin to the certificate of a true inequality."""

from functools import cache

from sympy import S, factor
from sympy.core.relational import Relational

from ...algebra.scalars.coefficients import Scalar, to_scalar
from ...stochastic.spaces import WordSpace
from ..certificates.evidence import Certificate
from ..statements.quadratic_terms import Index, index_order
from .renaming import renamed
from .scaling import Power
from .semidefinite import Margin, Squares


def certificate_of(
    statement: Relational, space: WordSpace | None, margin: Margin, squares: Squares, renames: bool
) -> Certificate | None:
    """With ``renames``, the margin holds one block for all its renamings."""
    if space is None or not space._is_finite:
        return None
    number, scale = factor(squares.scale).as_coeff_Mul()
    number, scale = (-number, -scale) if number < 0 else (number, scale)
    order, powers = cache(index_order), dict[Index, Power]()
    found: list[tuple[Index, Scalar, dict[Index, Scalar]]] = []
    for weight, vector in squares.terms:
        by_index = {margin.form.words[i]: value for i, value in vector.items()}
        for copy in renamed(by_index, space) if renames else [by_index]:
            powers.update(zip(copy, map(margin.powers.__getitem__, vector), strict=True))
            first = min(copy, key=order)
            # The negative has the same square, and reads better if it starts with a plus.
            sign = -1 if isinstance(lead := copy[first], int) and lead < 0 else 1
            signed = {index: sign * value for index, value in copy.items()}
            found.append((first, to_scalar(weight * to_scalar(number)), signed))
    found.sort(key=lambda square: order(square[0]))
    raw = tuple((weight, vector) for _, weight, vector in found)
    return Certificate(statement, space, True, scale if raw else S.One, tuple(powers.items()), raw)

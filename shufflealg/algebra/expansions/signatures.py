"""The signature of a piecewise linear path."""

from collections.abc import Iterable

from sympy import MatrixBase

from ...kernel.lie.exponentials import Exponentials
from ...kernel.words.extents import Extent
from ...kernel.words.vectors import without_zeros
from ...runtime.collector import collection_paused
from ...runtime.errors import InvalidTypeError, InvalidValueError
from ...runtime.size_limits import capped_power, require, term_cost
from ..scalars.arguments import Exact, Grade, as_count
from ..scalars.coefficients import size_of
from ..scalars.exact import as_expression, brief, unrounded
from .field_series import TERMS_PER_COEFFICIENT, Expansion
from .stand_ins import StandIns


@collection_paused()
def signature(points: Iterable[Iterable[Exact] | Exact], depth: Grade) -> Expansion:
    """The iterated integrals of the path that runs straight from each point to the next.

    By Chen's relation it is exp(Δ₁) exp(Δ₂) … under concatenation, where Δₖ = Σ (step k in the
    coordinate i) V_i. See Reutenauer, Free Lie Algebras (1993).

    Parameters
    ----------
    points : list of lists, or Matrix
        One row for each point, with exact and possibly symbolic entries. Column k, counted from
        0, is the letter k + 1.
    depth : int
        The length of the longest word.

    Returns
    -------
    Expansion
        In words. ``.log().in_brackets()`` gives the log-signature.

    Examples
    --------
    >>> from sympy import Symbol
    >>> corner = signature([[0, 0], [1, 0], [1, Symbol("a")]], depth=2)
    >>> corner["12"], corner["21"]
    (a, 0)
    >>> corner.log().in_brackets()
    Expansion({"1": 1, "2": a, "12": a/2}, depth=2, basis="brackets")
    """
    depth, stand_ins = as_count(depth, "The depth"), StandIns()
    rows = [
        [stand_ins.scalar(as_expression(unrounded(x), "a coordinate")) for x in row]
        for row in _rows(points)
    ]
    steps = [
        without_zeros({(k,): b - a for k, (a, b) in enumerate(zip(start, end, strict=True), 1)})
        for start, end in zip(rows, rows[1:], strict=False)
    ]
    moving = len(set().union(*steps))
    # Each length has a word. Only a path that turns often or runs slantwise has all of them.
    is_full = len(steps) > depth or any(len(step) == moving for step in steps)
    count = max(capped_power(moving, depth) if is_full else 0, depth if moving else 0)
    require(term_cost(TERMS_PER_COEFFICIENT * count, depth), f"The signature to depth {depth}")
    words = Exponentials([step for step in steps if step], depth, size_of).in_words()
    terms = stand_ins.restored_terms(words)
    return Expansion._from_terms(terms, Extent.through(depth, "length"), "words")


def _rows(points: object) -> list[list[object]]:
    advice = "Give one row for each point, as in [[0, 0], [1, 2]], or [[0], [1]] on a line."
    rows = points.tolist() if isinstance(points, MatrixBase) else _listed(points)
    listed = [_listed(row) for row in rows or ()]
    if rows is None or None in listed:
        raise InvalidTypeError(f"{brief(points)} is not a list of points. {advice}")
    found = [row for row in listed if row is not None]
    lengths = sorted(set(map(len, found)))
    if lengths in ([], [0]):
        raise InvalidValueError(f"A path needs a point with a coordinate. {advice}")
    if len(lengths) > 1:
        raise InvalidValueError(
            f"Some points have {lengths[0]} coordinates and others {lengths[-1]}. {advice}"
        )
    return found


def _listed(items: object) -> list[object] | None:
    """None for what is not an ordered collection."""
    if isinstance(items, MatrixBase):
        return list(items) if 1 in items.shape else None
    if isinstance(items, str | bytes | dict | set | frozenset) or not isinstance(items, Iterable):
        return None
    return list(items)

"""Guessing the multiples of known relations that are to be taken from a margin."""

from collections import deque
from collections.abc import Iterator, Sequence

from sympy import Dummy, Expr, denom

from ...algebra.scalars.decisions import is_real
from ...stochastic.inner_products import InnerProduct
from ..all_orders.squares import tidy
from ..simplifying.products import combined
from ..statements.claims import Linear
from ..statements.signs import Signs

_MOST_GUESSES = 150

#: The coordinates of a margin, and its relation to 0.
Row = tuple[Linear, str]
#: {the place of a row: its multiple}
Weights = dict[int, Expr]


def less_multiples(
    margin: Linear, rows: Sequence[Row], signs: Signs
) -> Iterator[tuple[Weights, Linear]]:
    """Weights and what they leave, which is no larger than the margin. Few rows come first."""
    waiting, seen = deque([(Weights(), margin)]), set[object]()
    while waiting:
        yield (found := waiting.popleft())
        weights, rest = found
        for place, (row, relation) in enumerate(rows):
            for weight in () if place in weights else dict.fromkeys(_multiples(rest, row)):
                more = weights | {place: weight}
                is_new = len(seen) < _MOST_GUESSES and frozenset(more.items()) not in seen
                if is_new and _may_multiply(weight, relation, signs):
                    seen.add(frozenset(more.items()))
                    waiting.append((more, combined([(rest, 1), (row, -weight)])))


def bound_by(weights: Weights, rows: Sequence[Row], signs: Signs) -> str:
    """How the margin stands to what the weights leave: "==", ">=" or ">"."""
    used = [(rows[place][1], weight) for place, weight in weights.items()]
    if any(relation == ">" and signs.of(weight) == (1, True) for relation, weight in used):
        return ">"
    return "==" if all(relation == "==" for relation, _ in used) else ">="


def _multiples(rest: Linear, row: Linear) -> Iterator[Expr]:
    """Those that remove a coordinate or half of it, or that make a 2 × 2 minor largest."""
    yield from (tidy(rest[key] / row[key] / k) for key in row if key in rest for k in (1, 2))
    weight = Dummy()
    for key in rest | row:
        if isinstance(key, InnerProduct) and key.args[0] != key.args[1]:
            entries = (*(InnerProduct(X, X, key.centered) for X in key.args[:2]), key)
            a, b, c = (rest.get(x, 0) - weight * row.get(x, 0) for x in entries)
            slope = (4 * a * b - c**2).diff(weight)
            if (bend := tidy(slope.diff(weight))) != 0:
                yield tidy(-slope.subs(weight, 0) / bend)


def _may_multiply(weight: Expr, relation: str, signs: Signs) -> bool:
    below = signs.of(denom(weight))
    if not (is_real(weight) and below is not None and below[1]):
        return False
    return relation == "==" or (signs.of(weight) or (-1,))[0] > 0

"""E[J_u J_v] at t = 1, between two lists of words of any weights."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from ..kernel.letters import Letters
from ..kernel.moment_table import unit_moments
from ..runtime.progress import progress
from ..runtime.size_limits import require


def moment_rows(
    left: Sequence[Letters], right: Sequence[Letters]
) -> Iterator[tuple[Letters, dict[Letters, Fraction]]]:
    """Each u on the left, with its non-zero moments against the words on the right."""
    if not left or not right:
        return
    require(len(left) * len(right), "The second moments of this step", "entries")
    rows = unit_moments([{u: 1} for u in left], [{v: 1} for v in right])
    for u, row in progress(zip(left, rows, strict=True), "moments", len(left)):
        yield u, {right[place]: value for place, value in row.items()}

"""E[J_u J_v] at t = 1, between two lists of words of any weights."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from ..kernel.letters import Letters, weight
from ..kernel.moment_table import second_moments
from ..kernel.moments import moment_denominator
from ..kernel.progress import progress
from ..kernel.size_limits import require


def moment_rows(
    left: Sequence[Letters], right: Sequence[Letters]
) -> Iterator[tuple[Letters, dict[Letters, Fraction]]]:
    """Each u on the left, with its non-zero moments against the words on the right."""
    if not left or not right:
        return
    require(len(left) * len(right), "The second moments of this step", "entries")
    weights = [weight(v) for v in right]
    rows = second_moments([{u: 1} for u in left], [{v: 1} for v in right])
    for u, row in progress(zip(left, rows, strict=True), "moments", len(left)):
        own = weight(u)
        yield (
            u,
            {
                right[place]: Fraction(value, moment_denominator((own + weights[place]) // 2))
                for place, value in row.items()
            },
        )

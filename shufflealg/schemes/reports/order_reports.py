"""Why the order of a scheme stops where it does."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from sympy import Expr, Rational

from ...algebra.words.word import Word
from ...printing.parts import Field, Part
from ...printing.reports import PrintedReport
from ...printing.texts import Text, listed
from ..analysis.stops import Stop
from ..series.differentials import shown_index
from ..series.zeros import within

_LONGEST_DENOMINATOR = 10**7


@dataclass(frozen=True, repr=False)
class OrderReport(PrintedReport):
    """An order, with the first word or tree on which the scheme fails.

    ``indices`` holds that word or tree, or for a weak order the several whose product fails.
    ``mean`` is the mean of the exact coefficient minus the scheme's. ``variance`` is the variance
    of that difference, or None if the mean alone stops the order. An exact scheme has no indices.
    ``tolerance`` is that of a rounded scheme, if the order rests on it.
    """

    kind: str
    order: Expr
    indices: tuple[Expr, ...] = ()
    mean: Expr | None = None
    variance: Expr | None = None
    tolerance: Expr | None = None

    @classmethod
    def of(cls, kind: str, stop: Stop) -> "OrderReport":
        allowed = stop.series and stop.series.tolerance
        tolerance = allowed.size if allowed and allowed.is_used else None
        if stop.failure is None:
            return cls(kind, stop.order, tolerance=tolerance)
        show = Word._from_letters if stop.series is None else partial(shown_index, stop.series)
        indices = tuple(map(show, stop.failure.keys))
        return cls(kind, stop.order, indices, *stop.failure.moments(), tolerance)

    def _display_parts(self) -> Sequence[Part]:
        remarks = [Text("This rests on %s.", within(self.tolerance))] if self.tolerance else []
        if not self.indices:
            exact = Text("The scheme is exact, so its %s order is %s.", self.kind, self.order)
            return [exact, *remarks]
        what = "coefficient" if len(self.indices) == 1 else "product of the coefficients"
        moments = {"mean": self.mean, "variance": self.variance}
        return [
            Text("The %s order is %s. ", self.kind, self.order)
            + Text("It stops at the %s of %s, whose error has", what, listed(self.indices)),
            *(Field(name, readable(x)) for name, x in moments.items() if x is not None),
            *remarks,
        ]


def readable(defect: Expr) -> Expr:
    """A fraction that only rounded coefficients would give is shown by three digits."""
    long = [x for x in defect.atoms(Rational) if x.q > _LONGEST_DENOMINATOR]
    return defect.xreplace({x: x.evalf(3) for x in long})

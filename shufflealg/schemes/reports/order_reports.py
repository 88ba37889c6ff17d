"""Why the order of a scheme stops where it does."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from sympy import Expr

from ...algebra.words.word import Word
from ...printing.parts import Field, Part
from ...printing.reports import PrintedReport
from ...printing.texts import Text, listed
from ..analysis.orders import Stop
from ..series.differentials import shown_index


@dataclass(frozen=True, repr=False)
class OrderReport(PrintedReport):
    """An order, with the first word or tree on which the scheme fails.

    ``indices`` holds that word or tree, or for a weak order the several whose product fails.
    ``mean`` is the mean of the exact coefficient minus the scheme's. ``variance`` is the variance
    of that difference, or None if the mean alone stops the order. An exact scheme has no indices.
    """

    kind: str
    order: Expr
    indices: tuple[Expr, ...] = ()
    mean: Expr | None = None
    variance: Expr | None = None

    @classmethod
    def of(cls, kind: str, stop: Stop) -> "OrderReport":
        if stop.failure is None:
            return cls(kind, stop.order)
        show = Word.from_letters if stop.series is None else partial(shown_index, stop.series)
        return cls(kind, stop.order, tuple(map(show, stop.failure.keys)), *stop.failure.moments())

    def _display_parts(self) -> Sequence[Part]:
        if not self.indices:
            return [Text("The scheme is exact, so its %s order is %s.", self.kind, self.order)]
        what = "coefficient" if len(self.indices) == 1 else "product of the coefficients"
        parts: list[Part] = [
            Text("The %s order is %s. ", self.kind, self.order)
            + Text("It stops at the %s of %s, whose error has", what, listed(self.indices)),
            Field("mean", self.mean),
        ]
        return parts if self.variance is None else [*parts, Field("variance", self.variance)]

"""How a result reaches a notebook with no set-up.

Line breaking lives in ``export``, which knows the packages that define the results. So it hands
its typesetter down to this base class when it is imported.
"""

from collections.abc import Sequence
from typing import ClassVar, Protocol

from sympy import Basic, Matrix, MatrixBase
from sympy.printing.defaults import Printable
from sympy.printing.printer import Printer

from ..runtime.layers import load_every_layer


class Typesetter(Protocol):
    def for_notebook(self, item: object) -> str:
        """One or more formulas, between dollar signs."""

    def one_formula(self, item: object) -> str:
        """LaTeX for use inside mathematics."""


def latex_is_wanted() -> bool:
    """It is not after ``init_printing(use_latex=False)``."""
    return Printable._repr_latex_ is not Printable._repr_disabled


class Shown:
    """A result of this package, which a front end shows as mathematics."""

    __slots__ = ()
    _typesetter: ClassVar[Typesetter]

    def _repr_latex_(self) -> str | None:
        load_every_layer()
        return Shown._typesetter.for_notebook(self) if latex_is_wanted() else None

    def _as_one_formula(self) -> str:
        load_every_layer()
        return Shown._typesetter.one_formula(self)


class ShownMatrix(Shown):
    """Goes before one of SymPy's matrices among the bases of a class."""

    def _shown_entries(self) -> MatrixBase:
        """What stands in each place, if the matrix is set as a matrix."""
        return self

    def _row_names(self) -> Sequence[Basic]:
        """What the entries of a column belong to, if that is known."""
        return ()

    def _sympyrepr(self, printer: Printer) -> str:
        return str(printer.doprint(Matrix(self)))


class ResultMatrix(ShownMatrix, Matrix):
    """A Matrix of which a notebook shows a corner, if it is large."""

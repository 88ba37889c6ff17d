"""How a result reaches a notebook with no set-up.

Line breaking lives in ``export``, which knows the packages that define the results. It stands
above them, and is loaded when the first result is shown.
"""

from collections.abc import Sequence
from importlib import import_module
from typing import Any

from sympy import Basic, Matrix, MatrixBase
from sympy.printing.defaults import Printable
from sympy.printing.printer import Printer


def _notebook() -> Any:
    return import_module("..export.notebook", __package__)


def latex_is_wanted() -> bool:
    """It is not after ``init_printing(use_latex=False)``."""
    return Printable._repr_latex_ is not Printable._repr_disabled


class Shown:
    """A result of this package, which a front end shows as mathematics."""

    __slots__ = ()

    def _repr_latex_(self) -> str | None:
        return str(_notebook().for_notebook(self)) if latex_is_wanted() else None

    def _as_one_formula(self) -> str:
        return str(_notebook().one_formula(self))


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

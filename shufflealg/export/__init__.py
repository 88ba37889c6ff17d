"""Equations, tables and documents in LaTeX, and display in notebooks."""

from ..printing.front_ends import typeset_with
from .entry_points import to_latex, write_latex
from .ipython import install
from .notebook import NotebookTypesetter
from .star_series import series_in_J

__all__ = ["series_in_J", "to_latex", "write_latex"]

typeset_with(NotebookTypesetter())
install()

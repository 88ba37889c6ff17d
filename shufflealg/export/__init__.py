"""Equations, tables and documents in LaTeX, and display in notebooks."""

from .documents import write_latex
from .manuscript import to_latex
from .notebook import install as _install_display
from .star_series import series_in_J

__all__ = ["series_in_J", "to_latex", "write_latex"]

_install_display()

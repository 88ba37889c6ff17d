"""Equations, tables and documents in LaTeX, and display in notebooks."""

import sys

from .entry_points import to_latex, write_latex
from .star_series import series_in_J

__all__ = ["series_in_J", "to_latex", "write_latex"]

if "IPython" in sys.modules:
    from .notebook import install

    install()

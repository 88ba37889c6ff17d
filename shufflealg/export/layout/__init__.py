"""Widths, line breaks and alignment of formulas."""

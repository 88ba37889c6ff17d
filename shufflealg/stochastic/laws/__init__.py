"""The one reader of ``sympy.stats`` variables, which checks their laws."""

from .draws import (
    described_draws,
    draw_moment,
    draw_parameters,
    draws_at,
    draws_in,
    listed_values,
    mean_over_draws,
    random_symbols,
    sorted_draws,
)

__all__ = [
    "described_draws", "draw_moment", "draw_parameters", "draws_at", "draws_in", "listed_values",
    "mean_over_draws", "random_symbols", "sorted_draws",
]  # fmt: skip

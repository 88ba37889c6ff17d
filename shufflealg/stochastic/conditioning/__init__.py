"""Conditional expectations."""

from .shifted_paths import conditional_expectation, mean_given

__all__ = ["conditional_expectation", "mean_given"]

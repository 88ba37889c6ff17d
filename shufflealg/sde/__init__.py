"""Concrete equations: explicit steps, exact errors and simulation."""

__all__: list[str] = []

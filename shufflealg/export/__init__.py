"""LaTeX for manuscripts, and display in notebooks."""

__all__: list[str] = []

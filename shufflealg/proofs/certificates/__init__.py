"""Evidence that can be saved, and checked without the search that found it."""

from .evidence import Certificate  # released pickles look for it here

__all__ = ["Certificate"]

"""The orders of a scheme on one equation."""

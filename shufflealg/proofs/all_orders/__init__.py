"""Deriving a statement for every length, by rules."""

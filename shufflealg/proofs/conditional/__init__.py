"""Statements with hypotheses, and those that are not linear in their inner products."""

"""Means of iterated integrals and of their products."""

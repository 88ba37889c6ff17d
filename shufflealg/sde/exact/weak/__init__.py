"""Means of functions of the state: weak errors, stationary moments and invariant measures."""

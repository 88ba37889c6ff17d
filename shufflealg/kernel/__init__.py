"""Algorithms on tuples, dicts and integers. Nothing here knows SymPy."""

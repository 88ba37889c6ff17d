"""Vector fields evaluated in floats, on many paths at once."""

"""Orders, conditions, leading errors and comparisons, read from a scheme's series."""

"""Words as SymPy objects, and their products."""

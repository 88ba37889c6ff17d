"""Exact factorisations of symmetric matrices, and vectors that refute them."""

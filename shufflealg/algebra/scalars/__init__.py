"""Exact coefficients: reading them, computing with them, and deciding zero and sign."""

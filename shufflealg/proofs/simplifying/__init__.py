"""Shorter forms of maps and of inner products, found by the rules for all orders."""

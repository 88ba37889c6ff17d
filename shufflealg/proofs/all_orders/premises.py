"""Moved to proofs/premises.py."""

from ..premises import divisors

__all__ = ["divisors"]

"""Deciding a statement on listed words, by computing both sides."""

"""Errors, size limits, caches, progress, executors and files. No mathematics lives here."""

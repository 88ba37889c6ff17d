"""The ways to write a scheme, one to a file."""

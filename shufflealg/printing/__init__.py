"""How symbols are spelled in Python, in pretty text and in LaTeX."""

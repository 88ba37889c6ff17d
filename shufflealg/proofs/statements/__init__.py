"""Reading a statement: what it claims, what it assumes, and its values on listed words."""

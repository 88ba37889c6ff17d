"""The vector fields of an equation, and their derivatives."""

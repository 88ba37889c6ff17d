"""One step of a scheme on one equation: grade by grade, and as a formula."""

"""Series in the vector fields, cut at a grade."""

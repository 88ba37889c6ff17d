"""What every kind of scheme becomes: coefficients on words or trees, and their moments."""

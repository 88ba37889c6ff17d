"""Words and trees as tuples, their sums as dicts, and the products of those."""

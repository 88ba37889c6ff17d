"""The former names of ``series.differentials``."""

from ..series.differentials import Tree as Differential
from ..series.differentials import TreeGram, gram_entries_sum, shown_index

CALCULUS_NAMES = {"ito": "Itô", "stratonovich": "Stratonovich"}
Differential.tree = property(lambda self: self._tree)
Differential.of = lambda tree, is_numbered, c: Differential._of(tree, is_numbered, c == "ito")
__all__ = ["Differential", "TreeGram", "gram_entries_sum", "shown_index"]

"""``srepr`` in the names that the package exports, so that it can be read back with them."""

from typing import Any

from .spelling import Spelled, Speller


class ReprSpeller(Speller):
    """Python's spelling, with every Symbol and number constructed in full."""

    def __init__(self, printer: Any) -> None:
        super().__init__(printer, "python")

    def show(self, item: Any) -> str:
        if isinstance(item, Spelled) and not hasattr(item, "_flat"):
            return item.spell(self)
        return str(self.printer._print(item))


class Rebuildable(Spelled):
    """Gives ``srepr`` to a class whose constructor is not public."""

    __slots__ = ()

    def _sympyrepr(self, printer: Any) -> str:
        return self.spell(ReprSpeller(printer))

"""``srepr`` in the names that the package exports, so that it can be read back with them."""

from sympy.printing.printer import Printer

from .spelling import Spelled, Speller
from .summands import WordIndexed


class ReprSpeller(Speller):
    """Python's spelling, with every Symbol and number constructed in full."""

    def __init__(self, printer: Printer) -> None:
        super().__init__(printer, "python")

    def show(self, item: object) -> str:
        if isinstance(item, Spelled) and not isinstance(item, WordIndexed):
            return item._spell(self)
        return str(self.printer._print(item))


class Rebuildable(Spelled):
    """Gives ``srepr`` to a class whose constructor is not public."""

    __slots__ = ()

    def _sympyrepr(self, printer: Printer) -> str:
        return self._spell(ReprSpeller(printer))

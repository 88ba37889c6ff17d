"""The base of immutable objects that are no SymPy expressions."""

from .reprs import Rebuildable
from .typed_bases import TypedPrintable


class PrintedValue(Rebuildable, TypedPrintable):
    """An immutable object that is equal to, pickles as and prints as its constructor call."""

    def _constructor_arguments(self) -> tuple[object, ...]:
        raise NotImplementedError

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, PrintedValue)
            and type(other) is type(self)
            and self._constructor_arguments() == other._constructor_arguments()
        )

    def __hash__(self) -> int:
        return hash(self._constructor_arguments())

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), self._constructor_arguments()

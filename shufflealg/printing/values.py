"""The base of immutable objects that are no SymPy expressions."""

from typing import Any

from sympy.core._print_helpers import Printable

from .reprs import Rebuildable


class PrintedValue(Rebuildable, Printable):
    """An immutable object that is equal to, pickles as and prints as its constructor call."""

    def constructor_arguments(self) -> tuple[Any, ...]:
        raise NotImplementedError

    def __eq__(self, other: Any) -> bool:
        return (
            type(other) is type(self)
            and self.constructor_arguments() == other.constructor_arguments()
        )

    def __hash__(self) -> int:
        return hash(self.constructor_arguments())

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self.constructor_arguments()

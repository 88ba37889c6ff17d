"""Sums and products that are displayed in another arrangement, such as a sum of squares.

The value and its ``str`` stay what they are. The arrangement is worked out when it is shown.
"""

from collections.abc import Callable
from typing import Any, ClassVar

from sympy import Add, Basic, Expr, Mul, Piecewise
from sympy.printing.pretty.stringpict import prettyForm
from sympy.printing.printer import Printer

from ...printing.front_ends import Shown
from ...printing.sympy_internals import PartsInPlainClass, same_terms, uses_unicode
from .long_sums import printable

#: Gives an equal expression for display. It must be fit to pickle.
Arrangement = Callable[[Expr], Expr]


def arranged(value: Any, arrangement: Arrangement) -> Any:
    """The same value, in a class that displays it so."""
    if isinstance(value, Piecewise):
        return Piecewise(*((arranged(x, arrangement), case) for x, case in value.args))
    if not isinstance(value, Add | Mul):
        return value
    marked = same_terms(_ArrangedSum if value.is_Add else _ArrangedProduct, value)
    marked._arrangement = arrangement
    return marked


def _staying_arranged(name: str) -> Callable[..., Any]:
    def method(self: "Arranged", *arguments: Any, **options: Any) -> Any:
        return arranged(getattr(self._plain(), name)(*arguments, **options), self._arrangement)

    method.__doc__ = getattr(Expr, name).__doc__
    return method


class Arranged(PartsInPlainClass, Shown):
    """Equals, hashes and sorts as the Add or Mul that it is."""

    _arrangement: Arrangement
    func: ClassVar[Any]
    args: tuple[Expr, ...]

    def __new__(cls, *args: Any, **options: Any) -> Any:
        return cls.func(*args, **options)

    def _plain(self) -> Expr:
        return printable(same_terms(self.func, self))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Basic) and (other.func, other.args) == (self.func, self.args)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = Basic.__hash__

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return arranged, (self._plain(), self._arrangement)

    __mul__, __rmul__, __truediv__, doit, expand, subs, xreplace = map(
        _staying_arranged,
        ["__mul__", "__rmul__", "__truediv__", "doit", "expand", "subs", "xreplace"],
    )

    def _sympystr(self, printer: Printer) -> str:
        return str(printer._print(self._plain()))

    def _latex(self, printer: Printer) -> str:
        if not printer._settings.get("budget"):  # sympy.latex asks
            return self._as_one_formula()
        return str(printer._print(self._arrangement(self._plain())))

    def _pretty(self, printer: Printer) -> prettyForm:
        plain = self._plain()
        return printer._print(self._arrangement(plain) if uses_unicode(printer) else plain)


class _ArrangedSum(Arranged, Add):
    func = Add

    def as_ordered_terms(self, *arguments: Any, **options: Any) -> Any:
        return self._plain().as_ordered_terms(*arguments, **options)


class _ArrangedProduct(Arranged, Mul):
    func = Mul


# SymPy hashes and sorts by the name of the class.
_ArrangedSum.__name__, _ArrangedProduct.__name__ = "Add", "Mul"

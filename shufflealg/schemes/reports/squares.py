"""A mean-square error as papers write it: a sum of squared norms, such as t³‖[V₀, V₁]y‖²/12.

Its value stays the sum of Gram entries. The squares are worked out from that when it is shown.
"""

from collections.abc import Callable
from typing import Any

from sympy import Add, Basic, Expr, Mul
from sympy.printing.pretty.stringpict import prettyForm
from sympy.printing.printer import Printer

from ...algebra.words.long_sums import LongSum
from ...printing.front_ends import Shown
from ...printing.sympy_internals import same_terms, uses_unicode
from ...proofs.certificates.statement_json import saved_through
from ...stochastic.alphabets import Alphabet
from ...stochastic.gram_entries import Gram
from .norms import in_norms


def shown_as_squares(error: Any, alphabet: Alphabet) -> Any:
    """The same value, in a class that displays it as squares. ``str`` still lists the entries."""
    if not isinstance(error, Add | Mul) or not error.has(Gram):
        return error
    marked = same_terms(_SumOfEntries if error.is_Add else _OneEntry, error)
    marked._relations = alphabet
    return marked


def _staying_squares(name: str) -> Callable[..., Any]:
    def method(self: "_Squares", *arguments: Any, **options: Any) -> Any:
        result = getattr(self._plain(), name)(*arguments, **options)
        return shown_as_squares(result, self._relations)

    method.__doc__ = getattr(Expr, name).__doc__
    return method


class _Squares(Shown):
    """Equals, hashes and sorts as the Add or Mul that it is."""

    #: Says which sums of words are equal to brackets.
    _relations: Alphabet
    func: Any
    args: tuple[Expr, ...]

    def _plain(self) -> Expr:
        return same_terms(self.func, self)

    def _new_rawargs(self, *args: Any, **options: Any) -> Any:
        """SymPy builds the parts of a sum or product in the class of the whole."""
        return self._plain()._new_rawargs(*args, **options)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Basic) and (other.func, other.args) == (self.func, self.args)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = Basic.__hash__

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return shown_as_squares, (self._plain(), self._relations)

    __mul__, __rmul__, __truediv__, doit, expand, subs, xreplace = map(
        _staying_squares,
        ["__mul__", "__rmul__", "__truediv__", "doit", "expand", "subs", "xreplace"],
    )

    def _latex(self, printer: Printer) -> str:
        if not printer._settings.get("budget"):  # sympy.latex asks
            return self._as_one_formula()
        return str(printer._print(in_norms(self._plain(), self._relations)))

    def _pretty(self, printer: Printer) -> prettyForm:
        plain = self._plain()
        return printer._print(in_norms(plain, self._relations) if uses_unicode(printer) else plain)


class _SumOfEntries(_Squares, LongSum):
    pass


class _OneEntry(_Squares, Mul):
    func = Mul

    def __new__(cls, *factors: Any, **options: Any) -> Any:
        return Mul(*factors, **options)


# SymPy hashes and sorts by the name of the class.
_SumOfEntries.__name__, _OneEntry.__name__ = "Add", "Mul"
saved_through(lambda node: node._plain() if isinstance(node, _Squares) else None)

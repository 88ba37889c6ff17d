"""A mean or a weak error as papers write it: (aa′/2 + b²a″/4) φ′ + …, with primes."""

from functools import partial

from sympy import Add, Derivative, Expr, S, Subs
from sympy.core.function import AppliedUndef, UndefinedFunction
from sympy.printing.pretty.stringpict import prettyForm
from sympy.printing.printer import Printer

from ..algebra.words.arranged_sums import arranged
from ..printing.spelling import Spelled, Speller
from ..printing.sympy_internals import unsorted_product


def with_primes(result: Expr, observable: Expr | None = None) -> Expr:
    """The same value, which a notebook then shows as ``to_latex`` does.

    The unknown functions of the observable come last in each term, and order the terms.
    """
    if not isinstance(result, Expr) or not result.has(AppliedUndef):
        return result
    calls = () if observable is None else observable.atoms(AppliedUndef)
    return arranged(result, partial(_observed_last, frozenset(call.func for call in calls)))


def _observed_last(functions: frozenset[UndefinedFunction], expr: Expr) -> Expr:
    if expr.is_Add or expr.is_Mul:
        parts = [_observed_last(functions, arg) for arg in expr.args]
        return Add(*parts, evaluate=False) if expr.is_Add else unsorted_product(parts)
    call = expr
    while isinstance(call, Derivative | Subs):
        call = call.expr
    if call.func not in functions:
        return expr
    derivative = expr.expr if isinstance(expr, Subs) else expr
    return _Observed(S(getattr(derivative, "derivative_count", 0)), expr)


class _Observed(Spelled, Expr):
    """The args are the order of a derivative, which places it, and the derivative."""

    is_commutative = True
    is_number = False

    def _spell(self, speller: Speller) -> str:
        return speller.show(self.args[1])

    def _pretty(self, printer: Printer) -> prettyForm:
        return printer._print(self.args[1])

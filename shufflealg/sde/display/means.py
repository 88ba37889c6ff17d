"""A mean or a weak error as papers write it: (aa′/2 + b²a″/4) φ′ + …, with primes."""

from functools import partial
from itertools import chain, product

from sympy import Add, Derivative, Expr, Mul, S, Subs
from sympy.core.function import AppliedUndef, UndefinedFunction
from sympy.printing.pretty.stringpict import prettyForm
from sympy.printing.printer import Printer

from ...algebra.scalars.exact import t
from ...algebra.words.arranged_sums import arranged
from ...printing.spelling import Spelled, Speller


def with_primes(result: Expr, observable: Expr | None = None) -> Expr:
    """The same value, which a notebook then shows as ``to_latex`` does.

    The unknown functions of the observable come last in each term, and order the terms.
    """
    if not isinstance(result, Expr) or not result.has(AppliedUndef):
        return result
    calls = () if observable is None else observable.atoms(AppliedUndef)
    return arranged(result, partial(_observed_last, frozenset(call.func for call in calls)))


def _observed_last(functions: frozenset[UndefinedFunction], expr: Expr) -> Expr:
    if not expr.has(*functions):
        return expr
    terms = []
    for factors in _distributed(expr, functions):
        powers = (x.as_base_exp() for x in factors)
        grade = 2 * Add(*(k for base, k in powers if base == t and k.is_Rational))
        terms.append(Mul(*(_marked(x, functions, grade) for x in factors)))
    return Add(*terms, evaluate=False)


def _distributed(expr: Expr, functions: frozenset[UndefinedFunction]) -> list[list[Expr]]:
    """The factors of each term, once the brackets that hold the functions are opened."""
    if not (expr.is_Add or expr.is_Mul) or not expr.has(*functions):
        return [list(Mul.make_args(expr))]
    parts = [_distributed(arg, functions) for arg in expr.args]
    return list(chain(*parts)) if expr.is_Add else [list(chain(*x)) for x in product(*parts)]


def _marked(factor: Expr, functions: frozenset[UndefinedFunction], grade: Expr) -> Expr:
    derivative = factor.expr if isinstance(factor, Subs) else factor
    is_derivative = isinstance(derivative, Derivative)
    if (derivative.expr if is_derivative else factor).func not in functions:
        return factor
    return _Observed(S(derivative.derivative_count if is_derivative else 0), factor, grade)


class _Observed(Spelled, Expr):
    """The args are the order of a derivative, the derivative, and twice its term's power of t."""

    is_commutative = True
    is_number = False

    @property
    def _grade_in_sums(self) -> int:
        return int(self.args[2])

    def _spell(self, speller: Speller) -> str:
        return speller.show(self.args[1])

    def _pretty(self, printer: Printer) -> prettyForm:
        return printer._print(self.args[1])

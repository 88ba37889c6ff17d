"""Unknown functions in LaTeX: a for a(y), and a′ for its derivative."""

import re
from collections.abc import Iterable, Mapping

from sympy import Basic, Derivative, Dummy, Expr, Subs, Symbol, Tuple
from sympy.core.function import AppliedUndef

from ..printing.names import symbol_name
from ..printing.spelling import BRACKETS, Speller
from .style import Style

_MOST_PRIMES = 3


def bracketed(latex: str) -> str:
    return BRACKETS.latex % latex


def is_one_sign(latex: str) -> bool:
    """Whether a power of it needs no bracket, as x₁ does not and ΔW does."""
    outside = re.sub(r"_\{[^{}]*\}", "", latex)
    return not re.search(r"[\^' ]|^\\Delta.", outside)


class FunctionNotation:
    """``bare`` holds the applied functions that are written without their arguments."""

    def __init__(self, speller: Speller, style: Style) -> None:
        self._speller, self._names = speller, style.names
        self._uses_primes = style.derivatives == "primes"
        self.bare: set[Basic] = set()

    def drop_arguments(self, formulas: Iterable[object], always: bool = False) -> None:
        """Write a for a(y) beside derivatives, if a stands for nothing else in these formulas."""
        whole = Tuple(*(x for x in formulas if isinstance(x, Basic)))
        calls = whole.atoms(AppliedUndef)
        if not calls or not self._uses_primes:
            return
        names = [x.name for x in (*calls, *whole.atoms(Symbol))]
        bound = {x for node in whole.atoms(Subs) for x in node.variables}
        bound |= whole.atoms(Symbol) - whole.free_symbols
        if always or whole.has(Derivative):
            self.bare = {
                call
                for call in calls
                if _is_of_symbols(call)
                and names.count(call.name) == 1
                and not call.has(Dummy, *bound)
            }

    def _function_name(self, call: Expr) -> str:
        name = self._names.get(call.func) or symbol_name(call.func.__name__)
        return rf"\operatorname{{{name}}}" if re.fullmatch(r"[A-Za-z]{2,}", name) else name

    def _arguments(self, call: Expr, point: Mapping[Expr, Expr]) -> str:
        if call in self.bare:
            return ""
        arguments = [point.get(x, x) for x in call.args]
        latex = ", ".join(map(self._speller.show, arguments))
        # Brackets that can grow would stand apart from the name.
        return (
            f"({latex})"
            if all(x.is_Symbol or x.is_Integer for x in arguments)
            else bracketed(latex)
        )

    def call(self, call: Expr, exp: str | None) -> str:
        name, arguments = self._function_name(call), self._arguments(call, {})
        if exp is None:
            return name + arguments
        return (
            f"{name + arguments if arguments or is_one_sign(name) else bracketed(name)}^{{{exp}}}"
        )

    def has_primes(self, expr: Expr) -> bool:
        """Whether it is a derivative that is written as one factor."""
        if isinstance(expr, Subs):
            expr = expr.expr
        return (
            isinstance(expr, Derivative)
            and self._uses_primes
            and _is_of_symbols(expr.expr)
            and all(x in expr.expr.args for x, _ in expr.variable_count)
        )

    def primed(self, derivative: Derivative | Subs) -> str:
        point = {}
        if isinstance(derivative, Subs):
            point = dict(zip(derivative.variables, derivative.point, strict=True))
            derivative = derivative.expr
        call = derivative.expr
        name, arguments = self._function_name(call), self._arguments(call, point)
        if len(call.args) == 1:
            order = derivative.derivative_count
            is_low = order.is_Integer and order <= _MOST_PRIMES
            primes = "'" * order if is_low else f"^{{({self._speller.show(order)})}}"
            return (name if is_one_sign(name) else bracketed(name)) + primes + arguments
        signs = ""
        for x, order in derivative.variable_count:
            # At a point, an argument has only its place to go by.
            index = call.args.index(x) + 1 if point else self._speller.own_name(x)
            signs += rf"\partial_{{{index}}}" + (
                "" if order == 1 else f"^{{{self._speller.show(order)}}}"
            )
        return f"{signs} {name}{arguments}"


def _is_of_symbols(call: Basic) -> bool:
    """Whether it is an unknown function of different Symbols."""
    is_plain = isinstance(call, AppliedUndef) and all(x.is_Symbol for x in call.args)
    return is_plain and len(set(call.args)) == len(call.args) > 0

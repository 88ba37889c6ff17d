"""The LaTeX of names, numbers, unknown functions and containers."""

import re
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

from sympy import Basic, Derivative, Dummy, Expr, S, Subs, Symbol, Tuple
from sympy.core.function import AppliedUndef
from sympy.core.symbol import Str
from sympy.printing.latex import LatexPrinter

from ..printing.budget import Budget
from ..printing.escapes import math_name
from ..printing.names import symbol_name
from ..printing.spelling import BRACKETS, Speller
from .style import Style

_MOST_PRIMES = 3
_DIGITS_IN_A_GROUP = 30


def bracketed(latex: str) -> str:
    return BRACKETS.latex % latex


def is_one_sign(latex: str) -> bool:
    """Whether a power of it needs no bracket, as x₁ does not and ΔW does."""
    outside = re.sub(r"_\{[^{}]*\}", "", latex)
    return not re.search(r"[\^' ]|^\\Delta.", outside)


class SymbolPrinter(LatexPrinter):
    """Users' names are shown and never obeyed, and a′ stands for the derivative of a(y)."""

    # SymPy's global settings are left out, so that init_printing cannot change an export.
    _global_settings: dict[str, Any] = {}

    def __init__(self, style: Style, budget: Budget | None = None) -> None:
        super().__init__()
        self.style, self.budget, self.speller = style, budget or Budget(), Speller(self, "latex")
        self._settings.update(style.printer_settings(), budget=self.budget)
        #: The LaTeX of symbols and functions that are not written by their own names.
        self.stand_ins: dict[object, str] = dict(style.names)
        #: Applied functions that are written without their arguments.
        self.bare: set[Basic] = set()

    def show(self, item: object) -> str:
        return str(self._print(item))

    def _print(self, expr: object, **options: object) -> str:
        if isinstance(expr, Real) and not isinstance(expr, Basic | bool):
            expr = S(expr)
        if self.stand_ins and isinstance(expr, Basic) and expr in self.stand_ins:
            latex = self.stand_ins[expr]
            return f"{bracketed(latex)}^{{{options['exp']}}}" if options.get("exp") else latex
        return str(super()._print(expr, **options))

    def drop_arguments(self, formulas: Iterable[object], always: bool = False) -> None:
        """Write a for a(y) beside derivatives, if a stands for nothing else in these formulas."""
        whole = Tuple(*(x for x in formulas if isinstance(x, Basic)))
        calls = whole.atoms(AppliedUndef)
        if not calls or self.style.derivatives == "leibniz":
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

    def _deal_with_super_sub(self, string: str, style: str = "plain") -> str:
        return symbol_name(string)

    def _function_name(self, call: Expr) -> str:
        name = self.stand_ins.get(call.func) or symbol_name(call.func.__name__)
        return rf"\operatorname{{{name}}}" if re.fullmatch(r"[A-Za-z]{2,}", name) else name

    def _arguments(self, call: Expr, point: Mapping[Expr, Expr]) -> str:
        if call in self.bare:
            return ""
        arguments = [point.get(x, x) for x in call.args]
        latex = ", ".join(map(self.show, arguments))
        # Brackets that can grow would stand apart from the name.
        return (
            f"({latex})"
            if all(x.is_Symbol or x.is_Integer for x in arguments)
            else bracketed(latex)
        )

    def _print_AppliedUndef(self, call: Expr, exp: str | None = None) -> str:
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
            and self.style.derivatives == "primes"
            and _is_of_symbols(expr.expr)
            and all(x in expr.expr.args for x, _ in expr.variable_count)
        )

    def _print_Derivative(self, expr: Derivative) -> str:
        return self._primed(expr, {}) if self.has_primes(expr) else super()._print_Derivative(expr)

    def _print_Subs(self, expr: Subs) -> str:
        if not self.has_primes(expr):
            return str(super()._print_Subs(expr))
        return self._primed(expr.expr, dict(zip(expr.variables, expr.point, strict=True)))

    def _primed(self, derivative: Derivative, point: Mapping[Expr, Expr]) -> str:
        call = derivative.expr
        name, arguments = self._function_name(call), self._arguments(call, point)
        if len(call.args) == 1:
            order = derivative.derivative_count
            is_low = order.is_Integer and order <= _MOST_PRIMES
            primes = "'" * order if is_low else f"^{{({self.show(order)})}}"
            return (name if is_one_sign(name) else bracketed(name)) + primes + arguments
        signs = ""
        for x, order in derivative.variable_count:
            # At a point, an argument has only its place to go by.
            index = call.args.index(x) + 1 if point else self.speller.own_name(x)
            signs += rf"\partial_{{{index}}}" + ("" if order == 1 else f"^{{{self.show(order)}}}")
        return f"{signs} {name}{arguments}"

    def digits(self, number: int) -> str:
        """A long number may break between groups of digits."""
        text = self.budget.digits(number, r"\cdots\text{(%s)}\cdots ")
        if self.budget.is_limited or len(text) <= 2 * _DIGITS_IN_A_GROUP:
            return text
        return r"\allowbreak ".join(re.findall(rf"\d{{1,{_DIGITS_IN_A_GROUP}}}", text))

    def _print_str(self, text: str) -> str:
        return math_name(text) if text else r"\text{''}"

    def _print_Str(self, text: Str) -> str:
        return self._print_str(text.name)

    def _print_list(self, items: Sequence[object]) -> str:
        return rf"\left[{self.speller.listed(items, self.show)}\right]"

    def _print_tuple(self, items: Sequence[object]) -> str:
        return bracketed(self.speller.listed(items, self.show))

    def _print_set(self, items: Iterable[object]) -> str:
        return rf"\left\{{{self.speller.listed(sorted(items, key=str), self.show)}\right\}}"

    _print_frozenset = _print_set

    def _print_dict(self, mapping: Mapping[object, object]) -> str:
        def pair(key: object) -> str:
            return rf"{self.show(key)}\colon {self.show(mapping[key])}"

        return rf"\left\{{{self.speller.listed(list(mapping), pair)}\right\}}"


def _is_of_symbols(call: Basic) -> bool:
    """Whether it is an unknown function of different Symbols."""
    is_plain = isinstance(call, AppliedUndef) and all(x.is_Symbol for x in call.args)
    return is_plain and len(set(call.args)) == len(call.args) > 0

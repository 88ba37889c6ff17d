"""Formulas as one line of text, in reading order and in linear time."""

from collections.abc import Collection
from itertools import groupby

from sympy import (
    Add,
    Basic,
    Expr,
    FiniteSet,
    Interval,
    MatrixBase,
    Mul,
    Pow,
    Rational,
    S,
    Sum,
    Symbol,
)
from sympy import Union as SetUnion
from sympy.core.relational import Relational
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.str import StrPrinter

from .budget import Budget, left_out
from .front_ends import ShownMatrix
from .names import unicode_name
from .summands import TermOrder, is_spelled
from .sympy_internals import unsorted_product

RELATIONS = {"==": "=", "!=": "≠", ">=": "≥", "<=": "≤", ">": ">", "<": "<"}
SUPERSCRIPTS = str.maketrans("0123456789-()", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁽⁾")
_CONSTANTS = {
    S.Infinity: "∞", S.NegativeInfinity: "-∞", S.EmptySet: "∅", S.Reals: "ℝ", S.Pi: "π",
}  # fmt: skip
# SymPy's own order of terms is kept for scalars with no more terms than this.
_SHORT = 50


class PlainPrinter(StrPrinter):
    """Like ``str``. The package's objects are spelled in ``dialect``.

    With a budget, terms come in reading order, and a count ends what is too long. Without one the
    text is source code, in which Python does not read a fraction as a float.
    """

    def __init__(
        self, budget: Budget | None = None, order: TermOrder | None = None, dialect: str = "python"
    ) -> None:
        super().__init__({"order": "none"} if budget else {})
        self._settings.update(budget=budget, dialect=dialect)
        self._is_source, self._order = budget is None, order or TermOrder()
        self.budget, self.dialect = budget or Budget(), dialect

    def _print(self, expr: object, **options: object) -> str:
        if isinstance(expr, MatrixBase) and not self._is_source:
            rows = expr._shown_entries() if isinstance(expr, ShownMatrix) else expr
            text = self.budget.listed(
                range(expr.rows), lambda i: self._print(list(rows[i, :])), self.dialect
            )
            return f"Matrix([{text}])" if self.dialect == "python" else f"[{text}]"
        return str(super()._print(expr, **options))

    def _print_Add(self, expr: Expr, order: str | None = None) -> str:
        if self._is_source or not expr.is_commutative:
            return str(super()._print_Add(expr, order))
        terms = self._order.terms(expr)
        shown, text = self.budget.take(len(terms)), []
        for number, scalars, symbols, _ in terms[:shown]:
            size = [Rational(abs(number))] if abs(number) != 1 else []
            factors = [*size, *scalars, *symbols]
            text += [" - " if number < 0 else " + ", self._print(unsorted_product(factors))]
        if shown < len(terms):
            text.append(" + " + left_out(len(terms) - shown, "term", "python"))
        return ("-" if text[0] == " - " else "") + "".join(text[1:])

    def _print_Rational(self, number: Rational) -> str:
        if self._is_source and number.q != 1:
            return f"Rational({number.p}, {number.q})"
        sides = [number.p] if number.q == 1 else [number.p, number.q]
        return "/".join(self.budget.digits(side, "...(%s)...") for side in sides)

    _print_Integer = _print_Rational

    def _print_list(self, items: Collection[object]) -> str:
        return self.budget.container(items, self._print, self.dialect)

    _print_tuple = _print_set = _print_dict = _print_list

    def _print_str(self, text: str) -> str:
        return repr(text)


class UnicodePrinter(PlainPrinter):
    """For sentences and terminals: 2 w₁₂, ε², ‖S‖² ≥ 0, [0, ∞)."""

    def __init__(self, budget: Budget | None = None) -> None:
        super().__init__(budget or Budget(), dialect="pretty")
        self.stand_ins: dict[Basic, str] = {}

    def _print(self, expr: object, **options: object) -> str:
        if isinstance(expr, Basic) and expr in self.stand_ins:
            return self.stand_ins[expr]
        if isinstance(expr, Basic) and not expr.args and expr in _CONSTANTS:
            return _CONSTANTS[expr]
        return super()._print(expr, **options)

    def _print_Symbol(self, symbol: Symbol) -> str:
        return unicode_name(symbol.name)

    _print_Dummy = _print_Symbol

    def _print_Sum(self, expr: Sum) -> str:
        signs = ""
        for ends, limits in groupby(expr.limits[::-1], lambda limit: limit[1:]):
            names = ",".join(self._print(limit[0]) for limit in list(limits)[::-1])
            signs += f"Σ[{names}={'…'.join(map(self._print, ends))}] "
        return signs + self.parenthesize(expr.function, PRECEDENCE["Add"])

    def _print_Add(self, expr: Add, order: str | None = None) -> str:
        if len(expr.args) <= _SHORT and not _is_ours(expr):
            text = str(StrPrinter._print_Add(self, expr, "lex"))
            if len(expr.args) > 2 or not text.startswith("-"):  # 1 - x reads better than -x + 1
                return text
        return super()._print_Add(expr, order)

    def _print_Mul(self, expr: Mul) -> str:
        if expr.is_commutative and _is_ours(expr):  # scalars first
            expr = unsorted_product(sorted(expr.args, key=_is_ours))
        return str(super()._print_Mul(expr)).replace("*", " ")

    def _print_Pow(self, expr: Pow, rational: bool = False) -> str:
        base = self.parenthesize(expr.base, PRECEDENCE["Pow"])
        if expr.exp is S.Half:
            return "√" + base
        if expr.exp.is_Integer and expr.exp > 0:
            return base + self._print(expr.exp).translate(SUPERSCRIPTS)
        return str(super()._print_Pow(expr)).replace("**", "^")

    def _print_Abs(self, expr: Expr) -> str:
        return f"|{self._print(expr.args[0])}|"

    def _print_Relational(self, expr: Relational) -> str:
        return f"{self._print(expr.lhs)} {RELATIONS[expr.rel_op]} {self._print(expr.rhs)}"

    def _print_Interval(self, span: Interval) -> str:
        ends = f"{self._print(span.start)}, {self._print(span.end)}"
        return f"{'(' if span.left_open else '['}{ends}{')' if span.right_open else ']'}"

    def _print_FiniteSet(self, points: FiniteSet) -> str:
        return f"{{{self.budget.listed(points.args, self._print, self.dialect)}}}"

    def _print_Union(self, union: SetUnion) -> str:
        return " ∪ ".join(map(self._print, union.args))


def _is_ours(expr: Basic) -> bool:
    return is_spelled(expr) or any(map(_is_ours, expr.args))


def one_line(item: object) -> str:
    return str(UnicodePrinter().doprint(item))

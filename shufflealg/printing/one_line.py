"""Formulas as one line of text, in reading order and in linear time."""

import re
from collections.abc import Collection, Mapping, Sequence

from sympy import Add, Basic, Expr, FiniteSet, Interval, MatrixBase, Mul, Pow, Rational, S, Symbol
from sympy import Union as SetUnion
from sympy.core.relational import Relational
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.pretty.pretty_symbology import greek_unicode
from sympy.printing.str import StrPrinter

from .budget import Budget, more
from .front_ends import ShownMatrix
from .spelling import SUBSCRIPTS, Spelled, Speller
from .summands import TermOrder
from .sympy_internals import unsorted_product

RELATIONS = {"==": "=", "!=": "≠", ">=": "≥", "<=": "≤", ">": ">", "<": "<"}
_SUPERSCRIPTS = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
_CONSTANTS = {
    S.Infinity: "∞", S.NegativeInfinity: "-∞", S.EmptySet: "∅", S.Reals: "ℝ", S.Pi: "π",
}  # fmt: skip
# SymPy's own order of terms is kept for scalars with no more terms than this.
_SHORT = 50


class PlainPrinter(StrPrinter):
    """Like ``str``, with "..." and a count once the budget is spent."""

    dialect = "python"

    def __init__(self, budget: Budget | None = None, order: TermOrder | None = None) -> None:
        super().__init__({"order": "none"})
        self.budget = self._settings["budget"] = budget or Budget()
        self._order, self.speller = order or TermOrder(), Speller(self, self.dialect)

    def _print(self, expr: object, **options: object) -> str:
        if isinstance(expr, Spelled):
            return expr._spell(self.speller)
        if isinstance(expr, MatrixBase):
            expr = expr._shown_entries() if isinstance(expr, ShownMatrix) else expr
            rows = self.speller.listed(range(expr.rows), lambda i: self._print(list(expr[i, :])))
            return f"Matrix([{rows}])" if self.dialect == "python" else f"[{rows}]"
        return str(super()._print(expr, **options))

    def _print_Add(self, expr: Expr, order: str | None = None) -> str:
        if not expr.is_commutative:
            return str(super()._print_Add(expr, order))
        terms = self._order.terms(expr)
        shown, text = self.budget.take(len(terms)), []
        for number, scalars, symbols, _ in terms[:shown]:
            size = [Rational(abs(number))] if abs(number) != 1 else []
            factors = [*size, *scalars, *symbols]
            text += [" - " if number < 0 else " + ", self._print(unsorted_product(factors))]
        if shown < len(terms):
            text.append(f" + ... ({more(len(terms) - shown, 'term')})")
        return ("-" if text[0] == " - " else "") + "".join(text[1:])

    def _print_Rational(self, number: Rational) -> str:
        sides = [number.p] if number.q == 1 else [number.p, number.q]
        return "/".join(self.budget.digits(side, "...(%s)...") for side in sides)

    _print_Integer = _print_Rational

    def _print_list(self, items: Sequence[object]) -> str:
        return f"[{self.speller.listed(items, self._print)}]"

    def _print_tuple(self, items: Sequence[object]) -> str:
        return f"({self.speller.listed(items, self._print)}{',' if len(items) == 1 else ''})"

    def _print_set(self, items: Collection[object]) -> str:
        return f"{{{self.speller.listed(list(items), self._print)}}}"

    def _print_dict(self, mapping: Mapping[object, object]) -> str:
        pairs = list(mapping.items())
        return f"{{{self.speller.listed(pairs, lambda pair: ': '.join(map(self._print, pair)))}}}"

    def _print_str(self, text: str) -> str:
        return repr(text)


class UnicodePrinter(PlainPrinter):
    """For sentences and terminals: 2 w₁₂, ε², ‖S‖² ≥ 0, [0, ∞)."""

    dialect = "pretty"

    def __init__(self, budget: Budget | None = None) -> None:
        super().__init__(budget)
        self.stand_ins: dict[Basic, str] = {}

    def _print(self, expr: object, **options: object) -> str:
        if isinstance(expr, Basic) and expr in self.stand_ins:
            return self.stand_ins[expr]
        if isinstance(expr, Basic) and not expr.args and expr in _CONSTANTS:
            return _CONSTANTS[expr]
        return super()._print(expr, **options)

    def _print_Symbol(self, symbol: Symbol) -> str:
        """Not SymPy's pretty form, which depends on a global setting."""
        name = symbol.name.replace("*", "∗")
        if not (parts := re.fullmatch(r"\\?([A-Za-z]+)(?:_?(\d+))?", name)):
            return str(name)
        return str(greek_unicode.get(parts[1], parts[1]) + (parts[2] or "").translate(SUBSCRIPTS))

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
            return base + self._print(expr.exp).translate(_SUPERSCRIPTS)
        return str(super()._print_Pow(expr)).replace("**", "^")

    def _print_Relational(self, expr: Relational) -> str:
        return f"{self._print(expr.lhs)} {RELATIONS[expr.rel_op]} {self._print(expr.rhs)}"

    def _print_Interval(self, span: Interval) -> str:
        ends = f"{self._print(span.start)}, {self._print(span.end)}"
        return f"{'(' if span.left_open else '['}{ends}{')' if span.right_open else ']'}"

    def _print_FiniteSet(self, points: FiniteSet) -> str:
        return self._print_set(points.args)

    def _print_Union(self, union: SetUnion) -> str:
        return " ∪ ".join(map(self._print, union.args))


def _is_ours(expr: Basic) -> bool:
    return isinstance(expr, Spelled) or any(map(_is_ours, expr.args))


def one_line(item: object) -> str:
    return str(UnicodePrinter().doprint(item))

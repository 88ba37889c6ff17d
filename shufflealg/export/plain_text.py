"""Long results as plain text, in reading order and in linear time."""

import re
from collections.abc import Sequence
from textwrap import wrap
from typing import Any

from sympy import Expr, MatrixBase, Mul, Rational
from sympy.printing.str import StrPrinter

from ..algebra.expansions import Expansion, spell_field
from ..algebra.indexed_symbols import Lettered
from ..printing.budget import Budget, more
from ..printing.spelling import Speller
from ..printing.summands import TermOrder


class PlainPrinter(StrPrinter):
    """Like ``str``, with "..." and a count once the budget is spent."""

    def __init__(self, budget: Budget, order: TermOrder | None = None) -> None:
        super().__init__({"order": "none"})
        self.budget, self._order = budget, order or TermOrder()

    def _print(self, expr: Any, **options: Any) -> Any:
        if isinstance(expr, Expansion):
            speller = Speller(self, "python")
            pairs = self._listed(
                expr.items(), lambda item: f"{speller.argument(item[0])}: {self._print(item[1])}"
            )
            basis = ', basis="brackets"' * (expr.basis == "brackets")
            return f"Expansion({{{pairs}}}, depth={expr.depth}{basis})"
        if isinstance(expr, MatrixBase):
            return f"Matrix({self._print(expr.tolist())})"
        if hasattr(expr, "shuffled_factors"):
            return f"ShuffleProduct({self._listed(expr.args, self._print)})"
        return super()._print(expr, **options)

    def _print_Add(self, expr: Expr, order: Any = None) -> str:
        if not expr.is_commutative:
            return str(super()._print_Add(expr, order))
        terms = self._order.terms(expr)
        shown, text = self.budget.take(len(terms)), []
        for number, scalars, symbols, _ in terms[:shown]:
            size = [Rational(abs(number))] if abs(number) != 1 else []
            product = Mul._from_args([*size, *scalars, *symbols], is_commutative=True)
            text += [" - " if number < 0 else " + ", self._print(product)]
        if shown < len(terms):
            text.append(f" + ... ({more(len(terms) - shown, 'term')})")
        return "-" * (text[0] == " - ") + "".join(text[1:])

    def _listed(self, items: Sequence[Any], show: Any) -> str:
        shown, rest = self.budget.first(items, show)
        if rest:
            shown.append(f"... ({more(rest, 'item')})")
        return ", ".join(shown)

    def _print_list(self, items: Sequence[Any]) -> str:
        return f"[{self._listed(items, self._print)}]"

    def _print_tuple(self, items: Sequence[Any]) -> str:
        return f"({self._listed(items, self._print)}{',' * (len(items) == 1)})"

    def _print_set(self, items: Any) -> str:
        return f"{{{self._listed(list(items), self._print)}}}"

    def _print_dict(self, mapping: dict[Any, Any]) -> str:
        pairs = self._listed(list(mapping.items()), lambda x: ": ".join(map(self._print, x)))
        return f"{{{pairs}}}"

    def _print_str(self, text: str) -> str:
        return repr(text)


class TerminalPrinter(PlainPrinter):
    """Everything, with short names such as J_12."""

    def __init__(self) -> None:
        super().__init__(Budget())

    def _print(self, expr: Any, **options: Any) -> Any:
        if isinstance(expr, Lettered):
            return _without_braces(expr.spell(Speller(self, "latex")))
        return super()._print(expr, **options)


def expansion_table(series: Expansion, width: int) -> str:
    """One row for each V_w or bracket, with its coefficient."""
    printer = TerminalPrinter()
    speller, rows = Speller(printer, "latex"), []
    for word, value in series.items():
        field = _without_braces(spell_field(speller, word, series.basis)) if word else "1"
        rows.append((field, printer.doprint(value)))
    margin = max((len(field) for field, _ in rows), default=0) + 2
    lines = []
    for field, text in rows:
        # A sign stays with the term after it.
        tied = re.sub(r" ([+-]) ", " \\1\0", text)
        wrapped = wrap(
            tied, max(width - margin, 30), break_long_words=False, break_on_hyphens=False
        )
        lines += [f"{field * (k == 0):{margin}}{line}" for k, line in enumerate(wrapped)]
    return "\n".join(lines).replace("\0", " ") or "0"


def _without_braces(latex: str) -> str:
    """V_{12} as V_12. An index with commas keeps its braces."""
    return re.sub(r"_\{(\d+)\}", r"_\1", latex)

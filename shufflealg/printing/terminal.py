"""Parts as plain text."""

import sys
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from textwrap import TextWrapper

from .budget import Budget
from .one_line import UnicodePrinter
from .parts import (
    Checklist,
    Equations,
    Field,
    Heading,
    Notation,
    Outcome,
    Part,
    Renderer,
    Table,
    Theorem,
)
from .texts import plain

COLUMNS = 100
_OUTCOMES = {True: "holds", False: "FAILS", None: "UNDECIDED", "partly": "holds in part"}
_TERMS_PER_SUM = 100


def terminal_text(parts: Sequence[Part], wraps_labelled: bool = False) -> str:
    """Paragraphs are wrapped. What follows an outcome or a label stays on one line unless asked."""
    lines = _Terminal(wraps_labelled).render(parts)
    return "\n".join(line.rstrip() for line in lines).strip("\n")


class _Terminal(Renderer):
    def __init__(self, wraps_labelled: bool) -> None:
        self._wraps_labelled = wraps_labelled
        self._printer = UnicodePrinter(Budget(sys.maxsize, _TERMS_PER_SUM))

    def _show(self, item: object) -> str:
        return "" if item is None else plain([item], self._printer)

    def _wrapped(self, start: str, item: object) -> str:
        text, margin = self._show(item), " " * len(start)
        if not text or (start and not self._wraps_labelled):
            return start + text
        wrapper = TextWrapper(COLUMNS - len(start), break_long_words=False, break_on_hyphens=False)
        lines = [line for run in text.splitlines() for line in wrapper.wrap(run)]
        return start + f"\n{margin}".join(lines)

    def paragraph(self, text: str) -> Iterator[str]:
        yield self._wrapped("", text)

    def heading(self, part: Heading) -> Iterator[str]:
        yield ("\n" if part.level <= 2 else "\n  ") + self._show(part.text)

    def outcome(self, part: Outcome) -> Iterator[str]:
        yield self._wrapped(f"{_OUTCOMES[part.mark]}: ", part.text)

    def field(self, part: Field) -> Iterator[str]:
        yield self._wrapped(f"  {self._show(part.label) + ':':9} ", part.value)

    def checklist(self, part: Checklist) -> Iterator[str]:
        yield self._wrapped("  ", part.caption + ":")
        width = max(len(name) for _, name, _ in part.rows)
        for holds, name, text in part.rows:
            yield self._wrapped(f"    {_OUTCOMES[holds]}  {name:{width}}  ", text)

    def theorem(self, part: Theorem) -> Iterator[str]:
        first, *rest = part.parts
        title = part.kind.capitalize() + "."
        yield from self.render(
            [title + " " + first, *rest] if isinstance(first, str) else [title, *part.parts]
        )

    def notation(self, part: Notation) -> list[str]:
        outer = self._printer.stand_ins
        self._printer.stand_ins = dict(outer)
        for key, value in part.stand_ins.items():
            self._printer.stand_ins[key] = self._show(value)
        lines = self.render(part.parts)
        self._printer.stand_ins = outer
        return lines

    def equations(self, part: Equations) -> Iterator[str]:
        rows = []
        for left, relation, right, reason in part.lines:
            sides = self._show(left), f"{relation} {self._show(right)}".strip()
            # In a chain, the first side has a line to itself.
            rows += [(sides[0], "")] if sides[0] and reason else []
            formula = "  " + sides[1] if reason or not sides[0] else " ".join(sides)
            rows.append((formula, self._show(reason)))
        width = max((len(formula) for formula, reason in rows if reason), default=0)
        for formula, reason in rows:
            yield f"  {formula:{width}}   {reason}" if reason else f"  {formula}"

    def table(self, part: Table) -> Iterator[str]:
        cells = [[self._show(cell) for cell in row] for row in part.rows]
        widths = [max(map(len, column)) for column in zip_longest(*cells, fillvalue="")]

        widths[-1] = min(widths[-1], COLUMNS // 2) if part.is_list else widths[-1]

        def line(texts: Sequence[str], gap: str, rule: str) -> str:
            padded = (
                (text.ljust if part.is_list else text.rjust)(widths[j])
                + (rule if j in part.column_rules else gap)
                for j, text in enumerate(texts)
            )
            return "  " + "".join(padded).removesuffix(gap)

        for i, row in enumerate(cells):
            yield line(row, "  ", " | ")
            if i in part.row_rules:
                yield line(["-" * width for width in widths], "--", "-+-")

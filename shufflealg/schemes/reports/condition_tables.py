"""Order conditions beside the words or trees that they come from."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sympy import Eq, Expr, expand

from ...algebra.scalars.coefficients import to_sympy
from ...printing.parts import Part, Table
from ...printing.reports import PrintedReport
from ...printing.texts import Text
from ..analysis.failures import Failure
from ..series.differentials import shown_index
from ..series.step_series import StepSeries
from .order_reports import readable

_MOST_SOURCES = 3


class Condition(NamedTuple):
    """``expression`` must vanish. Each source is a word or tree, or several for their product."""

    grade: int
    sources: tuple[tuple[Expr, ...], ...]
    expression: Expr


@dataclass(frozen=True, repr=False)
class ConditionTable(PrintedReport):
    """Each of ``rows`` is a variance grade, its sources and an expression that must vanish."""

    rows: tuple[Condition, ...]
    #: Says what the conditions rely on, such as a tolerance.
    remark: str = ""

    @classmethod
    def of(
        cls, series: StepSeries, failures: Iterable[Failure], remark: str = ""
    ) -> "ConditionTable":
        """A multiple of an earlier condition only adds its source to that one."""
        rows: dict[object, Condition] = {}
        graded = [(sum(map(series.basis.grade, x.keys)), x) for x in failures]
        for grade, failure in sorted(graded, key=lambda pair: (pair[0], len(pair[1].keys))):
            source = tuple(shown_index(series, key) for key in failure.keys)
            values = [_written(to_sympy(x)) for x in failure.conditions if x]
            # A source that no choice of the symbols can mend is listed once, by its worst part.
            worst = sorted((x for x in values if x.is_number), key=abs)[-1:]
            for value in worst + [x for x in values if not x.is_number]:
                key = (source, value) if value.is_number else _without_scale(value)
                row = rows.setdefault(key, Condition(grade, (), value))
                rows[key] = row._replace(sources=tuple(dict.fromkeys([*row.sources, source])))
        return cls(tuple(rows.values()), remark)

    @property
    def conditions(self) -> list[Expr]:
        """The expressions alone, for ``sympy.solve``."""
        return [row.expression for row in self.rows]

    def __iter__(self) -> Iterator[Condition]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def _display_parts(self) -> Sequence[Part]:
        remarks = [self.remark] if self.remark else []
        if not self.rows:
            return ["The scheme meets every condition of this order.", *remarks]
        rows = [[x.grade, _sources(x.sources), _equation(x.expression)] for x in self.rows]
        return [Table([["grade", "from", "condition"], *rows], [0], is_list=True), *remarks]


def _written(value: Expr) -> Expr:
    """Scaled as a book writes it: a sum of weights with whole coefficients, minus its value."""
    top, bottom = value.together().as_numer_denom()
    value = expand(top if top.free_symbols and bottom.free_symbols else value)
    if value.is_number:
        return value
    rest = value.as_independent(*value.free_symbols, as_Add=True)[1]
    return expand(value / rest.primitive()[0] * (-1 if rest.could_extract_minus_sign() else 1))


def _without_scale(value: Expr) -> Expr:
    terms = value.as_ordered_terms()
    return expand(value / terms[0].as_independent(*value.free_symbols, as_Add=False)[0]).radsimp()


def _equation(value: Expr) -> object:
    if value.is_number:
        return Text("fails by %s", readable(abs(value)))
    constant, rest = value.as_independent(*value.free_symbols, as_Add=True)
    return Eq(rest, -constant, evaluate=False)


def _sources(sources: Sequence[tuple[Expr, ...]]) -> Text:
    """A product of coefficients is shown as its factors with dots between them."""
    shown = [Text("$·$").join(source) for source in sources[:_MOST_SOURCES]]
    return Text(", ").join([*shown, *([Text("$...$")] if sources[_MOST_SOURCES:] else [])])

"""A derivation as data: its steps, and the chains of = and ≥ that they form."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from sympy import Expr

from ..printing.one_line import RELATIONS
from ..printing.parts import Equations, Line, Part
from ..printing.reports import PrintedReport
from ..printing.texts import Text
from . import presentation

_OPENINGS = ("goal", "lemma", "case ")


class _ProofStepFields(NamedTuple):
    rule: str
    reason: str
    result: Expr


class ProofStep(PrintedReport, _ProofStepFields):
    """One rewrite: the rule's name, why it is true, and what the expression has become.

    The rules "goal", "lemma" and "case ..." open a chain, and their reason says what it shows.
    The result of a step that only bounds the expression is a relation, such as x ≥ 0.
    """

    __slots__ = ()

    def _display_parts(self) -> list[Part]:
        return [Text("%s: %s", self.rule, self.reason), Equations([Line(None, "", self.result)])]


class Derivation(PrintedReport, tuple[ProofStep, ...]):
    """The steps of a proof. Printing it gives the proof."""

    #: The steps of the reversal lemma, if the proof cites it. They are not shown.
    lemma: tuple[ProofStep, ...] = ()

    def __new__(
        cls, steps: Iterable[ProofStep] = (), lemma: tuple[ProofStep, ...] = ()
    ) -> "Derivation":
        derivation = super().__new__(cls, steps)
        vars(derivation)["lemma"] = lemma
        return derivation

    @property
    def _passages(self) -> list[presentation.Passage]:
        """One for each goal and each case."""
        steps = tuple(self)
        starts = [i for i, step in enumerate(steps) if not i or step.rule.startswith(_OPENINGS)]
        runs = (steps[i:j] for i, j in pairwise([*starts, len(steps)]))
        return [(run[0].reason, list(_lines(run[0].result, run[1:]))) for run in runs]

    def _display_parts(self) -> list[Part]:
        return presentation.proof(self._passages)

    def _summary_parts(self) -> list[Part]:
        """What ``str`` shows, which is nothing if there are no steps."""
        return self._display_parts() if self else []


def _lines(start: Expr, steps: tuple[ProofStep, ...]) -> Iterator[Line]:
    if not steps:
        yield Line(None, "", start)
    for place, (_, reason, result) in enumerate(steps):
        left = None if place else start
        if result.is_Relational:
            yield Line(left, RELATIONS[result.rel_op], result.rhs, reason)
        else:
            yield Line(left, "=", result, reason)

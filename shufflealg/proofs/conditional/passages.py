"""The parts from which an argument is put together."""

from dataclasses import dataclass, replace

from sympy import Basic, Expr, Rel, S

from ...printing.texts import Text
from ..steps import ProofStep


class Unproved(Exception):
    """This way of arguing does not reach its goal."""


def needed(condition: object) -> None:
    if not condition:
        raise Unproved


@dataclass(frozen=True)
class Passage:
    """Some steps and what they rest on. ``+`` joins two, and the sum of none is ``Passage()``."""

    steps: tuple[ProofStep, ...] = ()
    assumes: tuple[str, ...] = ()
    #: The steps of the reversal lemma, if it is cited.
    lemma: tuple[ProofStep, ...] = ()

    def __add__(self, other: "Passage") -> "Passage":
        steps, assumes = self.steps + other.steps, self.assumes + other.assumes
        return Passage(steps, assumes, self.lemma or other.lemma)

    def then(self, rule: str, reason: str, result: Basic) -> "Passage":
        return self + Passage((ProofStep(rule, reason, result),))

    def after(self, words: Text) -> "Passage":
        """With these words before its first sentence."""
        first, *others = self.steps
        return replace(self, steps=(first._replace(reason=words + first.reason), *others))


def opening(lead: str, x: Expr) -> Passage:
    return Passage().then("goal", lead, x)


def related(left: Expr, relation: str, right: Expr = S.Zero) -> Basic:
    return Rel(left, right, relation, evaluate=False)

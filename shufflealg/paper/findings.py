"""The rows of the main job's report, and how verdicts become rows."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from sympy import Symbol

from ..proofs import Verdict, verify
from ..stochastic import Alphabet, WordSpace

#: Stand for every length or depth, and for every number of noises.
n = Symbol("n", integer=True, positive=True)
d = Symbol("d", integer=True, positive=True)


@dataclass(frozen=True)
class Scope:
    """How far the finite checks go."""

    noises: int = 2
    length: int = 4
    drift: bool = True
    executor: Any = field(default=None, compare=False, repr=False)

    @property
    def alphabet(self) -> Alphabet:
        return Alphabet(self.noises, self.drift)

    @property
    def up_to(self) -> WordSpace:
        return WordSpace(self.alphabet, range(self.length + 1))

    @property
    def depths(self) -> range:
        """The depths of the integrators whose leading error lies within the length."""
        return range(1, max(self.length, 2))

    def at_most(self, length: int) -> "Scope":
        """For checks whose cost grows too fast to follow the full length."""
        return replace(self, length=min(self.length, length))


@dataclass(frozen=True)
class Finding:
    """A statement that should hold. ``derived`` and ``checked`` say what was covered, and how."""

    section: str
    name: str
    text: str
    holds: bool | None
    checked: str
    derived: str = ""
    formula: Any = None
    failure: str = ""

    @property
    def scope(self) -> str:
        return "; ".join(
            [f"derived for {self.derived}"] * bool(self.derived) + [f"checked on {self.checked}"]
        )


@dataclass(frozen=True)
class Correction:
    """A statement that fails as printed. ``refuted`` says that the counterexample worked."""

    name: str
    printed: str
    counterexample: str
    refuted: bool
    corrected: Finding


@dataclass(frozen=True)
class Report:
    scope: Scope
    findings: list[Finding]
    corrections: list[Correction]

    @property
    def failures(self) -> list[str]:
        """The names of the rows that did not come out as they should."""
        return [row.name for row in self.findings if row.holds is not True] + [
            row.name
            for row in self.corrections
            if not row.refuted or row.corrected.holds is not True
        ]


class Section:
    """Makes the findings under one heading."""

    def __init__(self, title: str, scope: Scope) -> None:
        self.title, self.scope = title, scope

    def computed(self, name: str, text: str, holds: bool, checked: str) -> Finding:
        """For a statement that ``verify`` has no form for."""
        return Finding(self.title, name, text, bool(holds), checked)

    def verified(
        self,
        name: str,
        text: str,
        cases: Iterable[tuple[Any, WordSpace]],
        checked: str,
        general: Iterable[tuple[Any, WordSpace]] = (),
        derived: str = "every n and d",
    ) -> Finding:
        """Check the finite ``cases``, and derive the ``general`` ones.

        A derivation assumes the reversal lemma, so the finite checks run in any case.
        """
        general = list(general)
        verdicts = [
            verify(statement, space, executor=self.scope.executor)
            for statement, space in [*cases, *general]
        ]
        formula = (general[0][0] if general else verdicts[-1].statement) if verdicts else None
        finding = Finding(self.title, name, text, True, checked, derived * bool(general), formula)
        for verdict in verdicts:
            if not _is_computed_truth(verdict):
                holds = False if verdict.holds is False else None
                return replace(finding, holds=holds, derived="", failure=str(verdict))
        return finding if verdicts else replace(finding, holds=None, failure="no case in scope")

    def identity(self, name: str, text: str, *statements: Any, longest: int = 99) -> Finding:
        """Identities between maps, on all words in scope."""
        space = self.scope.at_most(longest).up_to
        return self.verified(name, text, [(s, space) for s in statements], space.describe())


def _is_computed_truth(verdict: Verdict) -> bool:
    """A statement that SymPy settled from its spelling alone would test nothing."""
    return verdict.holds is True and getattr(verdict.statement, "is_Relational", False)

"""The rows of the main job's report."""

from concurrent.futures import Executor
from dataclasses import dataclass, field, replace

from sympy import Basic

from ..printing.texts import Text
from ..stochastic import Alphabet, WordSpace


@dataclass(frozen=True)
class Scope:
    """How far the finite checks of the main job go.

    Parameters
    ----------
    noises : int
        The number of Wiener letters.
    length : int
        The longest words. Integrators are checked up to the depth ``length - 1``.
    drift : bool
        Whether the alphabet holds time, the letter 0.
    executor : concurrent.futures.Executor, optional
        Shares out the large checks. It changes no result.

    Examples
    --------
    >>> from shufflealg.paper import Scope
    >>> Scope(noises=1, length=3).up_to
    WordSpace(Alphabet(1), range(4))
    """

    noises: int = 2
    length: int = 4
    drift: bool = True
    executor: Executor | None = field(default=None, compare=False, repr=False)

    @property
    def alphabet(self) -> Alphabet:
        """The letters of the checks.

        Examples
        --------
        >>> Scope(noises=1).alphabet
        Alphabet(1)
        """
        return Alphabet(self.noises, self.drift)

    @property
    def up_to(self) -> WordSpace:
        """All words within the length.

        Examples
        --------
        >>> Scope(length=2).up_to.dimension
        13
        """
        return WordSpace(self.alphabet, range(self.length + 1))

    @property
    def _depths(self) -> range:
        """The depths of the integrators whose leading error lies within the length."""
        return range(1, max(self.length, 2))

    def _at_most(self, length: int) -> "Scope":
        """For checks whose cost grows too fast to follow the full length."""
        return replace(self, length=min(self.length, length))


@dataclass(frozen=True)
class Finding:
    """A statement that should hold, and how it came out.

    Parameters
    ----------
    section, name, text : str
        Where the statement stands, its short name, and the statement in words.
    holds : bool or None
        None means undecided.
    checked : str
        The finite cases that were worked out.
    derived : str
        What a derivation covers. It is empty if there is none.
    formula
        The statement as ``verify`` took it, if it did.
    failure : str
        The verdict that did not hold, if there is one.
    assumes : tuple of str
        All that its verdicts assume.

    Examples
    --------
    >>> from shufflealg.paper import Finding
    >>> Finding("Section 2", "sign", "D∘D = id", True, "length 0 to 4").scope
    'checked on length 0 to 4'
    """

    section: str
    name: str
    text: str
    holds: bool | None
    checked: str
    derived: str = ""
    formula: Basic | None = None
    failure: str = ""
    assumes: tuple[str, ...] = ()

    @property
    def scope(self) -> str:
        """``derived`` and ``checked`` as one phrase.

        Examples
        --------
        >>> Finding("Section 2", "sign", "D∘D = id", True, "length 2", "every n").scope
        'derived for every n; checked on length 2'
        """
        checked = Text("checked on %s", self.checked)
        return Text("derived for %s; %s", self.derived, checked) if self.derived else checked


@dataclass(frozen=True)
class Correction:
    """A statement that fails as printed.

    Parameters
    ----------
    name, printed, counterexample : str
        Its short name, what the preprint says, and the case against it.
    refuted : bool
        Whether the counterexample worked.
    corrected : Finding
        What holds in its place.

    Examples
    --------
    >>> from shufflealg.paper import Correction, Finding
    >>> weaker = Finding("Section 4", "excess", "it is not negative", True, "depth 2")
    >>> Correction("excess", "it is positive", "it is 0 for one noise", True, weaker).refuted
    True
    """

    name: str
    printed: str
    counterexample: str
    refuted: bool
    corrected: Finding


@dataclass(frozen=True)
class Report:
    """What ``verify_paper`` returns.

    Parameters
    ----------
    scope : Scope
    findings : list of Finding
    corrections : list of Correction

    Examples
    --------
    >>> from shufflealg.paper import Finding, Report, Scope
    >>> Report(Scope(), [Finding("Section 2", "sign", "D = id", False, "length 1")], []).failures
    ['sign']
    """

    scope: Scope
    findings: list[Finding]
    corrections: list[Correction]

    @property
    def failures(self) -> list[str]:
        """The names of the rows that did not come out as they should.

        Examples
        --------
        >>> from shufflealg.paper import Report, Scope
        >>> Report(Scope(), [], []).failures
        []
        """
        return [row.name for row in self.findings if row.holds is not True] + [
            row.name
            for row in self.corrections
            if not row.refuted or row.corrected.holds is not True
        ]

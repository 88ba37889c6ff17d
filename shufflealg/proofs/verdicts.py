"""What ``verify`` returns."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import Any, Generic, TypeVar

from sympy import Basic, Expr, Set, Symbol

from ..algebra.scalars.exact import t
from ..printing.parts import Outcome, Part
from ..printing.reports import PrintedReport
from ..printing.texts import Text
from ..runtime.errors import InvalidTypeError, InvalidValueError
from ..stochastic.spaces import WordSpace
from . import presentation
from .certificates.evidence import Certificate, ChainCertificate
from .region_plots import plot_region
from .statements.assumptions import assumptions_of
from .statements.scopes import equalities
from .statements.signs import Signs
from .steps import Derivation, ProofStep

_Value = TypeVar("_Value")


class Method(Enum):
    """How a verdict was reached."""

    CHECKED = "worked out on every word"
    PATTERNS = "worked out on every pattern of equal letters"
    DERIVED = "derived by rules"
    LINKS = "verified link by link"
    WITNESS = "refuted by a witness"
    WRITTEN = "settled by SymPy from how it was written"
    OPEN = "not settled"


@dataclass(frozen=True)
class Evidence:
    """What a verdict rests on. ``Verdict`` describes the fields, and shows them as its own."""

    method: Method
    witness: Any
    residual: Any
    sides: tuple[Expr, Expr] | None
    values: tuple[tuple[Basic, Basic], ...]
    instance: WordSpace | None
    region: Set | None
    parameter: Symbol | None
    certificate: Certificate | ChainCertificate | None
    steps: Derivation
    notes: tuple[tuple[str, object], ...]
    links: tuple["Verdict", ...]
    reasons: tuple[str, ...]

    @property
    def details(self) -> list[tuple[str, object]]:
        """What is shown of it, as pairs of a label and a value."""
        if self.notes or self.links:
            return list(self.notes)
        found: list[tuple[str, object]] = []
        if self.region is not None:
            found.append(("region", Text("%s in %s", self.parameter, self.region)))
        if self.witness is not None:
            found += [("witness", self.witness), ("residual", self.residual)]
        if self.sides is not None:
            found.append(("sides", Text("%s and %s", *self.sides)))
        return found


class _OfEvidence(Generic[_Value]):
    """An attribute of a verdict that its evidence holds."""

    def __init__(self, read: Callable[[Any], _Value] = lambda value: value) -> None:
        self._read = read

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, verdict: Any, owner: type | None = None) -> _Value:
        return self._read(getattr(verdict._evidence, self._name)) if verdict is not None else self  # type: ignore[return-value]


@dataclass(frozen=True, repr=False, init=False)
class Verdict(PrintedReport):
    """The outcome of ``verify``, with its evidence.

    Parameters
    ----------
    holds : bool or None
        None means undecided, and then ``bool(verdict)`` raises.
    scope : str
        What was covered, in words.
    statement, space
        What was given to ``verify``.
    witness, residual
        Where a false statement fails, and by how much. For maps these are the shortest failing
        word and lhs − rhs on it. For an equation between inner products they are a pair of words
        u, v and the coefficient of Gram(u, v) in lhs − rhs. For an inequality they are the v of
        V = v vᵀ and the negative margin.
    sides : pair of Expr or None
        The two sides of a false inequality at its witness.
    certificate
        The evidence that ``save`` writes, after a check on a finite space.
    steps
        A derivation by rules. It is empty after a finite check.
    assumes : tuple of str
        The assumptions on the symbols, and the facts that the verdict rests on.
    region, parameter
        For an inequality with one free parameter: the Set of its real values for which the
        statement is true, and its Symbol.
    values : dict
        What was put in for symbols and unknown maps to reach the witness.
    instance : WordSpace or None
        The finite space that holds the witness, if ``space`` is not finite.
    method
        How the verdict was reached; ``method.value`` says it in words.
    notes : tuple of (str, object)
        Labelled evidence of another kind than those above.
    links, reasons
        For a chain: a Verdict on each link, and the user's reasons. ``statement`` is then the
        conclusion, and a witness is that of the first false link.

    Examples
    --------
    >>> from sympy import Symbol
    >>> from shufflealg import Integrator
    >>> verdict = Integrator.sinhlog(2, Symbol("a", positive=True)).efficiency([1, 2])
    >>> verdict.holds, verdict.assumes
    (True, ('a > 0',))
    """

    holds: bool | None
    scope: str
    _evidence: Evidence = field(hash=False)
    statement: Any = None
    space: WordSpace | None = None
    assumes: tuple[str, ...] = ()

    method = _OfEvidence[Method]()
    witness = _OfEvidence[Any]()
    residual = _OfEvidence[Any]()
    sides = _OfEvidence[tuple[Expr, Expr] | None]()
    values = _OfEvidence[dict[Basic, Basic]](dict)
    instance = _OfEvidence[WordSpace | None]()
    region = _OfEvidence[Any]()
    parameter = _OfEvidence[Any]()
    certificate = _OfEvidence[Any]()
    steps = _OfEvidence[Derivation]()
    notes = _OfEvidence[tuple[tuple[str, object], ...]]()
    links = _OfEvidence[tuple["Verdict", ...]]()

    def __init__(
        self,
        holds: bool | None,
        scope: str,
        statement: Any = None,
        space: WordSpace | None = None,
        witness: Any = None,
        residual: Any = None,
        sides: tuple[Expr, Expr] | None = None,
        certificate: Certificate | ChainCertificate | None = None,
        steps: Iterable[ProofStep] = Derivation(),
        assumes: Iterable[str] = (),
        region: Set | None = None,
        parameter: Symbol | None = None,
        values: Mapping[Basic, Basic] | None = None,
        instance: WordSpace | None = None,
        method: Method = Method.CHECKED,
        notes: Iterable[tuple[str, object]] = (),
        links: Iterable["Verdict"] = (),
        reasons: Iterable[str] = (),
    ) -> None:
        steps = steps if isinstance(steps, Derivation) else Derivation(steps)
        if holds is None:
            method = Method.OPEN
        elif method in (Method.CHECKED, Method.OPEN):
            method = Method.WITNESS if not holds else Method.DERIVED if steps else Method.CHECKED
        # The order is the caller's, unless something that the statement assumes is missing.
        stated, assumes = assumptions_of(statement, space), tuple(assumes)
        assumes = assumes if set(stated) <= set(assumes) else (*stated, *assumes)
        failure = witness, residual, sides, tuple((values or {}).items()), instance
        vars(self).update(
            holds=holds,
            scope=scope,
            statement=statement,
            space=space,
            assumes=tuple(dict.fromkeys(assumes)),
            _evidence=Evidence(
                method,
                *failure,
                region,
                parameter,
                certificate,
                steps,
                tuple(notes),
                tuple(links),
                tuple(reasons),
            ),
        )

    def __getstate__(self) -> dict[str, Any]:
        state = vars(self) | vars(self._evidence) | {"values": self.values}
        del state["_evidence"]
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle may lack some arguments, which then take their defaults."""
        Verdict.__init__(self, **state)

    def __bool__(self) -> bool:
        if self.holds is None:
            raise InvalidTypeError(
                f"This verdict is neither true nor false ({self.scope}). Test `verdict.holds is "
                "None`, or verify the statement with numbers in place of its symbols."
            )
        return self.holds

    @property
    def outcome(self) -> str:
        """One of "holds", "fails" and "undecided".

        Examples
        --------
        >>> from shufflealg import Integrator
        >>> Integrator.lie(2).efficiency([1, 2]).outcome
        'fails'
        """
        return {True: "holds", False: "fails", None: "undecided"}[self.holds]

    @property
    def _details(self) -> list[tuple[str, object]]:
        return self._evidence.details

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the certificate as JSON, for ``check_certificate`` and ``shufflealg check``.

        Parameters
        ----------
        path : str or Path
            The file, which is written whole or not at all.

        Examples
        --------
        >>> import pathlib, tempfile
        >>> from shufflealg import Integrator, check_certificate
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "lie.json")
        ...     Integrator.lie(2).efficiency([1, 2]).save(path)
        ...     check_certificate(path).holds
        False
        """
        if self.certificate is None:
            links = enumerate(self.links, 1)
            lacking = (f"link {k}: {x.scope}" for k, x in links if not (x.holds and x.certificate))
            where = next(lacking, self.scope)
            raise InvalidValueError(
                f"This verdict has no certificate ({where}). Certificates cover decided "
                "linear statements on one finite space, without hypotheses: verify it with numbers "
                "for the length and the noises. A derivation can be exported with write_latex."
            )
        self.certificate.save(path)

    def plot(self, ax: Any = None) -> Any:
        """Draw ``region`` on the line of the parameter. It needs matplotlib.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, a new figure.

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> from matplotlib.figure import Figure
        >>> from sympy import Symbol
        >>> from shufflealg import Integrator
        >>> verdict = Integrator.perturbed_sinhlog(1, Symbol("a", real=True)).efficiency([1, 2])
        >>> verdict.plot(Figure().subplots()).get_xlabel()
        '$a$'
        """
        if self.region is None:
            raise InvalidValueError(
                f"This verdict has no region to plot ({self.scope}). A region belongs to an "
                "inequality with one real parameter, on a finite space."
            )
        return plot_region(self.region, self.parameter, ax)

    @property
    def _outcome(self) -> Outcome:
        """A statement that is false for some values of its parameter may be true for others."""
        if self.holds is not False or self.region is None:
            return Outcome(self.holds, self.scope)
        if (self.region & Signs().allowed(self.parameter)).is_empty:
            return Outcome(False, self.scope)
        text = Text(
            "exactly for $%s ∈ %s$; outside, it is %s", self.parameter, self.region, self.scope
        )
        return Outcome(False, text, is_partial=True)

    def _display_parts(self) -> list[Part]:
        if self.links:
            return presentation.chain(self, self.links, self._evidence.reasons)
        return presentation.report(self, self.steps._passages)

    def _summary_parts(self) -> list[Part]:
        return self._display_parts() if self.links else presentation.summary(self)


def revised(verdict: Verdict, **changes: Any) -> Verdict:
    """The verdict with other values for some arguments of its constructor."""
    return Verdict(**verdict.__getstate__() | changes)


def refuted_at(values: Mapping[Basic, Basic], found: Verdict, **changes: Any) -> Verdict:
    """A statement fails where one of its instances does. The instance's region is not its own."""
    shown = {key: value for key, value in values.items() if key != t}
    scope = Text("with %s: %s", equalities(shown), found.scope) if shown else found.scope
    values = {**values, **found.values}
    return revised(found, scope=scope, values=values, region=None, parameter=None, **changes)

"""What ``verify`` returns."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, make_dataclass
from enum import Enum
from inspect import signature
from typing import Any, Generic, TypeVar

from sympy import Basic, Expr, Set, Symbol

from ..printing.parts import Part
from ..printing.reports import PrintedReport
from ..printing.texts import Text
from ..runtime.errors import InvalidTypeError, InvalidValueError
from ..stochastic.spaces import WordSpace
from . import presentation
from .certificates.evidence import Certificate
from .statements.assumptions import assumptions_of
from .steps import Derivation, ProofStep

_Value = TypeVar("_Value")


class Method(Enum):
    """How a verdict was reached."""

    CHECKED = "worked out on every word"
    PATTERNS = "worked out on every pattern of equal letters"
    DERIVED = "derived by rules"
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
    certificate: Certificate | None
    steps: Derivation
    notes: tuple[tuple[str, object], ...]

    @property
    def details(self) -> list[tuple[str, object]]:
        """What is shown of it, as pairs of a label and a value."""
        if self.notes:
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
    certificate = _OfEvidence[Certificate | None]()
    steps = _OfEvidence[Derivation]()
    notes = _OfEvidence[tuple[tuple[str, object], ...]]()

    def __init__(
        self,
        holds: bool | None,
        scope: str,
        statement: Any = None,
        space: WordSpace | None = None,
        witness: Any = None,
        residual: Any = None,
        sides: tuple[Expr, Expr] | None = None,
        certificate: Certificate | None = None,
        steps: Iterable[ProofStep] = Derivation(),
        assumes: Iterable[str] = (),
        region: Set | None = None,
        parameter: Symbol | None = None,
        values: Mapping[Basic, Basic] | None = None,
        instance: WordSpace | None = None,
        method: Method = Method.CHECKED,
        notes: Iterable[tuple[str, object]] = (),
    ) -> None:
        steps = steps if isinstance(steps, Derivation) else Derivation(steps)
        if holds is None:
            method = Method.OPEN
        elif method in (Method.CHECKED, Method.OPEN):
            method = Method.WITNESS if not holds else Method.DERIVED if steps else Method.CHECKED
        failure = witness, residual, sides, tuple((values or {}).items()), instance
        vars(self).update(
            holds=holds,
            scope=scope,
            statement=statement,
            space=space,
            assumes=tuple(dict.fromkeys([*assumptions_of(statement, space), *assumes])),
            _evidence=Evidence(
                method, *failure, region, parameter, certificate, steps, tuple(notes)
            ),
        )

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _ARGUMENTS}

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
            raise InvalidValueError(
                f"This verdict has no certificate ({self.scope}). Certificates cover decided "
                "statements on one finite space: verify it with numbers for the length and the "
                "noises. A derivation can be exported with write_latex."
            )
        self.certificate.save(path)

    def _display_parts(self) -> list[Part]:
        return presentation.report(self, self.scope, self.steps._passages)

    def _summary_parts(self) -> list[Part]:
        return presentation.summary(self, self.scope)


_ARGUMENTS = tuple(signature(Verdict).parameters)
Verdict.__dataclass_fields__ = make_dataclass("TRANSITION", _ARGUMENTS).__dataclass_fields__


def revised(verdict: Verdict, **changes: Any) -> Verdict:
    """The verdict with other values for some arguments of its constructor."""
    return Verdict(**verdict.__getstate__() | changes)

"""The evidence for a verdict on a finite space."""

import os
from dataclasses import dataclass, field
from fractions import Fraction

from sympy import Expr, Rational, S, Symbol
from sympy.core.relational import Relational

from ...algebra.scalars.coefficients import Scalar, to_scalar, to_sympy
from ...algebra.scalars.exact import t
from ...printing.parts import Outcome, Part
from ...printing.reports import PrintedReport
from ...printing.texts import Text
from ...stochastic.spaces import WordSpace
from .. import presentation
from ..statements.assumptions import assumptions_of
from ..statements.claims import Subject, conclusion_of, read_claim
from ..statements.quadratic_terms import Index, index_sum
from ..statements.scopes import equalities, indices_of
from .files import read_fields, write_chain, write_fields


@dataclass(frozen=True, repr=False)
class Certificate(PrintedReport):
    """The evidence for a verdict on a finite space.

    For a true inequality, the margin is ``constant`` plus ``scale`` times the sum of
    ``weight * ‖V_x‖²`` over ``squares``. For a false one, ``vector`` is the v of V = v vᵀ, at
    t = ``time`` and with ``values`` for the parameters. A false equation has its failing ``words``.
    A true equation needs no evidence: the checker works out both sides.

    Examples
    --------
    >>> from shufflealg import Integrator
    >>> Integrator.sinhlog(1).efficiency([1]).certificate.squares
    [(t**2/2, Word("11"))]
    """

    statement: Relational
    space: WordSpace
    holds: bool
    scale: Expr = S.One
    #: In ``raw_squares`` the index u carries t**(powers[u]/2).
    powers: tuple[tuple[Index, int | Fraction], ...] = ()
    raw_squares: tuple[tuple[Scalar, dict[Index, Scalar]], ...] = ()
    vector: dict[Index, int] | None = None
    time: Scalar = 1
    words: tuple[Index, ...] = ()
    values: tuple[tuple[Symbol, Expr], ...] = ()
    #: The names of the checks that ``check_certificate`` ran on it.
    checks: tuple[str, ...] = field(default=(), compare=False)
    #: Why the stand-alone checker was not among them.
    standalone_obstacle: str | None = field(default=None, compare=False)

    @property
    def assumes(self) -> tuple[str, ...]:
        """The assumptions on the symbols and on the setting, which are part of the claim."""
        return tuple(assumptions_of(self.statement, self.space))

    @property
    def constant(self) -> Expr:
        """The part of the margin that does not depend on V."""
        claim = read_claim(self.statement)
        return claim.difference.get(S.One, S.Zero) if claim.subject is Subject.FORMS else S.Zero

    @property
    def squares(self) -> list[tuple[Expr, Expr]]:
        """(weight, sum of words) for each square, with the powers of t put in."""
        powers = {index: Rational(power) for index, power in self.powers}
        found = []
        for weight, vector in self.raw_squares:
            least = min(powers[index] for index in vector)
            terms = {w: c * to_scalar(t ** ((powers[w] - least) / 2)) for w, c in vector.items()}
            found.append((to_sympy(weight) * t**least, index_sum(terms)))
        return found

    @property
    def _details(self) -> list[tuple[str, object]]:
        """Where a false statement fails, as pairs of a label and a value."""
        if self.vector is not None:
            values = {t: to_sympy(self.time), **dict(self.values)}
            return [("witness", index_sum(self.vector)), ("at", equalities(values))]
        if self.holds:
            return []
        words = Text(", ").join(index_sum({index: 1}) for index in self.words)
        return [("witness", words or Text("$V = 0$"))]

    def _display_parts(self) -> list[Part]:
        parts = presentation.report(self)
        if self.holds and self.statement.rel_op != "==":
            margin = self.constant, self.scale, self.squares
            parts += presentation.sum_of_squares(self.statement, *margin)
        return parts

    def _summary_parts(self) -> list[Part]:
        return presentation.summary(self)

    @property
    def _outcome(self) -> Outcome:
        return Outcome(self.holds, self.scope)

    @property
    def scope(self) -> Text:
        """What it covers, and by what evidence."""
        where = indices_of(self.statement, self.space)
        if not self.holds:
            return Text("false on %s, by a certified witness", where)
        if count := len(self.raw_squares):
            squares = f"a sum of {count:,} squares" if count > 1 else "a square"
            return Text("certified on %s by %s", where, squares)
        return Text("certified on %s: both sides agree", where)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the certificate as JSON, whole or not at all."""
        write_fields(path, vars(self))


@dataclass(frozen=True, repr=False)
class ChainCertificate(PrintedReport):
    """A Certificate for each of the ``links`` of a chain, and the user's ``reasons``.

    ``statement`` is the conclusion, and ``holds`` says whether every link does.
    """

    links: tuple[Certificate, ...]
    reasons: tuple[str, ...]
    checks: tuple[str, ...] = field(default=(), compare=False)
    standalone_obstacle: str | None = field(default=None, compare=False)

    @property
    def statement(self) -> Relational:
        return conclusion_of([link.statement for link in self.links])

    @property
    def space(self) -> WordSpace:
        return self.links[0].space

    @property
    def holds(self) -> bool:
        return all(link.holds for link in self.links)

    @property
    def assumes(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(fact for link in self.links for fact in link.assumes))

    @property
    def scope(self) -> Text:
        return Text("certified link by link, on words of %s", self.space.describe())

    @property
    def _outcome(self) -> Outcome:
        return Outcome(self.holds, self.scope)

    @property
    def _details(self) -> list[tuple[str, object]]:
        return []

    def _display_parts(self) -> list[Part]:
        return presentation.chain(self, self.links, self.reasons)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the certificate as JSON, whole or not at all."""
        write_chain(path, list(map(vars, self.links)), self.reasons)


def load_certificate(path: str | os.PathLike[str]) -> Certificate | ChainCertificate:
    """Read a file. Raises CertificateError, with a reason that completes "refused: ..."."""
    links, reasons = read_fields(path)
    certificates = tuple(Certificate(**fields) for fields in links)
    return certificates[0] if reasons is None else ChainCertificate(certificates, reasons)

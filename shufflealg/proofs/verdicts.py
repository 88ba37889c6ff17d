"""What ``verify`` returns."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from sympy import Add, Expr, S, pretty
from sympy.core._print_helpers import Printable

from ..algebra.scalars import brief
from ..runtime.errors import InvalidTypeError, InvalidValueError
from ..stochastic.inner_products import InnerProduct
from ..stochastic.spaces import WordSpace
from .certificates.evidence import Certificate


class Step(NamedTuple):
    """One rewrite: the rule's name, why it is true, and what the difference has become."""

    rule: str
    reason: str
    result: Expr

    def __str__(self) -> str:
        return f"{self.rule}: {self.reason}\n    {_one_line(self.result)}"


class Derivation(tuple[Step, ...]):
    """The steps of a proof. Printing it gives the proof."""

    def __str__(self) -> str:
        return "\n".join(f"{number}. {step}" for number, step in enumerate(self, 1))

    __repr__ = __str__


def _one_line(expr: Expr) -> str:
    if expr.is_Relational:
        return f"{_one_line(expr.lhs)} {expr.rel_op} {expr.rhs}"
    text = ""
    for term in Add.make_args(expr):
        scalar, core = (
            term.as_independent(*term.atoms(InnerProduct), as_Add=False)
            if term.is_Mul
            else (S.One, term)
        )
        negative = scalar.could_extract_minus_sign()
        size = -scalar if negative else scalar
        factor = "" if size == 1 else f"({size}) " if size.is_Add else f"{size} "
        text += (
            (" - " if negative else " + ")
            + factor
            + pretty(core, use_unicode=True, wrap_line=False)
        )
    return text.removeprefix(" + ").strip()


@dataclass(frozen=True, repr=False, eq=False)
class Verdict(Printable):
    """The outcome of ``verify``.

    ``holds`` is True, False, or None for undecided. ``scope`` says what was covered.

    A false identity between maps has the shortest failing word as its ``witness``, and lhs − rhs
    on that word as its ``residual``. A false equation between inner products has a pair of words
    u, v, and the coefficient of Gram(u, v) in lhs − rhs. A false inequality has the v of
    V = v vᵀ, the negative margin, and in ``sides`` the values of lhs and rhs.

    ``steps`` is a derivation for all orders, and is empty after a finite check.
    """

    holds: bool | None
    scope: str
    statement: Any = None
    space: WordSpace | None = None
    witness: Any = None
    residual: Any = None
    sides: tuple[Expr, Expr] | None = None
    certificate: Certificate | None = None
    steps: Derivation = Derivation()

    def __bool__(self) -> bool:
        if self.holds is None:
            raise InvalidTypeError(
                f"This verdict is neither true nor false ({self.scope}). Test `verdict.holds is "
                "None`, or verify the statement with numbers in place of its symbols."
            )
        return self.holds

    @property
    def outcome(self) -> str:
        """One of "holds", "fails" and "undecided"."""
        return {True: "holds", False: "fails", None: "undecided"}[self.holds]

    def save(self, path: Any) -> None:
        """Write the certificate as JSON, for ``shufflealg check``."""
        if self.certificate is None:
            raise InvalidValueError(
                f"This verdict has no certificate ({self.scope}). Certificates cover decided "
                "statements on one finite space: verify it with numbers for the length and the "
                "noises. A derivation can be exported with write_latex."
            )
        self.certificate.save(path)

    def _sympystr(self, printer: Any) -> str:
        lines = [f"{self.outcome}: {self.scope}"]
        if self.witness is not None:
            lines += [
                f"  witness:  {brief(self.witness, 2000)}",
                f"  residual: {brief(self.residual, 2000)}",
            ]
        if self.sides is not None:
            lines.append("  sides:    {} and {}".format(*self.sides))
        return "\n".join(lines)

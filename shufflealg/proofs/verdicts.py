"""What ``verify`` returns."""

from dataclasses import dataclass
from typing import Any

from sympy import Expr
from sympy.core._print_helpers import Printable

from ..algebra.scalars import brief
from ..runtime.errors import InvalidTypeError, InvalidValueError
from ..stochastic.spaces import WordSpace
from .certificates.evidence import Certificate
from .steps import Derivation, Step

__all__ = ["Derivation", "Step", "Verdict"]  # released pickles look for all three here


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

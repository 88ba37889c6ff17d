"""The steps of a derivation."""

from typing import NamedTuple

from sympy import Add, Expr, S, pretty

from ..stochastic.inner_products import InnerProduct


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

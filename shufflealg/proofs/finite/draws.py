"""Statements that hold ``sympy.stats`` variables, which a check reads as free parameters."""

from collections.abc import Sequence

from sympy import Basic, Expr, Tuple

from ...algebra.scalars.decisions import decide_zero, is_real
from ...algebra.scalars.exact import holds_non_scalar
from ...algebra.words.indexed_symbols import Lettered
from ...stochastic.laws import random_symbols
from ...stochastic.means import expectation
from ..statements.claims import Subject, depends_on_v, read_claim
from ..statements.quadratic_terms import QuadraticTerm
from ..verdicts import Verdict


def with_draws(verdict: Verdict, hypotheses: Sequence[Basic] = ()) -> Verdict:
    """What holds for every value holds for those that are drawn. A failure may have probability 0,
    so an equation between random variables is settled by the mean square of its difference."""
    statement, space = verdict.statement, verdict.space
    whole = Tuple(statement, *hypotheses)
    # A scheme's error has had its draws averaged out.
    if verdict.holds or statement.has(QuadraticTerm) or not random_symbols(whole):
        return verdict
    claim = read_claim(statement)
    difference = statement.lhs - statement.rhs
    is_variable = claim.subject is not Subject.MAPS and not depends_on_v(difference)
    if hypotheses or claim.relation != "==" or not is_variable or not _is_real(difference):
        scope = "it holds random variables, and may fail only where they take no values"
        return Verdict(None, scope, statement, space)
    mean_square = expectation(difference**2, space and space.alphabet)
    scope = "compared as random variables, by the mean square of their difference"
    return Verdict(decide_zero(mean_square), scope, statement, space, residual=mean_square)


def _is_real(x: Expr) -> bool:
    if isinstance(x, Lettered) or random_symbols(x) == {x}:
        return True
    if x.is_Add or x.is_Mul or (x.is_Pow and x.exp.is_Integer):
        return all(map(_is_real, x.args))
    return not holds_non_scalar(x) and not random_symbols(x) and bool(is_real(x))

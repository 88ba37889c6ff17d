"""``verify``: choosing how a statement is decided."""

from dataclasses import replace
from typing import Any

from sympy import S

from ..runtime.errors import InvalidTypeError, TooLargeError
from ..runtime.executors import require_executor
from ..stochastic.inner_products import Gram
from ..stochastic.spaces import WordSpace, as_space
from .all_orders.derivations import derive
from .finite.identities import check_form_equation, check_maps, check_values
from .finite.inequalities import check_inequality
from .small_cases import small_cases
from .statements import Claim, Subject, read_claim
from .verdicts import Verdict


def verify(statement: Any, space: WordSpace | None = None, *, executor: Any = None) -> Verdict:
    """Decide an equation between maps, or an equation or inequality between inner products.

    Equations between inner products are decided for every V, and inequalities for every positive
    semidefinite V. A finite space is checked exactly. With a symbolic length the statement is
    derived by rules, refuted by a small case, or left undecided. ``executor`` is any
    ``concurrent.futures`` executor; it changes no result.

    >>> from sympy import Eq
    >>> from shufflealg import Alphabet, antipode, identity, reversal, unit
    >>> verify(Eq(antipode * identity, unit), WordSpace(Alphabet(2), range(4)))
    holds: checked on all 40 words of length 0 to 3 over {0, 1, 2}
    >>> verify(Eq(antipode, reversal), WordSpace([1, 2], range(4))).residual
    -2*Word("1")
    """
    require_executor(executor)
    space = None if space is None else as_space(space)
    if statement is S.true or statement is S.false:
        scope = f"SymPy reduced the statement to {statement} as it was built"
        return Verdict(bool(statement), scope, statement, space)
    claim = read_claim(statement)
    if claim.subject is Subject.VALUES:
        return check_values(claim)
    if space is None and claim.maps:
        raise InvalidTypeError(
            "A statement about maps needs a space: verify(statement, WordSpace(Alphabet(2), 3))."
        )
    if claim.difference is None:
        return Verdict(None, "the statement is not linear in its inner products", statement, space)
    if space is None or (space.is_finite and not claim.has_unknowns):
        return _check(claim, space, executor)
    return _decide_in_general(claim, space, executor)


def _decide_in_general(claim: Claim, space: WordSpace, executor: Any) -> Verdict:
    """A complete check is preferred to a derivation, since it assumes no lemma."""
    if _has_finite_check(claim, space):
        try:
            verdict = _check(claim, space, executor)
        except TooLargeError:
            if (derived := derive(claim, space)) is None:
                raise
            return derived
        if not claim.has_unknowns:
            return verdict
        if verdict.holds:
            return replace(verdict, scope=verdict.scope + ", with the unknown maps left formal")
    derived = derive(claim, space)
    return _refute(claim, space, executor) if derived is None else derived


def _check(claim: Claim, space: Any, executor: Any) -> Verdict:
    if claim.subject is Subject.MAPS:
        return check_maps(claim, space, executor)
    if claim.relation == "==":
        return check_form_equation(claim, space, executor)
    return check_inequality(claim, space, executor)


def _has_finite_check(claim: Claim, space: WordSpace) -> bool:
    """Whether formal values of unknown maps, or letter patterns, cover the whole statement."""
    if not space.has_numbered_lengths or claim.relation != "==":
        return False
    if claim.has_unknowns and claim.subject is not Subject.MAPS:
        return False
    if space.alphabet.is_finite:
        return True
    mentions_letters = claim.statement.has(Gram, space.alphabet.noises)
    return not mentions_letters and all(X.ignores_names for X in claim.maps)


def _refute(claim: Claim, space: WordSpace, executor: Any) -> Verdict:
    tried = 0
    for statement, finite, values in small_cases(claim.statement, space):
        try:
            verdict = verify(statement, finite, executor=executor)
        except TooLargeError:
            break
        if verdict.holds is False:
            scope = f"with {values}: {verdict.scope}" if values else verdict.scope
            return replace(verdict, scope=scope, statement=claim.statement, space=space)
        tried += verdict.holds is True
    scope = f"the rules do not derive it on {space.describe()}; it holds in {tried} small cases"
    return Verdict(None, scope, claim.statement, space)

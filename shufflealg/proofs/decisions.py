"""Choosing how one statement without hypotheses is decided."""

from collections.abc import Callable
from concurrent.futures import Executor
from functools import cache, partial
from itertools import cycle, islice

from sympy import Derivative, S, Subs
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from ..kernel.words.letters import rearrangements
from ..printing.texts import Text
from ..runtime.errors import InvalidValueError
from ..stochastic.gram_entries import Gram
from ..stochastic.inner_products import worked_out
from ..stochastic.spaces import WordSpace
from .all_orders.derivations import derive
from .finite.equations import check_equation
from .finite.identities import check_maps
from .finite.index_sums import check_index_sums, has_summed_letters
from .finite.inequalities import check_inequality
from .finite.named_letters import names_in
from .finite.patterns import enough_letters
from .finite.renaming import largest_block
from .finite.values import check_values
from .statements.assumptions import space_symbols, symbols_in
from .statements.claims import Claim, Subject, on_both_sides, read_claim, require_space
from .statements.quadratic_terms import QuadraticTerm
from .statements.small_cases import small_cases
from .verdicts import Method, Verdict, refuted_at, revised

_MOST_WORDS_THAT_MEET = 2000
_MOST_WORDS = 250_000


def decide(
    statement: Boolean,
    space: WordSpace | None,
    executor: Executor | None = None,
    random_variables: bool = False,
    refutes: bool = True,
) -> Verdict:
    """Without ``refutes``, no small cases are tried on what the rules do not derive."""
    if statement is S.true or statement is S.false:
        scope = Text("SymPy reduced the statement to %s as it was built", str(statement))
        return Verdict(bool(statement), scope, statement, space, method=Method.WRITTEN)
    if has_summed_letters(statement):
        by_number = partial(decide, executor=executor, random_variables=random_variables)
        return check_index_sums(statement, space, by_number, random_variables)
    claim = read_claim(statement)
    if claim.subject is Subject.VALUES:
        verdict = check_values(claim, space.alphabet if space else None, random_variables)
        return revised(verdict, space=space)
    if random_variables and claim.subject is Subject.MAPS:
        raise InvalidValueError(
            "random_variables=True compares sums of words. For maps, state that the mean square "
            "of their difference vanishes: Eq(InnerProduct(X - Y, X - Y), 0)."
        )
    require_space(claim, space)
    if claim.difference is None and space and space._is_finite and not claim.has_unknowns:
        if statement.has(Derivative, Subs):  # an inner product depends on t
            claim = read_claim(on_both_sides(statement, partial(worked_out, space=space)))
        if claim.difference is not None:
            return revised(_check(claim, space, executor), statement=statement)
    if claim.difference is None:
        return Verdict(None, "the statement is not linear in its inner products", statement, space)
    if space is None or not (claim.maps or _is_general(claim, space)):
        return _check(claim, space, executor)
    return _decide(claim, space, executor, refutes)


def _is_general(claim: Claim, space: WordSpace) -> bool:
    """Whether the claim covers infinitely many spaces or maps."""
    if claim.maps or claim.statement.has(QuadraticTerm, *space_symbols(space)):
        return claim.has_unknowns or not space._is_finite
    return False


def _decide(claim: Claim, space: WordSpace, executor: Executor | None, refutes: bool) -> Verdict:
    """A complete check is preferred to a derivation, since it assumes no lemma."""
    is_general = _is_general(claim, space)
    by_words = partial(is_checked, executor=executor) if is_general else None
    by_rules = cache(partial(derive, claim, space, by_words))
    if is_general and not _has_finite_check(claim, space):
        return by_rules() or _refute(claim, space, executor, refutes)
    has_symbols = is_general or symbols_in(claim.statement, space)
    if has_symbols and _is_large(claim, space) and (derived := by_rules()):
        return derived
    verdict = _check(claim, space, executor, by_rules)
    if verdict.holds and claim.has_unknowns:
        return revised(verdict, scope=verdict.scope + ", with the unknown maps left formal")
    if verdict.holds is not None:
        return verdict
    if derived := by_rules():
        return revised(derived, region=verdict.region, parameter=verdict.parameter)
    return _refute(claim, space, executor, refutes) if is_general else verdict


def _is_large(claim: Claim, space: WordSpace) -> bool:
    """Whether so many words meet in a check that the rules go first. No limit has a say in it."""
    space = space if space._is_finite else enough_letters(space)
    if claim.subject is not Subject.MAPS:
        block = largest_block(claim.difference, space)
        return block > _MOST_WORDS_THAT_MEET or space.dimension > _MOST_WORDS
    longest = islice(cycle(space.alphabet.letters), min(space.lengths[-1], _MOST_WORDS_THAT_MEET))
    return rearrangements(longest) > _MOST_WORDS_THAT_MEET or space.dimension > _MOST_WORDS


def is_checked(statement: Relational, space: WordSpace, executor: Executor | None) -> bool:
    """Whether a finite check alone proves one case of a derivation."""
    claim = read_claim(statement)
    if claim.difference is None or (space._is_finite and _is_large(claim, space)):
        return False
    can_check = not _is_general(claim, space) or _has_finite_check(claim, space)
    return can_check and _check(claim, space, executor).holds is True


def _check(
    claim: Claim,
    space: WordSpace | None,
    executor: Executor | None,
    otherwise: Callable[[], Verdict | None] = lambda: None,
    finds_region: bool = True,
) -> Verdict:
    if claim.subject is Subject.MAPS and space is not None:
        return check_maps(claim, space, executor)
    if claim.relation == "==":
        verdict = check_equation(claim, space, executor)
    else:
        verdict = check_inequality(claim, space, executor, otherwise, finds_region)
    names = names_in(claim.statement)
    if verdict.holds is False and any(c.has(*names) for c in claim.difference.values()):
        reason = "its coefficients depend on the named letters in its Gram entries; put in numbers"
        return Verdict(None, reason, claim.statement, space)
    return verdict


def _has_finite_check(claim: Claim, space: WordSpace) -> bool:
    """Whether formal values of unknown maps, or letter patterns, cover the whole statement."""
    if not space._has_numbered_lengths or claim.relation != "==":
        return False
    if claim.has_unknowns and claim.subject is not Subject.MAPS:
        return False
    if space.alphabet._is_finite:
        return True
    mentions_letters = claim.statement.has(Gram, QuadraticTerm, space.alphabet.noises)
    return not mentions_letters and all(X._ignores_names for X in claim.maps)


def check_small_case(
    statement: Relational, finite: WordSpace, executor: Executor | None, finds_region: bool = True
) -> Verdict:
    """Undecided if it is not linear, or would be much work."""
    claim, given_up = read_claim(statement), Verdict(None, "")
    if claim.difference is None or _is_large(claim, finite):
        return given_up
    return _check(claim, finite, executor, lambda: given_up, finds_region)


def _refute(claim: Claim, space: WordSpace, executor: Executor | None, tries: bool) -> Verdict:
    tried = 0
    for statement, finite, values in small_cases(claim.statement, space) if tries else ():
        try:
            verdict = check_small_case(statement, finite, executor)
        except InvalidValueError:  # a series is singular for these values, so nothing is claimed
            if not values:
                raise
            continue
        if verdict.holds is False:
            where = {"statement": claim.statement, "space": space, "instance": finite}
            return refuted_at(values, verdict, **where)
        tried += verdict.holds is True
    scope = Text(
        "the rules do not derive it on %s; it holds in %s small cases", space.describe(), str(tried)
    )
    return Verdict(None, scope, claim.statement, space)

"""Deciding equations between maps on listed words."""

from collections.abc import Sequence
from concurrent.futures import Executor
from typing import NamedTuple

from sympy import Expr, S

from ...algebra.maps.endomorphism import Endomorphism
from ...algebra.words.bridge import to_vector
from ...algebra.words.word import Word, word_sum
from ...kernel.words.letters import Letters, is_named
from ...kernel.words.vectors import Vector
from ...printing.texts import Text
from ...runtime.executors import run_jobs, split
from ...stochastic.alphabets import Alphabet
from ...stochastic.facts import Fact
from ...stochastic.spaces import WordSpace
from ..certificates.evidence import Certificate
from ..statements.claims import Claim
from ..statements.residuals import UNSETTLED, is_zero, residuals
from ..statements.scopes import all_the
from ..statements.shortcuts import shortcuts_used
from ..verdicts import Method, Verdict
from .named_letters import vanishes_in_each_case
from .patterns import enough_letters, letter_patterns

_JOBS = 16


class _Failure(NamedTuple):
    """``holds`` is False, or None if the residual may still be zero."""

    holds: bool | None
    word: Letters
    residual: Vector


def check_maps(claim: Claim, space: WordSpace, executor: Executor | None) -> Verdict:
    """lhs − rhs on each word in turn; for every d, on each pattern of equal letters."""
    concrete = space if space._is_finite else enough_letters(space)
    alphabet, is_free = concrete.alphabet, Fact.FREE_FIELDS in space.alphabet._facts
    words = concrete._letter_tuples if space._is_finite or not is_free else letter_patterns(space)
    # Relations join words, so that these cannot be shared out.
    parts = split(words, _JOBS) if executor and is_free else [words]
    jobs = [(claim.difference, alphabet, part) for part in parts]
    failure = None
    for found in run_jobs(_first_failure, jobs, executor, "verifying"):
        if found is not None and found.holds is False:
            failure = found
            break
        failure = failure or found
    longest = len(failure.word) if failure and is_free else max(map(len, words), default=0)
    assumes = shortcuts_used([claim.difference], alphabet, longest)
    if failure is None:
        return _true(claim, space, len(words), assumes)
    witness, residual = Word._from_letters(failure.word), alphabet._write_words(failure.residual)
    if failure.holds is None:
        return Verdict(None, UNSETTLED, claim.statement, space, witness, residual)
    where = "on a word" if is_free else "in the coefficient of the field of a word"
    return Verdict(
        False,
        Text("the two sides differ %s of %s", where, space.describe()),
        claim.statement,
        space,
        witness,
        residual,
        certificate=Certificate(claim.statement, concrete, False, words=(failure.word,)),
        assumes=assumes,
        instance=None if space._is_finite else concrete,
    )


def _true(claim: Claim, space: WordSpace, count: int, assumes: tuple[Text, ...]) -> Verdict:
    is_free = Fact.FREE_FIELDS in space.alphabet._facts
    items = all_the(count, "word" if space._is_finite else "letter pattern")
    items = items if space._is_finite or is_free else "all letter patterns"
    scope = Text("checked on %s of %s", items, space.describe())
    if not is_free:
        scope += Text(", as sums of $X(w) V_w$")
    can_save = space._is_finite and not claim.has_unknowns
    return Verdict(
        True,
        scope,
        claim.statement,
        space,
        residual=S.Zero,
        certificate=Certificate(claim.statement, space, True) if can_save else None,
        assumes=assumes,
        method=Method.CHECKED if space._is_finite else Method.PATTERNS,
    )


def _first_failure(
    difference: Endomorphism, alphabet: Alphabet, words: Sequence[Letters]
) -> _Failure | None:
    doubt = None
    for word, residual in residuals(difference, alphabet, words):
        # What is left of unknown maps may still vanish for every one of them.
        if difference._has_unknowns:
            return _Failure(None, word, residual)
        zero = is_zero(residual)
        if not zero and (names := list(filter(is_named, alphabet.letters))):
            zero, _ = vanishes_in_each_case(word_sum(residual), names, _is_zero_sum)
        if zero is False:
            return _Failure(False, word, residual)
        if zero is None:
            doubt = doubt or _Failure(None, word, residual)
    return doubt


def _is_zero_sum(words: Expr) -> bool | None:
    return is_zero(to_vector(words))

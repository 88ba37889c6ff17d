"""Deciding equations on listed words."""

from collections.abc import Sequence
from typing import Any

from sympy import S

from ...algebra.decisions import decide_zero
from ...algebra.expansions import Expansion
from ...algebra.maps.base import BoundMap, bind
from ...algebra.products import shuffle
from ...algebra.words import Word, word_sum
from ...kernel.letters import Letters, is_pattern, odd_letters, word_order
from ...kernel.vectors import Vector
from ...runtime.executors import run_jobs, split
from ...runtime.progress import progress
from ...runtime.size_limits import require
from ...stochastic.conversions import to_lyndon, to_stratonovich
from ...stochastic.integrals import IteratedIntegral, to_polynomial
from ...stochastic.moment_matrices import MomentMatrix, moment_form
from ...stochastic.spaces import Alphabet, WordSpace
from ..certificates.evidence import Certificate
from ..statements import Claim, form_of
from ..verdicts import Verdict

_JOBS = 16
_UNSETTLED = "SymPy cannot tell whether a coefficient of the difference is zero"


def is_zero(vector: Vector) -> bool | None:
    return _all_of({decide_zero(value) for value in set(vector.values())})


def _all_of(answers: set[bool | None]) -> bool | None:
    return False if False in answers else None if None in answers else True


def check_values(claim: Claim) -> Verdict:
    """An equation between sums of words or, if it holds an integral, between random variables."""
    difference = claim.difference
    as_variables = claim.statement.has(IteratedIntegral)
    normalise = (lambda x: to_lyndon(to_stratonovich(x))) if as_variables else shuffle
    if isinstance(difference, Expansion):
        residual = difference.applyfunc(normalise)
        parts = [value for _, value in residual.items()]
    else:
        parts = [residual := normalise(difference)]
    holds = _all_of({is_zero(to_polynomial(part)) for part in parts})
    scope = "compared as " + ("random variables" if as_variables else "sums of words")
    scope = _UNSETTLED if holds is None else scope
    return Verdict(holds, scope, claim.statement, residual=residual)


def check_maps(claim: Claim, space: WordSpace, executor: Any) -> Verdict:
    """lhs − rhs on each word in turn; for every d, on each pattern of equal letters."""
    if space.is_finite:
        words, alphabet = space.letter_tuples, space.alphabet
        covered = f"checked on all {len(words):,} words of {space.describe()}"
    else:
        words, alphabet = _patterns(space), _enough_letters(space).alphabet
        covered = f"checked on all {len(words):,} letter patterns of {space.describe()}"
    difference = bind(claim.difference, alphabet)
    jobs = [(difference, part) for part in (split(words, _JOBS) if executor else [words])]
    found: tuple[Any, ...] = (True,)
    for outcome in run_jobs(_first_failure, jobs, executor, "verifying"):
        found = outcome if outcome[0] is not True else found
        if outcome[0] is False:
            break
    if found[0] is True:
        proof = (
            Certificate(claim.statement, space, True)
            if space.is_finite and not claim.has_unknowns
            else None
        )
        return Verdict(True, covered, claim.statement, space, residual=S.Zero, certificate=proof)
    holds, word, residual = found
    if holds is None:
        return Verdict(
            None, _UNSETTLED, claim.statement, space, Word.from_letters(word), word_sum(residual)
        )
    proof = Certificate(
        claim.statement, WordSpace(alphabet, space.lengths, space.grading), False, words=(word,)
    )
    scope = f"the two sides differ on a word of {space.describe()}"
    return Verdict(
        False,
        scope,
        claim.statement,
        space,
        Word.from_letters(word),
        word_sum(residual),
        certificate=proof,
    )


def _first_failure(difference: BoundMap, words: Sequence[Letters]) -> tuple[Any, ...]:
    """(True,), or else False or None with a word and the residual on it."""
    outcome = tuple[Any, ...]((True,))
    for word in progress(words, "verifying"):
        if residual := difference.on_word(word):
            # What is left of unknown maps may still vanish for every one of them.
            if difference.map.has_unknowns:
                return None, word, residual
            if (zero := is_zero(residual)) is False:
                return False, word, residual
            outcome = (None, word, residual) if zero is None and outcome[0] else outcome
    return outcome


def _enough_letters(space: WordSpace) -> WordSpace:
    """A word has at most as many Wiener letters as its length. So has a pair with a moment, as
    each of its letters occurs twice."""
    alphabet = Alphabet(max(space.lengths[-1], 1), space.alphabet.drift)
    return WordSpace(alphabet, space.lengths, space.grading)


def _patterns(space: WordSpace) -> list[Letters]:
    level: list[Letters] = [()]
    bell, found = [1], []
    for _ in range(min(space.lengths[-1] + space.alphabet.drift - 1, 200)):
        bell = [bell[-1]] + [bell[-1] + sum(bell[: k + 1]) for k in range(len(bell))]
    require(bell[-1], f"Listing the letter patterns of {space}")
    for length in range(space.lengths[-1] + 1):
        if length:
            first = 0 if space.alphabet.drift else 1
            level = [(*w, a) for w in level for a in range(first, max(w, default=0) + 2)]
        found += [word for word in level if space.grade_of(word) in space.lengths]
    return found


def check_form_equation(claim: Claim, space: WordSpace | None, executor: Any) -> Verdict:
    """Every coefficient of a Gram entry in lhs − rhs must vanish."""
    if space is None or space.is_finite:
        form, concrete = form_of(claim.difference, space, executor), space
        covered = "checked for every V"
        covered += f" on all {space.dimension:,} words of {space.describe()}" if space else ""
    else:
        concrete = _enough_letters(space)
        form = _pattern_form(claim, concrete, executor)
        covered = f"checked for every V on all letter patterns of {space.describe()}"
    values = form.values()
    answers = {value: decide_zero(value) for value in {*values.values()}}
    constant = claim.difference.get(S.One, S.Zero)
    failing = [
        (form.words[i], form.words[j], c) for (i, j), c in values.items() if answers[c] is False
    ]
    if failing or decide_zero(constant) is False:
        *words, residual = min(failing, key=_shortest, default=(constant,))
        proof = concrete and Certificate(claim.statement, concrete, False, words=tuple(words))
        scope = "the two sides differ" + (
            f" on a pair of words of {space.describe()}" if words and space else ""
        )
        witness = tuple(map(Word.from_letters, words)) if words else S.Zero
        return Verdict(
            False,
            scope + " at V = 0" * (not words and len(claim.difference) > 1),
            claim.statement,
            space,
            witness,
            residual,
            certificate=proof,
        )
    if None in answers.values() or decide_zero(constant) is None:
        return Verdict(None, _UNSETTLED, claim.statement, space)
    proof = Certificate(claim.statement, space, True) if space and space.is_finite else None
    return Verdict(True, covered, claim.statement, space, residual=S.Zero, certificate=proof)


def _shortest(failure: tuple[Any, ...]) -> tuple[Any, ...]:
    u, v, _ = failure
    return len(u) + len(v), word_order(u), word_order(v)


def _pattern_form(claim: Claim, space: WordSpace, executor: Any) -> MomentMatrix:
    """The coefficients of Gram(u, v) with u a pattern. Any pair can be renamed into one of them."""
    require(20 * space.dimension, f"The letter patterns of pairs of words in {space}")
    patterns = _patterns(space)
    classes = set(map(odd_letters, patterns))
    words = [word for word in space.letter_tuples if odd_letters(word) in classes]
    rows = [i for i, word in enumerate(words) if is_pattern(word)]
    pairings = [key.pairing(c, space) for key, c in claim.difference.items() if key is not S.One]
    both_orders = [pair for c, X, Y in pairings for pair in ((c, X, Y), (c, Y, X))]
    form = moment_form(both_orders, words, fold=False, rows=rows, executor=executor)
    # Both orders count a diagonal entry twice.
    layers = {
        monomial: {(i, j): value * (1 if i == j else 2) for (i, j), value in layer.items()}
        for monomial, layer in form.layers.items()
    }
    return MomentMatrix(words, form.scale / 2, layers)

"""Deciding equations between inner products: each Gram entry's coefficient must vanish."""

from concurrent.futures import Executor

from sympy import Expr, S

from ...algebra.scalars.coefficients import to_sympy
from ...algebra.scalars.decisions import decide_zero
from ...kernel.words.letters import is_pattern, odd_letters
from ...printing.texts import Text
from ...stochastic.inner_products import pairing
from ...stochastic.moment_matrices import MomentMatrix, moment_matrix
from ...stochastic.spaces import WordSpace
from ..certificates.evidence import Certificate
from ..statements.claims import Claim, Linear
from ..statements.margins import (
    facts_behind,
    maps_in,
    margin_matrix,
    treats_noises_alike,
    uses_definitions,
)
from ..statements.quadratic_terms import Index, index_order, index_sum
from ..statements.residuals import UNSETTLED
from ..statements.scopes import on_all
from ..verdicts import Method, Verdict, revised
from .patterns import enough_letters, letter_patterns


def check_equation(claim: Claim, space: WordSpace | None, executor: Executor | None) -> Verdict:
    linear, concrete, method = claim.difference, space, Method.CHECKED
    scope = Text("checked for every $V$") + on_all(claim, space)
    if space is not None and not space._is_finite and maps_in(linear):
        concrete, method = enough_letters(space), Method.PATTERNS
        scope += Text(" on all letter patterns of %s", space.describe())
    if concrete and method is Method.PATTERNS and treats_noises_alike(linear, concrete):
        form = _on_patterns(linear, concrete, executor)
    else:
        form = margin_matrix(linear, concrete, executor)
    values, constant = form.values(), linear.get(S.One, S.Zero)
    answers = {value: decide_zero(value) for value in {constant, *values.values()}}
    failing = [
        (form.words[i], form.words[j], c) for (i, j), c in values.items() if answers[c] is False
    ]
    if failing:
        *pair, residual = min(failing, key=_shortest)
        verdict = _false(claim, space, concrete, tuple(pair), to_sympy(residual))
    elif answers[constant] is False:
        verdict = _false(claim, space, concrete, (), constant)
    elif None in answers.values():
        return Verdict(None, UNSETTLED, claim.statement, space)
    else:
        proof = Certificate(claim.statement, space, True) if space and space._is_finite else None
        verdict = Verdict(
            True, scope, claim.statement, space, residual=S.Zero, certificate=proof, method=method
        )
    return revised(verdict, assumes=facts_behind(linear, concrete))


def _false(
    claim: Claim,
    space: WordSpace | None,
    concrete: WordSpace | None,
    pair: tuple[Index, ...],
    residual: Expr,
) -> Verdict:
    scope = Text("the two sides differ")
    if pair and space and maps_in(claim.difference):
        scope += Text(" on a pair of words of %s", space.describe())
    elif not pair and len(claim.difference) > 1:
        scope += Text(" at $V = 0$")
    proof = None
    if concrete is not None and concrete._is_finite:
        proof = Certificate(claim.statement, concrete, False, words=pair)
    return Verdict(
        False,
        scope,
        claim.statement,
        space,
        tuple(index_sum({index: 1}) for index in pair) or S.Zero,
        residual,
        certificate=proof,
        instance=None if concrete is space else concrete,
    )


def _shortest(failure: tuple[Index, Index, object]) -> tuple[object, ...]:
    first, second = map(index_order, failure[:2])
    return first[0] + second[0], first, second


def _on_patterns(linear: Linear, space: WordSpace, executor: Executor | None) -> MomentMatrix:
    """The coefficients of Gram(u, v) with u a pattern. Any pair can be renamed into one of them."""
    classes = set(map(odd_letters, letter_patterns(space)))
    words = [word for word in space._letter_tuples if odd_letters(word) in classes]
    pairings = [pairing(key, c) for key, c in linear.items() if key is not S.One]
    form = moment_matrix(
        [pair for c, X, Y in pairings for pair in ((c, X, Y), (c, Y, X))],
        words,
        space.alphabet,
        fold=False,
        rows=[i for i, word in enumerate(words) if is_pattern(word)],
        executor=executor,
        shortcuts=not uses_definitions(space),
    )
    # Both orders count a diagonal entry twice.
    layers = {
        monomial: {(i, j): value * (1 if i == j else 2) for (i, j), value in layer.items()}
        for monomial, layer in form.layers.items()
    }
    return MomentMatrix(words, form.scale / 2, layers)

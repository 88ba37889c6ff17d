"""The matrix of a combination of inner products."""

from collections.abc import Collection, Sequence
from concurrent.futures import Executor

from sympy import Expr, S

from ...algebra.maps.endomorphism import Endomorphism
from ...algebra.scalars.coefficients import to_scalar, to_sympy
from ...kernel.words.letters import Letters
from ...printing.texts import Text
from ...stochastic.facts import Fact
from ...stochastic.gram_entries import Gram
from ...stochastic.inner_products import InnerProduct, pairing
from ...stochastic.moment_matrices import MomentMatrix, Pairing, listed_words, moment_matrix
from ...stochastic.spaces import WordSpace
from .claims import Linear
from .quadratic_terms import Index, QuadraticTerm
from .shortcuts import longest_by_definition, shortcuts_used


def maps_in(linear: Linear) -> list[Endomorphism]:
    return [X for key in linear if isinstance(key, InnerProduct) for X in key.args[:2]]


def margin_matrix(
    linear: Linear,
    space: WordSpace | None,
    executor: Executor | None = None,
    words: Sequence[Letters] | None = None,
) -> MomentMatrix:
    """The coefficient of each Gram entry, on the space or on some of its ``words``.

    With ``words`` the result is part of the whole matrix only if the fields are free.
    """
    pairings = _pairings(linear)
    if not pairings or space is None:
        words = []
    elif words is None:
        words = listed_words(space)
    return moment_matrix(
        pairings,
        words,
        space.alphabet if space else None,
        fold=True,
        gram_terms=_gram_terms(linear, space),
        executor=executor,
        shortcuts=not (pairings and space and uses_definitions(space)),
    )


def _pairings(linear: Linear) -> list[Pairing]:
    """‖X‖² − ‖Y‖² is ⟨X − Y, X + Y⟩, which takes half as many moments."""
    products = {key: c for key, c in linear.items() if isinstance(key, InnerProduct)}
    if len(products) == 2:
        (first, a), (second, b) = products.items()
        X, Y, centered = first.args[0], second.args[0], first.centered
        squares = InnerProduct(X, X, centered), InnerProduct(Y, Y, centered)
        if a == -b and (first, second) == squares:
            products = {InnerProduct(X - Y, X + Y, centered): a}
    return [pairing(key, c) for key, c in products.items()]


def uses_definitions(space: WordSpace) -> bool:
    return bool(space.lengths[-1] <= longest_by_definition(space.alphabet, for_moments=True))


def _gram_terms(linear: Linear, space: WordSpace | None) -> list[tuple[Expr, tuple[Index, Index]]]:
    terms = []
    for key, scalar in linear.items():
        if isinstance(key, QuadraticTerm):
            terms += [(scalar * to_sympy(c), pair) for pair, c in key.entries(space).items()]
        elif isinstance(key, Gram):
            terms.append((scalar, key.pair))
    return terms


def value_at(linear: Linear, space: WordSpace | None, vector: dict[Index, int]) -> Expr:
    """The value for V = v vᵀ, where v is ``vector``."""
    words = None
    if space is not None and maps_in(linear) and Fact.FREE_FIELDS in space.alphabet._facts:
        words = [word for word in space._letter_tuples if word in vector]
    form = margin_matrix(linear, space, words=words)
    point = [vector.get(index, 0) for index in form.words]
    total = sum(
        to_scalar(monomial) * sum(c * point[i] * point[j] for (i, j), c in layer.items())
        for monomial, layer in form.layers.items()
    )
    return to_sympy(total * to_scalar(form.scale) + to_scalar(linear.get(S.One, S.Zero)))


def facts_behind(linear: Linear, space: WordSpace | None) -> tuple[Text, ...]:
    """What ``margin_matrix`` takes for granted."""
    if space is None or not (maps := maps_in(linear)):
        return ()
    return shortcuts_used(maps, space.alphabet, space.lengths[-1], for_moments=True)


def treats_noises_alike(linear: Linear, space: WordSpace, facts: Collection[Fact] = ()) -> bool:
    """Whether words meet only if the same noises occur in them an odd number of times."""
    needed = {Fact.SIGN_SYMMETRIC, Fact.FREE_FIELDS, *facts}
    return (
        needed <= space.alphabet._facts
        and all(key is S.One or isinstance(key, InnerProduct) for key in linear)
        and all(X._ignores_names for X in maps_in(linear))
    )

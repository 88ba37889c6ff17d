"""Nilpotent matrices that realise the witness of a false inequality."""

from typing import Any

from sympy import Matrix, eye, zeros

from ..algebra.bridge import to_vector
from ..algebra.coefficients import to_sympy
from ..algebra.scalars import brief
from ..kernel.letters import sorted_words
from ..proofs.verdicts import Verdict
from ..runtime.errors import InvalidTypeError, InvalidValueError
from ..runtime.size_limits import require
from ..stochastic.best_approximation import ProductProjection
from ..stochastic.spaces import WordSpace


def realise(verdict: Any) -> tuple[list[Matrix], Matrix]:
    """A_0, ..., A_d and y0 with V_w y0 = v_w e on the witness's grade, and 0 on higher grades.

    There is a component for each proper prefix of a word of v, and A_a appends the letter a.
    Every whole word leads to the last component e, with its coefficient.
    """
    space = _witness_space(verdict)
    witness = to_vector(verdict.witness)
    prefixes = {word[:cut] for word in witness for cut in range(len(word))}
    if space.alphabet.drift and verdict.statement.has(ProductProjection):
        # The projection depends on whether there is a drift, so the equation must have one.
        prefixes.add((0,))
    places = {word: place for place, word in enumerate(sorted_words(prefixes))}
    size = len(places) + 1
    require(size**2 * (space.alphabet.noises + 1), "The matrices of this witness", "entries")
    matrices = [zeros(size) for _ in range(max(space.alphabet.noises, 1) + 1)]
    for word, place in places.items():
        if word:
            matrices[word[-1]][place, places[word[:-1]]] = 1
    for word, value in witness.items():
        matrices[word[-1]][size - 1, places[word[:-1]]] = to_sympy(value)
    return matrices, eye(size)[:, 0]


def _witness_space(verdict: Any) -> WordSpace:
    if not isinstance(verdict, Verdict):
        raise InvalidTypeError(
            "A Verdict is needed, such as Integrator.lie(2).efficiency([1, 2]), not "
            f"{brief(verdict)}."
        )
    space = verdict.space
    if verdict.holds is not False or verdict.sides is None or space is None:
        raise InvalidValueError(
            "Only a false inequality has vector fields as its witness, and this verdict is "
            f'"{verdict.outcome}: {verdict.scope}". Pass an efficiency verdict that fails.'
        )
    if not space.is_finite or not space.single_grade or not space.alphabet.is_standard():
        raise InvalidValueError(
            f"This verdict is on {space.describe()}. An equation needs one grade and noises "
            "numbered from 1: take the efficiency at a numbered depth, on Alphabet(2), say."
        )
    return space

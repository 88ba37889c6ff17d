"""The smallest linear equation whose last component is a given sum of iterated integrals."""

from typing import NamedTuple

from sympy import Matrix, eye, zeros

from ...algebra.scalars.coefficients import to_sympy, total
from ...algebra.scalars.echelon import Echelon
from ...kernel.words.letters import Letters, sorted_words, weight
from ...kernel.words.vectors import Vector, without_zeros
from ...runtime.size_limits import require
from ...stochastic.alphabets import Alphabet
from ...stochastic.spaces import WordSpace


class NilpotentEquation(NamedTuple):
    """A_0, ..., A_d and y0. Component k of the solution is Σ components[k][w] J_w."""

    matrices: list[Matrix]
    y0: Matrix
    components: list[Vector]


def survives_on_linear_fields(word: Letters, alphabet: Alphabet) -> bool:
    """There V_w y is a product of matrices, so it vanishes if it does for a prefix of w."""
    return all(alphabet._relations.reduce(word[:end]) for end in range(1, len(word) + 1))


def on_all_words(values: Vector, alphabet: Alphabet) -> Vector:
    """Values of V_w y0 on the words that the relations leave independent fix all the others."""
    if alphabet._relations.is_free:
        return values
    words = WordSpace(alphabet, sorted(set(map(weight, values))), "variance")._letter_tuples
    reductions = ((word, alphabet._relations.reduce(word).items()) for word in words)
    return without_zeros({w: total(c * values.get(u, 0) for u, c in x) for w, x in reductions})


def nilpotent_equation(output: Vector, alphabet: Alphabet) -> NilpotentEquation:
    """A state stands for what is left of the output after a prefix, and A_a appends the letter a.

    Only independent rests are kept. The matrices then obey each relation that the output obeys.
    """
    coordinates = _coordinates(output)
    states = [prefix for prefix, own in coordinates.items() if prefix in own]
    # Some methods depend on whether there is a drift. A component that stays 0 provides one.
    is_padded = alphabet.drift and not any(0 in word for word in output)
    size, places = len(states) + is_padded + 1, {u: place for place, u in enumerate(states)}
    require(size**2 * (alphabet.noises + 1), "The matrices of this witness", "entries")
    matrices = [zeros(size) for _ in range(max(alphabet.noises, 1) + 1)]
    for letter in alphabet.letters:
        for state, place in places.items():
            for target, value in coordinates.get((*state, letter), {}).items():
                matrices[letter][places[target], place] = to_sympy(value)
            matrices[letter][-1, place] = to_sympy(output.get((*state, letter), 0))
    if is_padded:
        matrices[0][-1, -2] = 1
    components = [{u: own[x] for u, own in coordinates.items() if x in own} for x in states]
    return NilpotentEquation(matrices, eye(size)[:, 0], [*components, output])


def _coordinates(output: Vector) -> dict[Letters, Vector]:
    """The rest after each proper prefix, as a combination of those after the first prefixes."""
    rests: dict[Letters, Vector] = {}
    for word, value in output.items():
        for cut in range(len(word)):
            rests.setdefault(word[:cut], {})[word[cut:]] = value
    prefixes = sorted_words(rests)
    # A key says whether its word is an ending or a prefix. Endings are eliminated first.
    echelon = Echelon[tuple[bool, Letters]](lambda key: (key[0], len(key[1]), key[1]))
    for prefix in prefixes:
        echelon.add({(False, prefix): -1} | {(True, z): c for z, c in rests[prefix].items()})
    solved = echelon.solved()
    return {
        u: {x: c for (_, x), c in solved.get((False, u), {(False, u): 1}).items()} for u in prefixes
    }

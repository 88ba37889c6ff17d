"""Series and moments for a symbolic number of noises, as sums over named letters.

A rotation of the noises changes neither standard Brownian motion nor any of the package's maps. A
coefficient that rotations leave alone is a sum of products of Kronecker deltas, each of which
joins two places of a word (Weyl's first fundamental theorem for the orthogonal group). So it is
found from the words in which no noise occurs more than twice, however many noises there are.
"""

from collections.abc import Iterable, Sequence
from itertools import permutations
from math import factorial

from sympy import Expr

from ..algebra.maps.endomorphism import Endomorphism, bind
from ..algebra.maps.named import identity
from ..algebra.words.index_sums import indices, needs_a_number
from ..kernel.words.letters import Letters, odd_letters
from ..kernel.words.patterns import first_appearances, patterns
from ..runtime.errors import InvalidValueError
from ..runtime.progress import progress
from ..runtime.size_limits import require
from .alphabets import Alphabet
from .best_approximation import ProductProjection
from .moment_matrices import MomentMatrix, Pairing, moment_matrix
from .moment_sums import Entries
from .spaces import WordSpace

# In memory, with the symbols in its arguments and the copies that renaming them makes.
_TERMS_PER_NAMED_WORD = 3


def summed_terms(X: Endomorphism, space: WordSpace) -> dict[Letters, Expr]:
    """The terms of Σ X(w) V_w, each to be summed over its named letters."""
    _require_invariant([X], space)
    is_rearrangement = X._keeps_letters and space.alphabet._algebra.keeps_letters
    words = _patterns(space, repeats=1 if is_rearrangement else 2)
    alphabet = _enough_noises(space, words)
    bound, names, terms, held = bind(X, alphabet), [0, *indices(alphabet.noises)], {}, 0
    for word in progress(words[::-1], "expanding"):  # what is too large shows at once
        joined = set(word) - odd_letters(word) - {0}
        # Words that still hold a joined letter belong to a term with fewer deltas.
        image = {w: c for w, c in bound.on_word(word).items() if joined.isdisjoint(w)}
        require(held := held + _TERMS_PER_NAMED_WORD * len(image), "This expansion")
        named = {tuple(names[a] for a in w): value for w, value in image.items()}
        terms[tuple(names[a] for a in word)] = space.alphabet._write_words(named)
    return terms


def paired_moments(pairings: Sequence[Pairing], space: WordSpace) -> MomentMatrix:
    """The folded matrix on pairs of words that between them hold each of their noises twice.

    There is one such pair for each way to join the places, and it stands for a sum over its noises.
    """
    _require_invariant([X for _, *maps in pairings for X in maps], space)
    if not space.alphabet._relations.is_free:
        raise needs_a_number("A moment under relations among the fields", space.alphabet.noises)
    left, right = _sides(_patterns(space, repeats=2))
    words = list(dict.fromkeys([*left, *right]))
    alphabet = _enough_noises(space, words)
    matrix = moment_matrix(pairings, words, alphabet, fold=False, rows=range(len(left)))
    layers: dict[Expr, Entries] = {}
    for monomial, layer in matrix.layers.items():
        folded: Entries = {}
        for (i, j), value in layer.items():
            if words[j] in right:
                place = min(i, j), max(i, j)
                folded[place] = folded.get(place, 0) + value
        if kept := {place: value for place, value in folded.items() if value}:
            layers[monomial] = kept
    return matrix._replace(layers=layers)


def _sides(shapes: Sequence[Letters]) -> tuple[list[Letters], dict[Letters, None]]:
    """The k noises that a word shares with the other are 1 to k: in order on the left, and in
    every order on the right. Those that it holds twice come after, and differ on the two sides."""
    shared = [sorted(odd_letters(word)) for word in shapes]
    require(sum(factorial(len(letters)) for letters in shared), "These sums over the noises")
    longest = max(map(len, shapes), default=0)
    left: list[Letters] = []
    right: dict[Letters, None] = {}
    for word, letters in zip(shapes, shared, strict=True):
        own, k = sorted(set(word) - {0, *letters}), len(letters)
        left.append(_relabelled(word, letters, own, k))
        for order in permutations(letters):
            right[_relabelled(word, order, own, k + (longest - k) // 2)] = None
    return left, right


def _relabelled(word: Letters, shared: Sequence[int], own: Sequence[int], last: int) -> Letters:
    numbers = first_appearances(shared)
    numbers |= {a: k for k, a in enumerate(own, last + 1)}
    return tuple(numbers[a] for a in word)


def _patterns(space: WordSpace, repeats: int) -> list[Letters]:
    if not space._has_numbered_lengths:
        raise InvalidValueError(
            f"{space} stands for infinitely many lengths, so no sum can be written out. Give a "
            "number, or make a statement and pass it to verify."
        )
    drift = space.alphabet.drift
    return [w for n in space.lengths for w in patterns(n, space.grading, drift, repeats=repeats)]


def _enough_noises(space: WordSpace, words: Iterable[Letters]) -> Alphabet:
    return space.alphabet._replace(noises=max((1, *(a for word in words for a in word))))


def _require_invariant(maps: Iterable[Endomorphism], space: WordSpace) -> None:
    for X in maps:
        # A projection onto the integrals of all the noises turns with them.
        free = {P: identity for P in X.atoms(ProductProjection) if not P.args[1]}
        if X._has_unknowns or not X.xreplace(free)._ignores_names:
            work = f"Applying {X}, which is not known to treat all noises alike,"
            raise needs_a_number(work, space.alphabet.noises)

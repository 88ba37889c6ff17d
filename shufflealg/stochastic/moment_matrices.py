"""Matrices of second moments between maps, kept in integers for as long as possible."""

from collections import Counter
from collections.abc import Container, Hashable, Iterable, Iterator, Sequence
from concurrent.futures import Executor
from functools import cache
from random import Random
from typing import Any, NamedTuple

from sympy import EXRAW, Add, Expr, Matrix, Rational, S, Tuple, factor
from sympy.polys.matrices import DomainMatrix

from ..algebra.maps.endomorphism import BoundMap, Endomorphism, bind
from ..algebra.scalars.coefficients import Scalar, to_scalar
from ..algebra.scalars.exact import t
from ..kernel.words.letters import Letters, has_named
from ..kernel.words.vectors import Vector, add_into, without_zeros
from ..printing.front_ends import ResultMatrix
from ..printing.sympy_internals import same_entries
from ..runtime.errors import InvalidValueError
from ..runtime.progress import progress
from ..runtime.size_limits import fits, require
from .alphabets import Alphabet, setting_of
from .drivers.independent_increments import named_letters_error
from .laws import random_symbols, sorted_draws
from .moment_sums import Entries, MomentSum, Pieces, pieces_of
from .spaces import WordSpace

# A scalar times E[X(u) Y(v)].
Pairing = tuple[Expr, Endomorphism, Endomorphism]

# The blocks of a larger space are measured on a sample of this many words.
_SAMPLE = 20_000


class MomentMatrix(NamedTuple):
    """The matrix ``scale * sum(monomial * layer)`` over ``words``. No stored entry is zero.

    The monomials are distinct, so a matrix with no layers is zero.
    """

    words: Sequence[Any]  # tuples of letters, or whatever else indexes the fields
    scale: Expr
    layers: dict[Expr, Entries]

    def values(self) -> dict[tuple[int, int], Expr]:
        """The entries as scalars. Equal entries are worked out once."""
        return dict(self._entries())

    def _entries(self) -> Iterator[tuple[tuple[int, int], Expr]]:
        @cache
        def entry(parts: tuple[tuple[Expr, int], ...]) -> Expr:
            total = Add(*(monomial * (self.scale * value) for monomial, value in parts))
            return total if self.scale.is_Rational else factor(total)

        # Most places are in one layer, so only the others are gathered.
        first: dict[tuple[int, int], Expr] = {}
        shared: dict[tuple[int, int], list[tuple[Expr, int]]] = {}
        for monomial, layer in self.layers.items():
            for place, value in layer.items():
                if (earlier := first.setdefault(place, monomial)) is not monomial:
                    own = [(earlier, self.layers[earlier][place])]
                    shared.setdefault(place, own).append((monomial, value))
        for place, monomial in first.items():
            yield (
                place,
                entry(tuple(shared.get(place) or [(monomial, self.layers[monomial][place])])),
            )

    def matrix(self) -> Matrix:
        rows: dict[int, dict[int, Expr]] = {}
        for (i, j), value in self._entries():
            rows.setdefault(i, {})[j] = value
        plain = DomainMatrix(rows, (len(self.words),) * 2, EXRAW).to_Matrix()
        return same_entries(ResultMatrix, plain)

    def factored(self) -> tuple[Expr, "MomentMatrix"] | None:
        """(c, F) with this matrix equal to c F and F rational in t, if parameters only scale it.

        Where possible c is 1 when every parameter is 1.
        """
        groups: dict[Expr, dict[tuple[Expr, tuple[int, int]], int]] = {}
        for monomial, layer in self.layers.items():
            power = t ** t_exponent(monomial)
            group = groups.setdefault(monomial / power, {})
            group.update({(power, place): value for place, value in layer.items()})
        first = next(iter(groups.values()), {})
        anchor, scalar = next(iter(first), None), S.Zero
        for monomial, group in groups.items():
            a, b = group.get(anchor, 0), first[anchor]  # type: ignore[arg-type, index]
            if group.keys() != first.keys() or any(group[k] * b != first[k] * a for k in first):
                return None
            scalar += monomial * Rational(a, b)
        scalar = factor(scalar * self.scale) if groups else S.One
        unit = scalar.subs(dict.fromkeys(scalar.free_symbols, 1))
        unit = unit if unit.is_Rational and unit != 0 else scalar.as_content_primitive()[0]
        layers: dict[Expr, Entries] = {}
        for (power, place), value in first.items():
            layers.setdefault(power, {})[place] = value
        return scalar / unit, MomentMatrix(self.words, unit, layers)


def t_exponent(monomial: Expr) -> int:
    exponent = monomial.as_powers_dict().get(t, S.Zero)
    return int(exponent) if S(exponent).is_Integer else 0


def listed_words(space: WordSpace) -> list[Letters]:
    """The words of a space over which a matrix is about to be built, if there is room for it."""
    alphabet, size, work = space.alphabet, space.dimension, f"A matrix on {space}"
    if has_named(alphabet.letters):
        raise named_letters_error()
    if not fits(size**2, "entries"):
        # Entries outside the blocks are 0. There are at most 2**d, and equal ones hold the fewest.
        require(size**2 // min(2 ** min(alphabet.noises, 1000), size), work, "entries")
        require(_pairs_in_blocks(space), work, "entries")
    return space._letter_tuples


def _pairs_in_blocks(space: WordSpace) -> int:
    words = space._letter_tuples
    sample = words if len(words) <= _SAMPLE else Random(0).sample(words, _SAMPLE)
    sizes = Counter(map(space.alphabet._driver.block, sample)).values()
    return len(words) + sum(n * (n - 1) for n in sizes) * len(words) ** 2 // len(sample) ** 2


def moment_matrix(
    pairings: Sequence[Pairing],
    words: Sequence[Letters],
    alphabet: Alphabet | None,
    *,
    fold: bool,
    rows: Iterable[int] | None = None,
    only: Container[Letters] | None = None,
    gram_terms: Iterable[tuple[Expr, tuple[Hashable, Hashable]]] = (),
    shortcuts: bool = True,
    executor: Executor | None = None,
) -> MomentMatrix:
    """The matrix of the sum of the pairings over the words, plus multiples of Gram entries.

    Under field relations every V_w is first written in basis words, so the other words have empty
    rows. Basis words and Gram indices that are not among ``words`` are listed after them.

    With ``fold``, entry (j, i) is added to (i, j) for i < j: the coefficient of Gram(u, v).
    ``rows`` keeps the rows with these indices, and ``only`` the rows and columns of these words.
    ``shortcuts`` is passed to ``bind``.
    """
    setting = setting_of(alphabet)
    places: dict[Hashable, int] = {word: i for i, word in enumerate(words)}

    def in_basis(key: Hashable) -> Iterator[tuple[int, Scalar]]:
        reduced = setting._relations.reduce(key) if type(key) is tuple else {key: 1}
        for word, share in reduced.items():
            if only is None or word in only:
                yield places.setdefault(word, len(places)), share

    sources: dict[int, Vector] = {}
    for word in words:
        for index, share in in_basis(word):
            sources.setdefault(index, {})[word] = share
    wanted = sources if rows is None else {i: sources[i] for i in rows if i in sources}
    known: dict[tuple[Endomorphism, bool], Pieces] = {}

    def images(X: Endomorphism, of: dict[int, Vector]) -> Pieces:
        if (key := (X, of is sources)) not in known:
            known[key] = pieces_of(_images(bind(X, setting, shortcuts=shortcuts), of))
        return known[key]

    total = MomentSum(fold)
    for scalar, X, Y in pairings:
        _require_constant_scalars(Tuple(X, Y))
        total.add_moments(
            to_scalar(scalar), images(X, wanted), images(Y, sources), setting, executor
        )
    for scalar, (u, v) in gram_terms:
        for i, a in in_basis(u):
            for j, b in in_basis(v):
                total.add_entry(i, j, to_scalar(scalar) * a * b)
    return MomentMatrix(list(places), *total.layers())


def _require_constant_scalars(maps: Tuple) -> None:
    if draws := random_symbols(maps):
        raise InvalidValueError(
            f"A map holds the random variable {sorted_draws(draws)[0]}, and the scalars of a "
            "map are constants. Use a Symbol, or take the expectation of the map's values."
        )


def _images(bound: BoundMap, sources: dict[int, Vector]) -> Iterator[tuple[int, Vector]]:
    if bound.map._has_unknowns:
        raise InvalidValueError(
            f"{bound.map} holds an unknown map, so its moments have no value. Substitute a "
            "definite map, or make a statement with InnerProduct and pass it to verify."
        )
    for index, vector in progress(sources.items(), "applying"):
        image: Vector = {}
        for word, share in vector.items():
            add_into(image, bound.on_word(word), share)
        yield index, without_zeros(image) if len(vector) > 1 else image

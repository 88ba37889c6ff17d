"""Second moments between combinations of words, added up in whole numbers.

Each combination is cut into pieces with whole coefficients, one for each monomial and variance
grade. The driver gives the moments of the pieces, and the symbolic factors come in at the end.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from itertools import chain
from typing import NamedTuple

from sympy import Expr, Mul, factor

from ..algebra.scalars.coefficients import (
    Scalar,
    by_monomial,
    denominator_of,
    divide,
    symbols_of,
    to_scalar,
    to_sympy,
    total,
)
from ..algebra.scalars.exact import require_plain_t
from ..kernel.moments.table import IntegerVector
from ..kernel.words.letters import Letters, has_named, weight
from ..kernel.words.vectors import Rational, Vector, add_into, as_integers, common_denominator
from ..runtime.executors import run_jobs, split
from ..runtime.progress import progress
from ..runtime.size_limits import require
from .alphabets import Alphabet
from .drivers.driver import LayeredRow
from .polynomials import Polynomial, multiply

Entries = dict[tuple[int, int], int]

_JOBS = 8
_FEWEST_FOR_A_TABLE = 100
#: An entry in a dict takes about 160 bytes, which is this many entries of a dense matrix.
STORED_ENTRY = 10


class Pieces(NamedTuple):
    """Piece k is ``vectors[k] * factors[kind]`` and belongs to ``index``, as ``labels[k]`` says."""

    factors: list[Scalar]
    labels: list[tuple[int, int]]  # index and kind
    vectors: list[IntegerVector]


def pieces_of(vectors: Iterable[tuple[int, Vector]]) -> Pieces:
    by_kind: dict[tuple[Scalar, int], dict[int, dict[Letters, Rational]]] = {}
    held = 0
    for index, vector in vectors:
        # Each term is held twice, as it was found and in whole numbers.
        require(held := held + 2 * len(vector), "Applying these maps to this space")
        for monomial, layer in by_monomial(vector).items():
            by_grade: dict[int, dict[Letters, Rational]] = {}
            for word, value in layer.items():
                by_grade.setdefault(weight(word), {})[word] = value
            for grade, piece in by_grade.items():
                by_kind.setdefault((monomial, grade), {})[index] = piece
    pieces = Pieces([], [], [])
    for (monomial, _), images in by_kind.items():
        require_plain_t(*symbols_of(monomial))
        divisor = common_denominator(x for image in images.values() for x in image.values())
        for index, image in images.items():
            pieces.labels.append((index, len(pieces.factors)))
            pieces.vectors.append(as_integers(image, divisor))
        pieces.factors.append(divide(monomial, divisor))
    return pieces


class MomentSum:
    """A matrix under construction, as {Scalar: the whole numbers that it multiplies}."""

    def __init__(self, fold: bool) -> None:
        self.fold = fold
        self.parts: dict[Scalar, Entries] = {}

    def add_entry(self, i: int, j: int, value: Scalar) -> None:
        add_into(self.parts.setdefault(value, {}), {(j, i) if self.fold and j < i else (i, j): 1})

    def add_moments(
        self,
        scalar: Scalar,
        left: Pieces,
        right: Pieces,
        alphabet: Alphabet,
        executor: Executor | None,
    ) -> None:
        fold, labels = self.fold, right.labels
        targets: dict[tuple[int, Scalar], dict[int, Entries]] = {}
        rows = _rows(left, right, alphabet, executor)
        for (i, kind), layers in zip(left.labels, rows, strict=True):
            for unit, row in layers.items():
                by_kind = targets.setdefault((kind, unit), {})
                for piece, value in row.items():
                    j, other = labels[piece]
                    if (part := by_kind.get(other)) is None:
                        key = scalar * unit * left.factors[kind] * right.factors[other]
                        part = by_kind[other] = self.parts.setdefault(key, {})
                    place = (j, i) if fold and j < i else (i, j)
                    part[place] = part.get(place, 0) + value
            if not i % 16:
                stored = sum(map(len, self.parts.values()))
                require(STORED_ENTRY * stored, "This matrix of moments", "entries")

    def entry(self, i: int, j: int) -> Scalar:
        return total(key * part.get((i, j), 0) for key, part in self.parts.items())

    def layers(self) -> tuple[Expr, dict[Expr, Entries]]:
        """A common factor, and the non-zero entries of each monomial. The sum is used up."""
        # Powers of one symbol stay in the monomials, where t is looked for.
        factors = Mul.make_args(factor(to_sympy(denominator_of(self.parts))))
        below = Mul(*(part for part in factors if part.as_base_exp()[0].is_Add))
        numerators = by_monomial({key: key * to_scalar(below) for key in self.parts if key})
        divisor = common_denominator(x for shares in numerators.values() for x in shares.values())
        layers: dict[Scalar, Entries] = {}
        uses: dict[Scalar, list[tuple[Entries, int]]] = {}
        for monomial, shares in numerators.items():
            for key, share in as_integers(shares, divisor).items():
                uses.setdefault(key, []).append((layers.setdefault(monomial, {}), share))
        for key, multiples in uses.items():
            part = self.parts.pop(key)
            for layer, share in multiples:
                _add_multiple(layer, part, share)
        return 1 / (below * divisor), {to_sympy(m): layer for m, layer in layers.items() if layer}


def _add_multiple(layer: Entries, part: Mapping[tuple[int, int], int], share: int) -> None:
    for place, value in part.items():
        if entry := layer.get(place, 0) + value * share:
            layer[place] = entry
        else:
            layer.pop(place, None)


def mean_of_product(x: Polynomial, y: Polynomial, alphabet: Alphabet) -> Scalar:
    """E[xy]. Long sums of single integrals are paired by a table, and not multiplied out."""
    if len(x) * len(y) >= _FEWEST_FOR_A_TABLE:
        left, right = (_as_words(polynomial, alphabet._word_is_ito) for polynomial in (x, y))
        if left and right:
            moments = MomentSum(fold=False)
            moments.add_moments(1, pieces_of([(0, left)]), pieces_of([(0, right)]), alphabet, None)
            return moments.entry(0, 0)
    return alphabet._driver.polynomial_mean(multiply(x, y))


def _as_words(polynomial: Polynomial, is_ito: bool) -> Vector | None:
    """The polynomial as a sum of numbered words in this calculus, if it is one."""
    vector: Vector = {}
    for product, value in polynomial.items():
        (factor, power), *others = product or [(((), is_ito), 1)]
        if others or power > 1 or factor[1:] != (is_ito,) or has_named(factor[0]):
            return None
        vector[factor[0]] = value
    return vector


def _rows(
    left: Pieces, right: Pieces, alphabet: Alphabet, executor: Executor | None
) -> Iterator[LayeredRow]:
    if executor is None:
        rows = alphabet._driver.second_moments(left.vectors, right.vectors, alphabet._word_is_ito)
        return progress(rows, "moments", len(left.vectors))
    jobs = [(alphabet, part, right.vectors) for part in split(left.vectors, _JOBS)]
    return chain.from_iterable(run_jobs(_listed_rows, jobs, executor, "moments"))


def _listed_rows(
    alphabet: Alphabet, left: Sequence[IntegerVector], right: Sequence[IntegerVector]
) -> list[LayeredRow]:
    return list(alphabet._driver.second_moments(left, right, alphabet._word_is_ito))

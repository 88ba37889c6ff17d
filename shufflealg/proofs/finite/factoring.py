"""Factoring a symmetric matrix in the smallest parts into which it splits."""

from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Executor
from fractions import Fraction

from ...algebra.scalars.coefficients import Scalar, divide, size_of
from ...algebra.scalars.decisions import decide_zero
from ...kernel.linear.ldl import Decomposition, SparseMatrix, blocks, decompose
from ...kernel.linear.ldl_fields import FieldFactors, factor_over_field
from ...kernel.linear.matrix_symmetries import Matrix, Permutation, Sector, split_by_symmetries
from ...kernel.linear.witnesses import small_witness
from ...kernel.words.letters import Letters, odd_letters
from ...runtime.executors import run_jobs
from ...runtime.size_limits import require
from ..statements.quadratic_terms import Index

# A smaller block of integers is quick as it is, and its squares are easier to read.
_LEAST_WORTH_SPLITTING = 48
_MOST_SWAPS = 3
# Past this many terms in one entry, a matrix of symbols is factored only if nothing else decides.
MOST_TERMS_IN_AN_ENTRY = 40


class GrowingEntries(Exception):
    """An entry has passed ``MOST_TERMS_IN_AN_ENTRY``. Asked again, the factoring goes on."""


def _parts(matrix: Matrix, indices: Sequence[Index], least: int) -> list[Sector]:
    """Small parts come first, as they give the shortest witnesses."""
    parts = []
    for block in blocks(matrix):
        candidates = _swaps({i: indices[i] for i in block}) if len(block) >= least else ()
        for part in split_by_symmetries({i: matrix[i] for i in block}, candidates):
            parts += [
                part._replace(matrix={i: part.matrix[i] for i in rows})
                for rows in blocks(part.matrix)
            ]
    return sorted(parts, key=lambda part: len(part.matrix))


def _swaps(indices: dict[int, Index]) -> Iterator[Permutation]:
    """Reversal, and exchanges of two noises. Each is used only if it is seen to keep the matrix."""
    words: dict[int, Letters] = {i: w for i, w in indices.items() if isinstance(w, tuple)}
    if len(words) < len(indices):
        return
    places = {word: i for i, word in words.items()}
    yield {i: places.get(word[::-1], -1) for i, word in words.items()}
    odd = odd_letters(words[min(words)])
    groups = sorted(odd, key=str), sorted(set().union(*places) - odd - {0}, key=str)
    pairs = [pair for group in groups for pair in zip(group[::2], group[1::2], strict=False)]
    for a, b in pairs[:_MOST_SWAPS]:
        names = {a: b, b: a}
        yield {i: places.get(tuple(map(names.get, word, word)), -1) for i, word in words.items()}


def factor_integers(
    matrix: SparseMatrix, indices: Sequence[Index], executor: Executor | None
) -> Decomposition:
    """Squares that sum to the matrix, or a small vector on which it is negative."""
    parts = _parts(matrix, indices, _LEAST_WORTH_SPLITTING)
    require(sum(len(part.matrix) ** 2 for part in parts), "Factoring this matrix", "entries")
    squares = []
    results = run_jobs(_factor_part, [(part.matrix,) for part in parts], executor, "blocks")
    for part, result in zip(parts, results, strict=True):
        if result.negative is not None and part.group_size == 1:
            return result
        if result.negative is not None:
            return Decomposition([], small_witness(matrix, part.point_in_rows(result.negative)))
        share = Fraction(1, part.group_size)
        squares += [(weight * share, part.square_in_rows(x)) for weight, x in result.squares]
    return Decomposition(squares, None)


def _factor_part(matrix: SparseMatrix) -> Decomposition:
    result = decompose(matrix)
    if result.negative is None:
        return result
    return Decomposition([], small_witness(matrix, result.negative))


class ScalarFactoring:
    """For each part of a matrix, its squares in the order of elimination, whatever their signs.

    A part is factored when it is first asked for. How the entries will grow cannot be foreseen,
    so the terms are counted as they come.
    """

    def __init__(self, matrix: Matrix, indices: Sequence[Index], may_pause: bool) -> None:
        self._parts = _parts(matrix, indices, 4)
        self._done: list[FieldFactors[Scalar]] = []
        self._held, self._may_pause = 0, may_pause

    def __iter__(self) -> Iterator[FieldFactors[Scalar]]:
        for place, part in enumerate(self._parts):
            if place == len(self._done):
                self._done.append(self._factor(part))
            yield self._done[place]

    def _factor(self, part: Sector) -> FieldFactors[Scalar]:
        found = factor_over_field(
            part.matrix, divide, lambda x: decide_zero(x) is False, self._count
        )
        found.squares = [
            (divide(weight, part.group_size), part.square_in_rows(x)) for weight, x in found.squares
        ]
        return found

    def _count(self, row: Mapping[int, Scalar]) -> None:
        """Each row is kept, as a square."""
        sizes = list(map(size_of, row.values()))
        self._held += sum(sizes)
        require(self._held, "Factoring this matrix of symbols")
        if max(sizes) > MOST_TERMS_IN_AN_ENTRY and self._may_pause:
            self._may_pause = False
            raise GrowingEntries

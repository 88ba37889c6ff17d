"""Polynomials in the random variables of one step, with floats for coefficients."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias, TypeVar

import numpy as np
from scipy.sparse import csr_array
from sympy import Expr

from ...kernel.words.letters import Letters, sorted_words
from ...runtime.size_limits import require

#: A Lyndon word, for its Stratonovich integral, or a scheme's own random variable.
Variable: TypeAlias = Letters | Expr
#: (variable, power) for each factor.
Powers = tuple[tuple[Variable, int], ...]
FloatPolynomial = dict[Powers, float]
#: The value of each variable on one step, as an array over the paths.
Sample = Mapping[Variable, np.ndarray] | Mapping[Letters, np.ndarray]

Key = TypeVar("Key", bound=Hashable)


def integrals_in(monomials: Iterable[Powers]) -> list[Letters]:
    return sorted_words({x for monomial in monomials for x, _ in monomial if isinstance(x, tuple)})


def monomial_values(monomials: Sequence[Powers], sample: Sample, paths: int) -> np.ndarray:
    """A row for each monomial."""
    require(len(monomials) * paths, "The random terms of this step", "entries")
    values = np.empty((len(monomials), paths))
    for row, monomial in zip(values, monomials, strict=True):
        first, *others = [sample[x] for x, power in monomial for _ in range(power)] or [1.0]
        row[:] = first
        for factor in others:
            row *= factor
    return values


def numbered(items: Iterable[Key]) -> dict[Key, int]:
    return {item: place for place, item in enumerate(dict.fromkeys(items))}


def sparse_columns(columns: Sequence[Mapping[Key, float]]) -> tuple[list[Key], csr_array]:
    """The keys, and the matrix that has a row for each."""
    keys = numbered(key for column in columns for key in column)
    values = np.array([value for column in columns for value in column.values()], dtype=float)
    rows = np.array([keys[key] for column in columns for key in column], dtype=int)
    places = np.repeat(np.arange(len(columns)), [len(column) for column in columns])
    return list(keys), csr_array((values, (rows, places)), shape=(len(keys), len(columns)))


class Polynomials:
    """``table`` has a row for each polynomial, and a column for each monomial.

    Sparse products apply it: they round alike for any number of threads.
    """

    def __init__(self, monomials: Sequence[Powers], table: np.ndarray) -> None:
        self.monomials = monomials
        is_random = table[:, list(map(bool, monomials))].any(axis=1)
        self._constants: list[Any] = list(table.sum(axis=1))
        self._random = np.flatnonzero(is_random).tolist()
        used = np.flatnonzero(table[is_random].any(axis=0))
        self._used, self._table = [monomials[k] for k in used], csr_array(table[is_random][:, used])

    @staticmethod
    def of(polynomials: Sequence[FloatPolynomial]) -> "Polynomials":
        monomials, matrix = sparse_columns(polynomials)
        require(len(monomials) * len(polynomials), "This step", "entries")
        return Polynomials(monomials, matrix.T.toarray())

    def at(self, sample: Sample, paths: int) -> list[Any]:
        """A number for a polynomial that is constant, and otherwise an array over the paths."""
        values = self._constants.copy()
        if self._random:
            rows = self._table @ monomial_values(self._used, sample, paths)
            for place, row in zip(self._random, rows, strict=True):
                values[place] = row
        return values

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

# Term by term, Euler's one product is several times faster than a call of a sparse product.
_FEW_FACTORS = 12


def integrals_in(monomials: Iterable[Powers]) -> list[Letters]:
    return sorted_words({x for monomial in monomials for x, _ in monomial if isinstance(x, tuple)})


def numbered(items: Iterable[Key]) -> dict[Key, int]:
    return {item: place for place, item in enumerate(dict.fromkeys(items))}


def sparse_columns(columns: Sequence[Mapping[Key, float]]) -> tuple[list[Key], csr_array]:
    """The keys, and the matrix that has a row for each."""
    keys = numbered(key for column in columns for key in column)
    values = np.array([value for column in columns for value in column.values()], dtype=float)
    rows = np.array([keys[key] for column in columns for key in column], dtype=int)
    places = np.repeat(np.arange(len(columns)), [len(column) for column in columns])
    return list(keys), csr_array((values, (rows, places)), shape=(len(keys), len(columns)))


class Monomials:
    def __init__(self, monomials: Iterable[Powers]) -> None:
        self.factors = [
            [x for x, power in monomial for _ in range(power)] for monomial in monomials
        ]

    def at(self, sample: Sample, paths: int) -> np.ndarray:
        """A row for each monomial."""
        require(len(self.factors) * paths, "The random terms of this step", "entries")
        values = np.empty((len(self.factors), paths))
        for row, factors in zip(values, self.factors, strict=True):
            row[:] = sample[factors[0]] if factors else 1
            for x in factors[1:]:
                row *= sample[x]
        return values


class Polynomials:
    """``table`` has a row for each polynomial, and a column for each monomial.

    A sparse product applies it, as that rounds alike for any number of threads.
    """

    def __init__(self, monomials: Sequence[Powers], table: csr_array) -> None:
        self.monomials, self._monomials, self._table = monomials, Monomials(monomials), table
        factors, terms = self._monomials.factors, table.tocoo()
        self._few_terms = None
        if sum(len(factors[column]) for column in terms.col) <= _FEW_FACTORS:
            listed = terms.row.tolist(), terms.data.tolist(), [factors[k] for k in terms.col]
            self._few_terms = list(zip(*listed, strict=True))

    @staticmethod
    def of(polynomials: Sequence[FloatPolynomial]) -> "Polynomials":
        monomials, matrix = sparse_columns(polynomials)
        return Polynomials(monomials, csr_array(matrix.T))

    def at(self, sample: Sample, paths: int) -> Any:
        """For each polynomial an array over the paths, or one number for all."""
        if self._few_terms is None:
            return self._table @ self._monomials.at(sample, paths)
        values: list[Any] = [0] * self._table.shape[0]
        for row, term, factors in self._few_terms:
            for x in factors:
                term = term * sample[x]
            values[row] = term if type(values[row]) is int else values[row] + term
        return values

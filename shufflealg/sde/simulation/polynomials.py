"""Polynomials in the random variables of one step, with floats for coefficients."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TypeAlias, TypeVar

import numpy as np
from scipy.sparse import csr_array
from sympy import Expr

from ...kernel.words.letters import Letters, sorted_words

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
    values = np.ones((len(monomials), paths))
    powers: dict[tuple[Variable, int], np.ndarray] = {}
    for row, monomial in zip(values, monomials, strict=True):
        for variable, power in monomial:
            for k in range(1, power + 1):
                if (variable, k) not in powers:
                    powers[variable, k] = sample[variable] * powers.get((variable, k - 1), 1.0)
            row *= powers[variable, power]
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
    """Several polynomials that are evaluated together."""

    def __init__(self, polynomials: Sequence[FloatPolynomial]) -> None:
        self.monomials, matrix = sparse_columns(polynomials)
        self.matrix = csr_array(matrix.T)

    def at(self, sample: Sample, paths: int) -> np.ndarray:
        """A row for each polynomial."""
        return np.asarray(self.matrix @ monomial_values(self.monomials, sample, paths))

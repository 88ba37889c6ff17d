"""The fields of a linear equation with constant coefficients, as matrices of floats.

Constant terms stand in one more column, which acts on a last component that stays 1.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from ....kernel.words.letters import Letters
from ....runtime.size_limits import require
from ....stochastic.alphabets import Alphabet
from ...fields.vector_fields import VectorFields, word_products
from ..polynomials import FloatPolynomial, Powers, sparse_columns
from .field_sums import CANCELLED, Field, FieldSum, cancelled_product
from .float_fields import FloatFields
from .functions import Time
from .matrix_functions import exponential_action, exponentials

# BLAS is used for matrices with more rows than this, of which more than this share is filled.
_SMALL, _FILLED = 8, 0.1


def _as_operator(matrix: np.ndarray) -> np.ndarray | csr_array:
    is_dense = matrix.shape[1] > _SMALL and np.count_nonzero(matrix) > _FILLED * matrix.size
    return matrix if is_dense else csr_array(matrix)


def _extended(y: np.ndarray, width: int) -> np.ndarray:
    return y if len(y) == width else np.vstack([y, np.ones(y.shape[1])])


@dataclass(frozen=True)
class _Column:
    matrix: np.ndarray | csr_array

    def __call__(self, y: np.ndarray, time: Time) -> np.ndarray:
        return np.asarray(self.matrix @ _extended(y, self.matrix.shape[1]))


class MatrixSum(FieldSum):
    """Σ monomial · M y, where ``matrices`` has an M of shape (size, width) for each monomial."""

    def __init__(self, monomials: Sequence[Powers], matrices: np.ndarray) -> None:
        super().__init__(monomials)
        _, self.size, self.width = matrices.shape
        self.norms = np.abs(matrices[..., : self.size]).sum(axis=2).max(axis=1)
        self.entries = csr_array(matrices.reshape(len(matrices), self.size * self.width).T)
        # Of each M only the rows that are not zero are applied, as in a system of separate parts.
        self.owners, components = np.nonzero(matrices.any(axis=2))
        self.rows = _Column(_as_operator(matrices[self.owners, components]))
        places = components, np.arange(len(components))
        self.totals = csr_array((np.ones(len(components)), places), (self.size, len(components)))

    def at(self, weights: np.ndarray, y: np.ndarray, time: Time) -> np.ndarray:
        rows = self.rows(y, time)
        if len(rows) == len(weights) * self.size:
            return np.asarray(np.einsum("mp,mip->ip", weights, rows.reshape(-1, *y.shape)))
        return np.asarray(self.totals @ (rows * weights[self.owners]))

    def as_matrices(self, weights: np.ndarray) -> np.ndarray:
        """The sum as one square matrix for each path."""
        require(weights.shape[1] * self.width**2, "The matrices of this step", "entries")
        matrices = np.zeros((weights.shape[1], self.width, self.width))
        matrices[:, : self.size] = (self.entries @ weights).T.reshape(-1, self.size, self.width)
        return matrices

    def times_state(self, matrices: np.ndarray, y: np.ndarray) -> np.ndarray:
        extended = _extended(y, self.width)
        return np.asarray(np.einsum("pij,jp->ip", matrices[:, : self.size], extended))

    def flow(self, weights: np.ndarray, y: np.ndarray, time: Time, duration: Time) -> np.ndarray:
        if not any(self.monomials):  # the same matrix on every path
            matrix = exponentials(self.as_matrices(weights[:, :1]), self.size)[0, : self.size]
            return _Column(_as_operator(matrix))(y, time)
        # A product of two matrices costs as much as ``size`` products with the state.
        norm = (self.norms @ np.abs(weights)).max()
        if self.size > _SMALL and norm * len(weights) < 4 * self.size:
            constant = self.at(weights, np.zeros_like(y), time)
            return exponential_action(lambda u: self.at(weights, u, time), constant, y, norm)
        return self.times_state(exponentials(self.as_matrices(weights), self.size), y)


class MatrixFields(FloatFields):
    """``given`` holds A_0, ..., A_d in the equation's own calculus."""

    def __init__(self, fields: VectorFields, covariance: np.ndarray, given: np.ndarray) -> None:
        super().__init__(fields, covariance)
        self.given, self.width = given, given.shape[1]
        drift, terms = given[0], np.abs(given[0])
        for (i, j), share in self.ito_correction().items() if self.is_ito else ():
            drift = drift - share * given[j] @ given[i]
            terms = terms + abs(share) * np.abs(given[j]) @ np.abs(given[i])
        drift = np.where(np.abs(drift) <= CANCELLED * terms, 0, drift)
        matrices = [_as_operator(matrix) for matrix in (drift, *given[1:])]
        self._product = word_products(matrices, np.eye(self.width))

    @cached_property
    def alphabet(self) -> Alphabet:
        return self.symbolic.alphabet_with(self.moves((0,)))

    def moves(self, word: Letters) -> bool:
        return bool(self._matrix(word).any())

    def _matrix(self, word: Letters) -> np.ndarray:
        return np.asarray(self._product(word)[: self.size])

    def column(self, letter: int) -> Field:
        return _Column(_as_operator(self.given[letter, : self.size]))

    def sum(self, coefficients: Mapping[Letters, FloatPolynomial]) -> MatrixSum:
        shape = self.size, self.width
        require(self.width**2 * len(coefficients), "This step", "entries")
        images = np.array([self._matrix(word) for word in coefficients])
        images = images.reshape(len(coefficients), self.size * self.width)
        monomials, matrix = sparse_columns(list(coefficients.values()))
        table = cancelled_product(csr_array(images).T, matrix.T)
        columns = np.flatnonzero(table.any(axis=0))
        return MatrixSum([monomials[k] for k in columns], table[:, columns].T.reshape(-1, *shape))

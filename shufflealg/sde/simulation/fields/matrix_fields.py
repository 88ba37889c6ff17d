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
from ....stochastic.calculus import STRATONOVICH, as_calculus
from ...fields.vector_fields import VectorFields
from ..polynomials import FloatPolynomial, Monomials, Powers, Sample
from .field_sums import CANCELLED, FieldSum, bilinear_form
from .float_fields import FloatFields, Linearisation
from .functions import Components, Constant, FloatFunction
from .known_functions import Value
from .matrix_functions import exponential_action, exponentials

# BLAS is used for matrices with more rows than this, of which more than this share is filled.
_SMALL, _FILLED = 8, 0.1


def _as_operator(matrix: np.ndarray) -> np.ndarray | csr_array:
    is_dense = matrix.shape[1] > _SMALL and np.count_nonzero(matrix) > _FILLED * matrix.size
    return matrix if is_dense else csr_array(matrix)


def _extended(y: np.ndarray, width: int) -> np.ndarray:
    return y if len(y) == width else np.vstack([y, np.ones(y.shape[1])])


def _times(matrix: np.ndarray | csr_array, y: np.ndarray) -> np.ndarray:
    return np.asarray(matrix @ _extended(y, matrix.shape[1]))


@dataclass(frozen=True)
class _Column(FloatFunction):
    matrix: np.ndarray | csr_array
    reads_state = True

    def __call__(self, y: np.ndarray, time: Value) -> Components:
        return [(..., _times(self.matrix, y))]


class MatrixSum(FieldSum):
    """Σ monomial · M y, where ``matrices`` has an M of shape (size, width) for each monomial."""

    def __init__(self, monomials: Sequence[Powers], matrices: np.ndarray) -> None:
        self.monomials, (_, self.size, self.width) = monomials, matrices.shape
        self.factors = Monomials(monomials)
        self.norms = np.abs(matrices[..., : self.size]).sum(axis=2).max(axis=1)
        self.entries = csr_array(matrices.reshape(len(matrices), self.size * self.width).T)
        # Of each M only the rows that are not zero are applied, as in a system of separate parts.
        self.owners, components = np.nonzero(matrices.any(axis=2))
        self.rows = _as_operator(matrices[self.owners, components])
        places = components, np.arange(len(components))
        self.totals = csr_array((np.ones(len(components)), places), (self.size, len(components)))

    def weights(self, sample: Sample, paths: int) -> np.ndarray:
        return self.factors.at(sample, paths)

    def parts(self, weights: np.ndarray, y: np.ndarray, time: Value) -> Components:
        return [(..., self.at(weights, y))]

    def at(self, weights: np.ndarray, y: np.ndarray) -> np.ndarray:
        rows = _times(self.rows, y)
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

    def flow(self, weights: np.ndarray, y: np.ndarray, time: Value, duration: Value) -> np.ndarray:
        if not any(self.monomials):  # the same matrix on every path
            matrix = exponentials(self.as_matrices(weights[:, :1]), self.size)[0, : self.size]
            return _times(_as_operator(matrix), y)
        # A product of two matrices costs as much as ``size`` products with the state.
        norm = (self.norms @ np.abs(weights)).max()
        if self.size > _SMALL and norm * len(weights) < 4 * self.size:
            constant = self.at(weights, np.zeros_like(y))
            return exponential_action(lambda u: self.at(weights, u), constant, y, norm)
        return self.times_state(exponentials(self.as_matrices(weights), self.size), y)


class MatrixFields(FloatFields):
    """``given`` holds A_0, ..., A_d in the equation's own calculus."""

    def __init__(self, fields: VectorFields, given: np.ndarray) -> None:
        super().__init__(fields)
        self.given, self.width = given, given.shape[1]
        self._factors = [self._field(a, STRATONOVICH) for a in range(len(given))]
        if self.width > _SMALL:
            self._factors = list(map(_as_operator, self._factors))
        self._products: dict[Letters, np.ndarray] = {(): np.eye(self.size, self.width)}

    def _field(self, letter: int, calculus: str) -> np.ndarray:
        matrix, terms = self.given[letter], np.abs(self.given[letter])
        if letter or not (shift := self.symbolic.calculus.drift_shift(as_calculus(calculus))):
            return np.asarray(matrix)
        for (i, j), value in self.covariance.items():
            first, second = float(shift) * value * self.given[j], self.given[i]
            matrix, terms = matrix + first @ second, terms + np.abs(first) @ np.abs(second)
        return np.where(np.abs(matrix) <= CANCELLED * terms, 0, matrix)

    @cached_property
    def alphabet(self) -> Alphabet:
        return self.symbolic.setting._replace(drift=self.moves((0,)))

    def moves(self, word: Letters) -> bool:
        """The matrix of V_w is A_(a_n) ... A_(a_1): the reverse of the word's order."""
        if word not in self._products and self.moves(word[1:]):
            product = self._products[word[1:]] @ self._factors[word[0]]
            if product.any():
                require(len(self._products) * product.size, "This step", "entries")
                self._products[word] = product
        return word in self._products

    def column(self, letter: int, calculus: str) -> FloatFunction:
        matrix = self._field(letter, calculus)[: self.size]
        if matrix[:, : self.size].any():
            return _Column(_as_operator(matrix))
        return Constant([(k, x) for k, x in enumerate(matrix[:, -1]) if x])

    def linearisation(self, letter: int, calculus: str) -> Linearisation:
        matrix = self._field(letter, calculus)[: self.size, : self.size, None]
        return Linearisation(Constant([((slice(None),) * 2, matrix)]), Constant([]), Constant([]))

    def sum(self, coefficients: Mapping[Letters, FloatPolynomial]) -> MatrixSum:
        words, shape = list(filter(self.moves, coefficients)), (self.size, self.width)
        images = np.reshape([self._products[word] for word in words], (-1, self.size * self.width))
        monomials, table = bilinear_form(csr_array(images).T, [coefficients[w] for w in words])
        return MatrixSum(monomials, table.T.reshape(-1, *shape))

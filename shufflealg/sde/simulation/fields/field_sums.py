"""Sums Σ coefficient(w) V_w y, evaluated on many paths at once.

Such a sum is a bilinear form in the step's random monomials and in functions of the state.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from ....runtime.size_limits import require
from ..polynomials import FloatPolynomial, Powers, Sample, sparse_columns
from .functions import Components
from .known_functions import Value

# A sum this much smaller than its terms is rounding error: the terms cancel.
CANCELLED = 1e-14

#: What a sum takes from one step's random variables: a row for each of its terms.
Weights = Any


def bilinear_form(
    images: csr_array, coefficients: Sequence[FloatPolynomial]
) -> tuple[list[Powers], np.ndarray]:
    """The monomials that do not cancel, and a column for each. ``images`` has one for each word."""
    monomials, matrix = sparse_columns(coefficients)
    require(images.shape[0] * len(monomials), "This step", "entries")
    table: np.ndarray = (images @ matrix.T).toarray()
    table[np.abs(table) <= CANCELLED * (abs(images) @ abs(matrix.T)).toarray()] = 0
    kept = np.flatnonzero(table.any(axis=0))
    return [monomials[column] for column in kept], table[:, kept]


class FieldSum(ABC):
    """A vector field that is drawn anew on each step, as a polynomial in ``monomials``."""

    monomials: Sequence[Powers]

    @abstractmethod
    def weights(self, sample: Sample, paths: int) -> Weights: ...

    @abstractmethod
    def parts(self, weights: Weights, y: np.ndarray, time: Value) -> Components:
        """The value of the field."""

    @abstractmethod
    def flow(self, weights: Weights, y: np.ndarray, time: Value, duration: Value) -> np.ndarray:
        """Follow the field for unit time, while the equation's time runs through ``duration``."""

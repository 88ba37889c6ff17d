"""Sums Σ coefficient(w) V_w y, evaluated on many paths at once.

Such a sum is a bilinear form in the step's random monomials and in functions of the state.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence

import numpy as np
from scipy.sparse import csr_array

from ....runtime.size_limits import require
from ..polynomials import Powers, Sample, integrals_in, monomial_values
from .functions import Time
from .odes import flow

# A sum this much smaller than its terms is rounding error: the terms cancel.
CANCELLED = 1e-14

#: From the state and the time to an array with the paths on its last axis.
Field = Callable[[np.ndarray, Time], np.ndarray]


def cancelled_product(images: csr_array, coefficients: csr_array) -> np.ndarray:
    """The product, with exact zeros where its terms cancel."""
    require(images.shape[0] * coefficients.shape[1], "This step", "entries")
    table: np.ndarray = (images @ coefficients).toarray()
    table[np.abs(table) <= CANCELLED * (abs(images) @ abs(coefficients)).toarray()] = 0
    return table


class FieldSum(ABC):
    """A vector field that is drawn anew on each step. ``words`` are the integrals that it needs."""

    def __init__(self, monomials: Sequence[Powers]) -> None:
        self.monomials, self.words = monomials, integrals_in(monomials)

    def weights(self, sample: Sample, paths: int) -> np.ndarray:
        """What the field takes from one step's random variables, with a column for each path."""
        return monomial_values(self.monomials, sample, paths)

    @abstractmethod
    def at(self, weights: np.ndarray, y: np.ndarray, time: Time) -> np.ndarray:
        """The value of the field."""

    def flow(self, weights: np.ndarray, y: np.ndarray, time: Time, duration: Time) -> np.ndarray:
        """Follow the field for unit time, while the equation's time runs through ``duration``."""
        clock = np.empty((2, y.shape[1]))
        clock[0], clock[1] = time, duration
        return flow(
            lambda w, u, s: self.at(w[:-2], u, w[-2] + s * w[-1]), np.vstack([weights, clock]), y
        )


class SparseSum(FieldSum):
    """``table`` has a column for each monomial, and a row for each (component, function).

    Sparse products apply it: they round alike for any number of threads.
    """

    def __init__(
        self,
        monomials: Sequence[Powers],
        table: np.ndarray,
        entries: Sequence[tuple[int, int]],
        functions: Field,
        size: int,
    ) -> None:
        super().__init__(monomials)
        self.table, self.functions = csr_array(table), functions
        self.components, self.products = np.array(entries, dtype=int).reshape(-1, 2).T
        places = self.components, np.arange(len(entries))
        self.totals = csr_array((np.ones(len(entries)), places), shape=(size, len(entries)))

    def weights(self, sample: Sample, paths: int) -> np.ndarray:
        return np.asarray(self.table @ super().weights(sample, paths))

    def at(self, weights: np.ndarray, y: np.ndarray, time: Time) -> np.ndarray:
        return np.asarray(self.totals @ (weights * self.functions(y, time)[self.products]))

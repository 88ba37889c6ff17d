"""Correlated noises W = L B, from a sampler of independent standard motions B."""

from collections.abc import Iterator, Mapping, Sequence
from functools import reduce

import numpy as np

from ....kernel.words.letters import Letters, sorted_words
from ....kernel.words.vectors import concatenate
from ....runtime.errors import InvalidValueError
from .signatures import Integrals

# A variance that is left over is rounding error below this share of the noise's whole variance.
_SINGULAR = 1e-14
# Loose enough for increments in single precision.
_TOLERANCE = 1e-5


class Correlation:
    """``covariance`` has the entries that are not zero, by the letters of the two noises."""

    def __init__(self, noises: int, covariance: Mapping[tuple[int, int], float]) -> None:
        self.noises = noises
        self.is_standard = covariance == {(a, a): 1 for a in range(1, noises + 1)}
        size = 0 if self.is_standard else noises
        #: The lower triangular L. Its column is zero where a noise adds nothing new.
        self.factor = factor = np.zeros((size, size))
        for k in range(size):
            column = [covariance.get((a + 1, k + 1), 0) for a in range(k, size)]
            rest = column - factor[k:] @ factor[k]
            if rest[0] > _SINGULAR * column[0]:
                factor[k:, k] = rest / np.sqrt(rest[0])

    def mixed(self, independent: np.ndarray) -> np.ndarray:
        """The increments of W from those of B. The noises are on the first axis."""
        if self.is_standard:
            return independent
        return np.asarray(np.einsum("ij,j...->i...", self.factor, independent))

    def separated(self, increments: np.ndarray) -> np.ndarray:
        """The increments of B from those of W."""
        if self.is_standard:
            return increments
        independent = np.zeros_like(increments)
        for k, row in enumerate(self.factor):
            rest = increments[k] - sum(row[j] * independent[j] for j in np.flatnonzero(row[:k]))
            if row[k]:
                independent[k] = rest / row[k]
            elif np.abs(rest).max() > _TOLERANCE * np.abs(increments[k]).max():
                raise InvalidValueError(
                    f"The covariance is singular, and fixes noise {k + 1} in terms of those before "
                    "it, but the given increments break that relation. Give increments that have "
                    "this covariance."
                )
        return independent

    def _expansion(self, word: Letters) -> dict[Letters, float]:
        """J_w of W as a sum of integrals of B."""
        rows: Iterator[dict[Letters, float]] = (
            {(j + 1,): float(x) for j, x in enumerate(self.factor[a - 1]) if x} if a else {(0,): 1}
            for a in word
        )
        return reduce(concatenate, rows)

    def independent_words(self, words: Sequence[Letters]) -> list[Letters]:
        """The integrals of B from which those of W for these words follow."""
        if self.is_standard:
            return list(words)
        return sorted_words({u for word in words for u in self._expansion(word)})

    def integrals(
        self, words: Sequence[Letters], independent: Integrals, shape: tuple[int, ...]
    ) -> Integrals:
        if self.is_standard:
            return independent
        return {
            word: sum(
                (c * independent[u] for u, c in self._expansion(word).items()), np.zeros(shape)
            )
            for word in words
        }

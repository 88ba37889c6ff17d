"""Iterated integrals of Brownian motion, sampled given its increments."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, pi, sqrt

import numpy as np

from ....algebra.scalars.arguments import as_count
from ....kernel.words.letters import Letters, weight
from ....runtime.progress import progress
from .signatures import Integrals, Logarithm, chen, exponential, factors_of

# The sampler's root-mean-square error, as a share of t**((depth + 1)/2) on a run of length 1.
_SHARE_OF_ERROR = 0.1
# The variance of log(J)_112 that is left once the increments are known.
_UNSAMPLED_VARIANCE = 1 / 36


@dataclass(frozen=True)
class BrownianNoise:
    """The default noise. A step is cut into ``pieces``, which Chen's relation joins.

    On a piece the increment and the space-time area are exact. The Lévy area is that of
    Mrongowius and Rößler: ``terms`` terms of the Fourier series, and a Gaussian for the rest. The
    logarithm's third level is its mean given the increment, and its higher levels are zero.

    >>> rng = np.random.default_rng(0)
    >>> dW = rng.normal(size=(2, 5))
    >>> J = BrownianNoise(pieces=1, terms=10)([(1, 2), (2, 1)], dW, 1.0, rng)
    >>> np.allclose(J[1, 2] + J[2, 1], dW[0] * dW[1])
    True
    """

    pieces: int = 1
    terms: int = 1

    def __post_init__(self) -> None:
        as_count(self.pieces, "pieces", 1)
        as_count(self.terms, "terms", 0)

    @staticmethod
    def for_run(words: Sequence[Letters], noises: int, depth: int, steps: int) -> "BrownianNoise":
        """Settings whose error has the order of a method of this depth, with a smaller constant."""
        factors, pieces, terms = factors_of(words), 1, 0
        if lowest := min((weight(w) for w in factors if len(w) > 2), default=0):
            # Each of k pieces misses a variance of order k**-lowest.
            excess = _UNSAMPLED_VARIANCE / _SHARE_OF_ERROR**2 * steps ** max(depth + 1 - lowest, 0)
            pieces = ceil(excess ** (1 / (lowest - 1)))
        if _has_levy_area(factors):
            # On a step of length h, p terms leave an error of at most sqrt(d/12) h/(pi p).
            allowed = _SHARE_OF_ERROR * steps ** ((1 - depth) / 2)
            terms = ceil(sqrt(noises / 12 / pieces) / pi / allowed)
        return BrownianNoise(pieces, terms)

    def __call__(
        self, words: Sequence[Letters], increments: np.ndarray, h: float, rng: np.random.Generator
    ) -> Integrals:
        """J_w for each word, over steps of length h on which W^i grows by ``increments[i - 1]``."""
        factors, length = factors_of(words), h / self.pieces
        total: Integrals = {}
        for left in progress(range(self.pieces, 0, -1), "pieces"):
            piece = increments
            if left > 1:  # a Brownian bridge
                piece = increments / left
                piece += sqrt(length * (left - 1) / left) * rng.standard_normal(piece.shape)
                increments = increments - piece
            integrals = exponential(self._logarithm(factors, piece, length, rng), factors)
            total = chen(total, integrals) if total else integrals
        return {word: total[word] for word in words}

    def _logarithm(
        self, words: list[Letters], increments: np.ndarray, h: float, rng: np.random.Generator
    ) -> Logarithm:
        ends = [h, *increments]
        logarithm: Logarithm = {(letter,): end for letter, end in enumerate(ends)}
        pairs = sorted({(min(w), max(w)) for w in words if len(w) == 2 and w[0] != w[1]})
        for (i, j), area in zip(pairs, self._areas(pairs, increments, h, rng), strict=True):
            logarithm[i, j], logarithm[j, i] = area, -area
        for a, b, c in (word for word in words if len(word) == 3):
            # h/12 Σ [i, [i, x]] over the noises i, where x is the increment.
            parts = ((a, b, c, 1), (b, c, a, 1), (a, c, b, -2))
            if means := [n * h / 12 * ends[x] for i, j, x, n in parts if i == j != 0 and x != i]:
                logarithm[a, b, c] = sum(means)
        return logarithm

    def _areas(
        self,
        pairs: list[tuple[int, int]],
        increments: np.ndarray,
        h: float,
        rng: np.random.Generator,
    ) -> list[np.ndarray]:
        """(J_ij − J_ji)/2 for each pair, from the Fourier series of the bridge."""
        if not pairs:
            return []
        shape = increments.shape
        loops = {(i, j): np.zeros(shape[1:]) for i, j in pairs if i}
        bridge_mean, rest = np.zeros(shape), pi**2 / 6
        for k in progress(range(1, self.terms + 1 if loops else 1), "Fourier terms"):
            cosine, sine = rng.standard_normal((2, *shape))
            cosine /= k
            bridge_mean -= cosine
            rest -= 1 / k**2
            for (i, j), loop in loops.items():
                loop += cosine[i - 1] * sine[j - 1] - sine[i - 1] * cosine[j - 1]
        bridge_mean += sqrt(rest) * rng.standard_normal(shape)
        bridge_mean *= sqrt(h / 2) / pi
        areas = []
        for i, j in pairs:
            if not i:
                areas.append(-h * bridge_mean[j - 1])
                continue
            loop = loops[i, j] + sqrt(2 * rest) * rng.standard_normal(shape[1:])
            swept = bridge_mean[i - 1] * increments[j - 1] - increments[i - 1] * bridge_mean[j - 1]
            areas.append(swept + h / (2 * pi) * loop)
        return areas


def _has_levy_area(factors: list[Letters]) -> bool:
    return any(len(word) == 2 and 0 != word[0] != word[1] != 0 for word in factors)

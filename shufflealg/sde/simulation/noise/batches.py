"""Batches of paths, each with random streams of its own, and the integrals that drive them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import repeat
from math import factorial, sqrt
from secrets import randbits
from typing import SupportsIndex

import numpy as np

from ....algebra.scalars.arguments import as_count
from ....algebra.scalars.exact import brief
from ....kernel.words.letters import Letters
from ....runtime.errors import InvalidTypeError, InvalidValueError
from ....runtime.progress import progress
from ....runtime.size_limits import require
from ....stochastic.integrals import Stratonovich
from .correlation import Correlation
from .signatures import Integrals

# Fixed, so that a seed gives the same paths whatever the executor.
PATHS_IN_A_BATCH = 2048
# Steps are sampled several at a time, up to this many numbers in one array and in all of them.
_LONGEST_ARRAY, _MOST_NUMBERS = 2**14, 2**21

#: noise(words, increments, h, rng) gives {word: array} for independent standard motions.
Noise = Callable[[list[Letters], np.ndarray, float, np.random.Generator], Integrals]
# The increments have a stream of their own, so that all methods see the same ones.
_INCREMENTS, _INTEGRALS, _DRAWS = range(3)


@dataclass(frozen=True)
class Grid:
    start: float
    duration: float
    steps: int

    @cached_property
    def h(self) -> float:
        return self.duration / self.steps

    def time(self, step: int) -> float:
        return self.start + step * self.h


@dataclass(frozen=True)
class Batch:
    """``given`` holds the user's integrals for these paths, as (paths, steps) arrays."""

    paths: range
    entropy: int
    correlation: Correlation
    noise: Noise
    given: Integrals
    is_watched: bool

    def _stream(self, purpose: int) -> np.random.Generator:
        key = self.paths.start, purpose
        return np.random.default_rng(np.random.SeedSequence(self.entropy, spawn_key=key))

    def draws(self) -> np.random.Generator:
        """The stream for a scheme's own random variables."""
        return self._stream(_DRAWS)

    def drive(self, words: Sequence[Letters], grid: Grid) -> Iterator[Integrals]:
        """Step by step, the increments and the integrals of ``words``."""
        steps = self._steps(words, grid)
        return progress(steps, "steps", grid.steps) if self.is_watched else steps

    def _steps(self, words: Sequence[Letters], grid: Grid) -> Iterator[Integrals]:
        own, shared = self._stream(_INCREMENTS), self._stream(_INTEGRALS)
        correlation, noises = self.correlation, self.correlation.noises
        size = min(_LONGEST_ARRAY, _MOST_NUMBERS // (len(words) + noises))
        length = max(size // len(self.paths), 1)
        letters = [(i,) for i in range(1, noises + 1)]
        times = {w: np.array(grid.h ** len(w) / factorial(len(w))) for w in words if not any(w)}
        missing = [w for w in words if len(w) > 1 and any(w) and w not in self.given]
        asked = correlation.independent_words(missing)
        for first in range(0, grid.steps, length):
            count = min(length, grid.steps - first)
            block = {w: array[:, first : first + count].T for w, array in self.given.items()}
            if block:
                increments = correlation.separated(np.array([block[a] for a in letters]))
            else:
                increments = own.standard_normal((count, noises, len(self.paths))).swapaxes(0, 1)
                increments *= sqrt(grid.h)
                block = dict(zip(letters, correlation.mixed(increments), strict=True))
            if missing:
                shape = increments.shape[1:]
                sampled = self.noise(asked, increments.copy(), grid.h, shared) if asked else {}
                block |= correlation.integrals(missing, _checked(sampled, asked, shape), shape)
            for rows in zip(*block.values(), *map(repeat, times.values()), strict=False):
                yield dict(zip((*block, *times), rows, strict=True))


def _checked(sampled: Integrals, words: list[Letters], shape: tuple[int, ...]) -> Integrals:
    for word in words:
        if not isinstance(sampled, Mapping) or np.shape(sampled.get(word, ())) != shape:
            raise InvalidValueError(
                f"The noise gave no array of shape {shape} for {Stratonovich._from_letters(word)}. "
                "It must return {word: array} for the words it is given, each shaped like "
                "increments[0]."
            )
    return {word: as_real_array(sampled[word], "the noise's result") for word in words}


def as_real_array(value: object, role: str) -> np.ndarray:
    try:
        array = np.asarray(value)
    except ValueError:  # rows of different lengths
        array = np.asarray(None)
    if array.dtype.kind not in "fiu":
        raise InvalidTypeError(f"{role} must be an array of real numbers, not {brief(value)}.")
    if not np.isfinite(array).all():
        raise InvalidValueError(f"There is a NaN or an infinity in {role}. Give finite numbers.")
    return array.astype(float, copy=False)


def batches(
    paths: int,
    seed: int | None,
    correlation: Correlation,
    noise: Noise,
    given: Integrals,
    is_watched: bool,
) -> list[Batch]:
    if not callable(noise):
        raise InvalidTypeError(
            f"noise must be a function (words, increments, h, rng), not {brief(noise)}. Pass "
            "arrays as dW, J or integrals."
        )
    if seed is not None and not isinstance(seed, SupportsIndex):
        raise InvalidTypeError(f"The seed must be a whole number or None, not {brief(seed)}.")
    require(paths // PATHS_IN_A_BATCH, f"Splitting {paths:,} paths into batches")
    entropy = randbits(128) if seed is None else as_count(seed, "The seed")
    found = []
    for first in range(0, paths, PATHS_IN_A_BATCH):
        last = min(first + PATHS_IN_A_BATCH, paths)
        part = {word: array[first:last] for word, array in given.items()}
        found.append(Batch(range(first, last), entropy, correlation, noise, part, is_watched))
    return found

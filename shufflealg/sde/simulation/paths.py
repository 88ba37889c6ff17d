"""Simulating paths, batch by batch."""

from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from ...runtime.errors import InvalidValueError
from ...runtime.executors import run_jobs
from ...runtime.size_limits import require
from .noise.batches import Batch, Noise, batches
from .noise.brownian import BrownianNoise
from .noise.correlation import Correlation
from .noise.given_integrals import require_complete
from .noise.signatures import Integrals
from .steppers.stepper import Stepper


@dataclass(frozen=True)
class Run:
    """What all batches of a simulation share."""

    stepper: Stepper
    y0: list[float]
    correlation: Correlation

    def simulate(
        self,
        paths: int,
        seed: int | None,
        noise: Noise | None,
        given: Integrals,
        executor: Executor | None,
    ) -> np.ndarray:
        words, steps = self.stepper.words, self.stepper.grid.steps
        noises = len(self.correlation.factor)
        require_complete(given, words, noises)
        paths = _count_paths(paths, given)
        require(paths * (steps + 1) * len(self.y0), "The array of these paths", "entries")
        if noise is None:
            missing = self.correlation.independent_words([w for w in words if w not in given])
            noise = BrownianNoise.for_run(missing, noises, self.stepper.depth, steps)
        parts = batches(paths, seed, self.correlation, noise, given, executor is None)
        found = run_jobs(_simulate_batch, [(self, part) for part in parts], executor, "paths")
        if len(parts) == 1:
            (states,) = found
            return states
        result = np.empty((paths, steps + 1, len(self.y0)))
        for part, states in zip(parts, found, strict=True):
            result[part.paths.start : part.paths.stop] = states
        return result


def _count_paths(paths: int, given: Integrals) -> int:
    count = len(next(iter(given.values()))) if given else paths
    if paths not in (1, count):
        raise InvalidValueError(
            f"paths={paths}, but the given integrals are for {count}. Leave paths out."
        )
    return count


def _simulate_batch(run: Run, batch: Batch) -> np.ndarray:
    stepper, rng = run.stepper, batch.draws()
    states = np.empty((len(batch.paths), stepper.grid.steps + 1, len(run.y0)))
    states[:, 0] = run.y0
    y = states[:, 0].T.copy()
    for index, integrals in enumerate(batch.drive(stepper.words, stepper.grid)):
        y = stepper.advance(y, index, integrals, batch.paths, rng)
        states[:, index + 1] = y.T
    return states

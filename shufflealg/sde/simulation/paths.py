"""Simulating paths, batch by batch."""

from concurrent.futures import Executor
from dataclasses import dataclass
from itertools import repeat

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

# The result has the paths on its first axis, so several steps are written to it at a time. The
# padding keeps their rows from competing for the same lines of the processor's cache.
_ROWS_HELD, _PADDING = 64, 8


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
        words, steps, noises = self.stepper.drawn, self.stepper.grid.steps, self.correlation.noises
        require_complete(given, words, noises)
        paths = _count_paths(paths, given)
        require(paths * (steps + 1) * len(self.y0), "The array of these paths", "entries")
        if noise is None:
            missing = self.correlation.independent_words([w for w in words if w not in given])
            noise = BrownianNoise.for_run(missing, noises, self.stepper.depth, steps)
        parts = batches(paths, seed, self.correlation, noise, given, executor is None)
        result = np.empty((paths, steps + 1, len(self.y0)))
        places = [result[part.paths.start : part.paths.stop] for part in parts]
        # A worker has no access to the result, and sends its part back.
        jobs = list(zip(parts, places if executor is None else repeat(None), strict=False))
        for place, states in zip(
            places, run_jobs(self._fill, jobs, executor, "paths"), strict=True
        ):
            if states is not place:
                place[:] = states
        return result

    @np.errstate(all="ignore")
    def _fill(self, batch: Batch, states: np.ndarray | None) -> np.ndarray:
        stepper, steps, rng = self.stepper, self.stepper.grid.steps, batch.draws()
        paths, size = len(batch.paths), len(self.y0)
        states = np.empty((paths, steps + 1, size)) if states is None else states
        states[:, 0] = self.y0
        y = states[:, 0].T.copy()
        held = np.empty((max(_ROWS_HELD // size, 1), size, paths + _PADDING))[..., :paths]
        for index, integrals in enumerate(batch.drive(stepper.drawn, stepper.grid)):
            row = index % len(held)
            held[row] = y = stepper.advance(y, index, integrals, batch.paths, rng)
            if row + 1 == len(held) or index + 1 == steps:
                states[:, index + 1 - row : index + 2] = held[: row + 1].transpose(2, 0, 1)
        return states


def _count_paths(paths: int, given: Integrals) -> int:
    count = len(next(iter(given.values()))) if given else paths
    if paths not in (1, count):
        raise InvalidValueError(
            f"paths={paths}, but the given integrals are for {count}. Leave paths out."
        )
    return count

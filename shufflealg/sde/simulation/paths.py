"""Simulating paths, batch by batch."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...runtime.errors import InvalidValueError
from ...runtime.executors import run_jobs
from ...runtime.size_limits import require
from .batches import Batch, batches
from .given_integrals import require_complete
from .noise import BrownianNoise
from .signatures import Integrals
from .steppers import Stepper


@dataclass(frozen=True)
class Run:
    """What all batches of a simulation share."""

    stepper: Stepper
    y0: list[float]
    noises: int
    depth: int

    def simulate(
        self, paths: int, seed: Any, noise: Any, given: Integrals, executor: Any
    ) -> np.ndarray:
        words, steps = self.stepper.words, self.stepper.grid.steps
        require_complete(given, words, self.noises)
        paths = _count_paths(paths, given)
        require(paths * (steps + 1) * len(self.y0), "The array of these paths", "entries")
        if noise is None:
            missing = [word for word in words if word not in given]
            noise = BrownianNoise.for_run(missing, self.noises, self.depth, steps)
        parts = batches(paths, seed, self.noises, noise, given, executor)
        found = run_jobs(_simulate_batch, [(self, part) for part in parts], executor, "paths")
        result = np.empty((paths, steps + 1, len(self.y0)))
        for part, states in zip(parts, found, strict=True):
            result[part.paths.start : part.paths.stop] = states.transpose(2, 0, 1)
        return result


def _count_paths(paths: int, given: Integrals) -> int:
    count = len(next(iter(given.values()))) if given else paths
    if paths not in (1, count):
        raise InvalidValueError(
            f"paths={paths}, but the given integrals are for {count}. Leave paths out."
        )
    return count


def _simulate_batch(run: Run, batch: Batch) -> np.ndarray:
    stepper = run.stepper
    states = np.empty((stepper.grid.steps + 1, len(run.y0), len(batch.paths)))
    states[0] = np.array(run.y0)[:, None]
    for step, integrals in enumerate(batch.drive(stepper.words, stepper.grid)):
        states[step + 1] = stepper.advance(states[step], step, integrals, batch.paths)
    return states

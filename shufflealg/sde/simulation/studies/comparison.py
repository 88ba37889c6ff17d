"""Running steppers of different step sizes on the same Brownian paths."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ....runtime.errors import InvalidValueError
from ....runtime.executors import run_jobs
from ..noise.batches import Batch, Noise, batches
from ..noise.correlation import Correlation
from ..noise.signatures import Integrals, chen, factors_of
from ..steppers.stepper import Stepper

#: From the last state of each stepper to the quantities whose means are wanted.
Measure = Callable[[list[np.ndarray]], list[np.ndarray]]


class Sampling(NamedTuple):
    paths: int
    seed: int | None
    executor: Executor | None


@dataclass(frozen=True)
class Comparison:
    """The number of steps of each stepper divides the largest."""

    steppers: list[Stepper]
    y0: list[float]
    measure: Measure

    def means(
        self, correlation: Correlation, noise: Noise, sampling: Sampling
    ) -> tuple[np.ndarray, np.ndarray]:
        """The means over the paths, and the covariance of these means."""
        paths, seed, executor = sampling
        jobs = [(part,) for part in batches(paths, seed, correlation, noise, {}, executor is None)]
        moments = sum(run_jobs(self._products, jobs, executor, "paths"), np.zeros(())) / paths
        if not np.isfinite(moments).all():
            raise InvalidValueError("The squared errors overflow. Take more steps or a smaller T.")
        means = moments[0, 1:]
        return means, (moments[1:, 1:] - np.outer(means, means)) / (paths - 1)

    @np.errstate(all="ignore")
    def _products(self, batch: Batch) -> np.ndarray:
        """The sums over these paths of all products of two among 1 and the quantities."""
        rows = np.array([np.ones(len(batch.paths)), *self.measure(self._last_states(batch))])
        return np.asarray(np.einsum("ip,jp->ij", rows, rows))

    def _last_states(self, batch: Batch) -> list[np.ndarray]:
        start = np.repeat(np.array(self.y0)[:, None], len(batch.paths), axis=1)
        states, rng = [start] * len(self.steppers), batch.draws()
        grids = {stepper.grid.steps: stepper.grid for stepper in self.steppers}
        sizes = sorted(grids, reverse=True)
        # Each grid is built from the coarsest grid that refines it.
        sources = {n: min((m for m in sizes if m > n and m % n == 0), default=n) for n in sizes}
        words = factors_of(word for stepper in self.steppers for word in stepper.words)
        open_steps: dict[int, Integrals] = {}
        for fine, integrals in enumerate(batch.drive(words, grids[sizes[0]]), 1):
            closed = {sizes[0]: integrals}
            for n in sizes[1:]:
                if (last := closed.get(sources[n])) is not None:
                    open_steps[n] = chen(open_steps[n], last) if n in open_steps else last
                    if fine % (sizes[0] // n) == 0:
                        closed[n] = open_steps.pop(n)
            for k, stepper in enumerate(self.steppers):
                if (n := stepper.grid.steps) in closed:
                    step = fine * n // sizes[0] - 1
                    states[k] = stepper.advance(states[k], step, closed[n], batch.paths, rng)
        return states

"""Measuring strong errors: all methods and step sizes run on the same Brownian paths."""

from dataclasses import dataclass, replace
from math import ceil
from typing import Any

import numpy as np

from ...kernel.letters import Letters
from ...runtime.errors import InvalidValueError
from ...runtime.executors import run_jobs
from ...runtime.size_limits import require
from ...schemes.integrators import Integrator
from ..fields import VectorFields
from ..inputs import as_number, as_whole, is_listing
from .batches import Batch, Grid, batches
from .noise import BrownianNoise
from .reports import Convergence, summarise
from .signatures import Integrals, chen, factors_of
from .steppers import Stepper, make_stepper

# Methods and reference see one sampled path, so the sampler has only to get the law of the errors
# right. With k pieces in a step, it misses a share 1/k² of their variance.
_PIECES_IN_A_STEP, _FOURIER_TERMS = 16, 2
# The reference's mean-square error may be at most this share of any that is measured.
_REFERENCE_SHARE = 0.02


@dataclass(frozen=True)
class Settings:
    """The arguments of ``SDE.convergence`` that say what is compared."""

    methods: list[Integrator]
    forms: list[Any]
    keep: Any
    steps: list[int]
    refinement: int
    confidence: float


def read_settings(
    methods: Any, form: Any, keep: Any, steps: Any, refinement: Any, confidence: Any
) -> Settings:
    methods = list(methods) if is_listing(methods) else [methods]
    forms = list(form) if is_listing(form) else [form] * len(methods)
    if not methods or len(forms) != len(methods):
        raise InvalidValueError(
            f"There are {len(methods)} methods and {len(forms)} forms. Give at least one method, "
            "and one form for all or one for each."
        )
    sizes = [as_whole(n, "A number of steps") for n in (steps if is_listing(steps) else [steps])]
    if len(set(sizes)) < max(len(sizes), 2) or any(max(sizes) % n for n in sizes):
        raise InvalidValueError(
            f"steps={sizes} cannot share paths and give a slope. List two or more different "
            "numbers that divide the largest, such as [8, 16, 32]."
        )
    if (refinement := as_whole(refinement, "refinement", 2)) % 2:
        raise InvalidValueError(
            f"refinement={refinement} is odd, and the reference is checked on half its grid. Use "
            "an even number."
        )
    level = float(as_number(confidence, "confidence", "convergence"))
    if not 0 < level < 1:
        raise InvalidValueError(f"confidence={confidence} must lie between 0 and 1, as 0.95 does.")
    return Settings(methods, forms, keep, sizes, refinement, level)


class Study:
    """The steppers: each method at each size, then the reference on half its grid and on all."""

    def __init__(
        self, fields: VectorFields, settings: Settings, y0: list[float], start: float, length: float
    ) -> None:
        self.settings, self.y0, self.noises = settings, y0, fields.noises
        self.depth = max(method.depth for method in settings.methods)
        self.grid = Grid(start, length, max(settings.steps) * settings.refinement)
        require(self.grid.steps * len(y0), "One path of the reference solution", "entries")
        # The length grading keeps more of the drift, so its methods need a reference that does.
        grading = "length" if any(m.grading == "length" for m in settings.methods) else "variance"
        reference = Integrator.taylor(max(self.depth + 1, 3), grading)
        self.reference_order = reference.depth / 2
        self.steppers: list[Stepper] = [
            make_stepper(fields, method, settings.keep, form, replace(self.grid, steps=steps))
            for method, form in zip(settings.methods, settings.forms, strict=True)
            for steps in settings.steps
        ]
        for steps in (self.grid.steps // 2, self.grid.steps):
            stepper = make_stepper(fields, reference, None, None, replace(self.grid, steps=steps))
            stepper.name = f"The reference solution, {stepper.name},"
            self.steppers.append(stepper)
        self.words: list[Letters] = factors_of(w for s in self.steppers for w in s.words)

    def measure(self, paths: int, seed: Any, executor: Any) -> Convergence:
        settings = self.settings
        # A piece's means are exact through grade 5, which is enough up to depth 4.
        pieces = _PIECES_IN_A_STEP * max(settings.steps) ** max((self.depth - 4) / 4, 0)
        noise = BrownianNoise(ceil(pieces / settings.refinement), _FOURIER_TERMS)
        jobs = [(self, part) for part in batches(paths, seed, self.noises, noise, {}, executor)]
        total = sum(run_jobs(_measure_batch, jobs, executor, "paths"), np.zeros(())) / paths
        if not np.isfinite(total).all():
            raise InvalidValueError("The squared errors overflow. Take more steps or a smaller T.")
        size, means = total[0, -1], total[0, 1:-1]
        covariance = (total[1:-1, 1:-1] - np.outer(means, means)) / (paths - 1)
        # Halving the step divides the reference's error by 2**order.
        reference_error = means[-1] / (2**self.reference_order - 1) ** 2
        rounding = size * self.grid.steps * np.finfo(float).eps ** 2
        self._require_resolved(means[:-1], max(reference_error, rounding))
        return summarise(
            settings.methods,
            settings.forms,
            settings.steps,
            self.grid.duration,
            (means[:-1], covariance[:-1, :-1], paths),
            settings.confidence,
        )

    def _require_resolved(self, errors: np.ndarray, floor: float) -> None:
        least = int(np.argmin(errors))
        if errors[least] * _REFERENCE_SHARE <= floor:
            stepper = self.steppers[least]
            raise InvalidValueError(
                f"The mean-square error of {stepper.name} with {stepper.grid.steps} steps, "
                f"{errors[least]:.2g}, cannot be told from that of the reference solution, about "
                f"{floor:.2g}. Pass refinement={4 * self.settings.refinement}; if that does not "
                "help, the method is exact on this equation."
            )


def _measure_batch(study: Study, batch: Batch) -> np.ndarray:
    """The sums over paths of all products of 1, the squared errors, and |y(T)|²."""
    start = np.repeat(np.array(study.y0)[:, None], len(batch.paths), axis=1)
    states = [start] * len(study.steppers)
    sizes = sorted({stepper.grid.steps for stepper in study.steppers}, reverse=True)
    # Each grid is built from the coarsest grid that refines it.
    sources = {n: min((m for m in sizes if m > n and m % n == 0), default=n) for n in sizes}
    open_steps: dict[int, Integrals] = {}
    for fine, integrals in enumerate(batch.drive(study.words, study.grid), 1):
        closed = {sizes[0]: integrals}
        for n in sizes[1:]:
            if (last := closed.get(sources[n])) is not None:
                open_steps[n] = chen(open_steps[n], last) if n in open_steps else last
                if fine % (sizes[0] // n) == 0:
                    closed[n] = open_steps.pop(n)
        for place, stepper in enumerate(study.steppers):
            if (n := stepper.grid.steps) in closed:
                step = fine * n // sizes[0] - 1
                states[place] = stepper.advance(states[place], step, closed[n], batch.paths)
    with np.errstate(all="ignore"):
        gaps = [state - states[-1] for state in states[:-1]] + [states[-1]]
        rows = np.array([np.ones(len(batch.paths)), *((gap**2).sum(axis=0) for gap in gaps)])
        return np.einsum("ip,jp->ij", rows, rows)

"""Measuring strong errors: all methods and step sizes run on the same Brownian paths."""

from concurrent.futures import Executor
from dataclasses import replace
from math import ceil
from typing import NamedTuple

import numpy as np

from ....runtime.errors import InvalidValueError, warn
from ....runtime.executors import run_jobs
from ....schemes.integrator import Integrator
from ..failures import RoughCoefficientError
from ..fields.float_fields import FloatFields
from ..noise.batches import Batch, Grid, batches
from ..noise.brownian import BrownianNoise
from ..noise.correlation import Correlation
from ..noise.signatures import Integrals, chen, factors_of
from ..steppers.dispatch import make_stepper
from ..steppers.stepper import Stepper
from .reports import Convergence, summarise
from .settings import Settings

# Methods and reference see one sampled path, so the sampler has only to get the law of the errors
# right. With k pieces in a step, it misses a share 1/k² of their variance.
_PIECES_IN_A_STEP, _FOURIER_TERMS = 16, 2
# The reference's mean-square error may be at most this share of any that is measured.
_REFERENCE_SHARE = 0.02
# On rough coefficients no grid may reach that. Up to this share there is a result, with a warning.
_ROUGH_SHARE = 0.5
# A reference that is not known to be of higher order tries these multiples of the refinement.
_FINER_GRIDS = (1, 4, 16, 64)


class _Comparison(NamedTuple):
    """The steppers: each method at each size, then the reference on half its grid and on all."""

    steppers: list[Stepper]
    y0: list[float]


class Study:
    """``span`` is the whole run as one step."""

    def __init__(
        self, fields: FloatFields, settings: Settings, y0: list[float], span: Grid
    ) -> None:
        self.fields, self.settings, self.y0, self.span = fields, settings, y0, span
        self.steppers: list[Stepper] = []
        for method, form, label in zip(
            settings.methods, settings.forms, settings.labels, strict=True
        ):
            for steps in settings.steps:
                grid = replace(span, steps=steps)
                self.steppers.append(make_stepper(fields, method, settings.keep, form, grid))
                self.steppers[-1].name = label
        self.depth = max(stepper.depth for stepper in self.steppers)
        gradings = [m.grading if isinstance(m, Integrator) else None for m in settings.methods]
        # The length grading keeps more of the drift, so its methods need a reference that does.
        grading = "length" if "length" in gradings else "variance"
        wanted = Integrator.taylor(max(self.depth + 1, 3), grading)
        self.reference = self._smooth_enough(wanted)
        self.is_rough = self.reference != wanted
        # Only an integrator's depth bounds its order.
        self.may_refine = self.is_rough or None in gradings

    def _smooth_enough(self, wanted: Integrator) -> Integrator:
        """The deepest Taylor method, up to ``wanted``, that the coefficients allow."""
        deepest = self.fields.bounded_depth(int(wanted.depth))
        methods = [Integrator.taylor(depth, "variance") for depth in range(deepest, 0, -1)]
        for method in dict.fromkeys([wanted, *methods] if deepest == wanted.depth else methods):
            try:
                make_stepper(self.fields, method, None, None, self.span)
            except RoughCoefficientError as error:
                reason = error
            else:
                return method
        raise InvalidValueError(
            f"There is no reference solution: not even Euler's method can run. {reason}"
        )

    def measure(self, paths: int, seed: int | None, executor: Executor | None) -> Convergence:
        settings = self.settings
        for factor in _FINER_GRIDS if self.may_refine else (1,):
            refinement = factor * settings.refinement
            moments = self._moments(refinement, paths, seed, executor)
            size, errors, halving = moments[0, -1], moments[0, 1:-2], moments[0, -2]
            rounding = size * max(settings.steps) * refinement * np.finfo(float).eps ** 2
            floor = max(self._reference_error(halving), rounding)
            if floor < errors.min() * _REFERENCE_SHARE or floor == rounding:
                break
        self._require_resolved(errors, floor, refinement)
        covariance = (moments[1:-2, 1:-2] - np.outer(errors, errors)) / (paths - 1)
        return summarise(settings, self.span.duration, errors, covariance, paths)

    def _require_resolved(self, errors: np.ndarray, floor: float, refinement: int) -> None:
        if floor < (least := errors.min()) * _REFERENCE_SHARE:
            return
        method, run = divmod(int(np.argmin(errors)), len(self.settings.steps))
        error = (
            f"The mean-square error of {self.settings.labels[method]} with "
            f"{self.settings.steps[run]} steps, {least:.2g},"
        )
        if not self.is_rough or floor >= least * _ROUGH_SHARE:
            raise InvalidValueError(
                f"{error} cannot be told from that of the reference solution, about {floor:.2g}. "
                f"Pass refinement={4 * refinement}; if that does not help, the method is exact on "
                "this equation, or the coefficients are too rough for any reference."
            )
        warn(
            f"{error} is not far above that of the reference solution, at least {floor:.2g} with "
            f"refinement={refinement}. Every method converges slowly on coefficients this rough. "
            "Take the errors and orders as rough figures: their intervals do not cover this."
        )

    def _reference_error(self, halving: float) -> float:
        """Its mean square, from the mean square of the change that halving its step makes."""
        if self.is_rough:
            # The order is unknown. The two are equal at order 1/2, where the change is independent
            # of the error that is left, and at order 1, where it may be the same.
            return halving
        return float(halving / (2 ** (self.reference.depth / 2) - 1) ** 2)

    def _moments(
        self, refinement: int, paths: int, seed: int | None, executor: Executor | None
    ) -> np.ndarray:
        """The means of all products of 1, the squared errors, and |y(T)|²."""
        grid = replace(self.span, steps=max(self.settings.steps) * refinement)
        comparison = _Comparison(list(self.steppers), self.y0)
        for own in (replace(grid, steps=grid.steps // 2), grid):
            stepper = make_stepper(self.fields, self.reference, None, None, own)
            stepper.name = f"The reference solution, {stepper.name},"
            comparison.steppers.append(stepper)
        # A piece's means are exact through grade 5, which is enough up to depth 4.
        pieces = _PIECES_IN_A_STEP * max(self.settings.steps) ** max((self.depth - 4) / 4, 0)
        noise = BrownianNoise(ceil(pieces / refinement), _FOURIER_TERMS)
        correlation = Correlation(self.fields.noises, self.fields.covariance)
        parts = batches(paths, seed, correlation, noise, {}, executor is None)
        sums = run_jobs(_measure_batch, [(comparison, part) for part in parts], executor, "paths")
        total = sum(sums, np.zeros(())) / paths
        if not np.isfinite(total).all():
            raise InvalidValueError("The squared errors overflow. Take more steps or a smaller T.")
        return np.asarray(total)


@np.errstate(all="ignore")
def _measure_batch(study: _Comparison, batch: Batch) -> np.ndarray:
    """The sums over these paths of the products that ``_moments`` names."""
    start = np.repeat(np.array(study.y0)[:, None], len(batch.paths), axis=1)
    states, rng = [start] * len(study.steppers), batch.draws()
    sizes = sorted({stepper.grid.steps for stepper in study.steppers}, reverse=True)
    # Each grid is built from the coarsest grid that refines it.
    sources = {n: min((m for m in sizes if m > n and m % n == 0), default=n) for n in sizes}
    words = factors_of(word for stepper in study.steppers for word in stepper.words)
    open_steps: dict[int, Integrals] = {}
    for fine, integrals in enumerate(batch.drive(words, study.steppers[-1].grid), 1):
        closed = {sizes[0]: integrals}
        for n in sizes[1:]:
            if (last := closed.get(sources[n])) is not None:
                open_steps[n] = chen(open_steps[n], last) if n in open_steps else last
                if fine % (sizes[0] // n) == 0:
                    closed[n] = open_steps.pop(n)
        for place, stepper in enumerate(study.steppers):
            if (n := stepper.grid.steps) in closed:
                step = fine * n // sizes[0] - 1
                states[place] = stepper.advance(states[place], step, closed[n], batch.paths, rng)
    with np.errstate(all="ignore"):
        gaps = [state - states[-1] for state in states[:-1]] + [states[-1]]
        rows = np.array([np.ones(len(batch.paths)), *((gap**2).sum(axis=0) for gap in gaps)])
        return np.einsum("ip,jp->ij", rows, rows)

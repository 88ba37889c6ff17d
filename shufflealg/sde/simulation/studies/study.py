"""Measuring strong and weak errors: all methods and step sizes run on the same Brownian paths."""

from dataclasses import replace
from functools import cached_property, partial
from math import ceil

import numpy as np
from sympy import Expr

from ....runtime.errors import InvalidValueError, warn
from ..fields.float_fields import FloatFields
from ..fields.functions import Formulas
from ..noise.batches import Grid
from ..noise.brownian import BrownianNoise
from ..noise.correlation import Correlation
from ..steppers.dispatch import make_stepper
from ..steppers.stepper import Stepper
from .comparison import Comparison, Measure, Sampling
from .estimates import Estimates
from .exact_means import ACCURACY, exact_mean
from .reference import Reference
from .reports import Convergence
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
_EPSILON = np.finfo(float).eps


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
        self.correlation = Correlation(fields.noises, fields.covariance)

    @cached_property
    def reference(self) -> Reference:
        return Reference(self.fields, self.settings.methods, self.depth, self.span)

    def strong(self, sampling: Sampling) -> Convergence:
        settings = self.settings
        for factor in (1,) if self.reference.is_of_higher_order else _FINER_GRIDS:
            refinement = factor * settings.refinement
            means, covariance = self._beside_reference(_squared_gaps, refinement, sampling)
            errors, halving, size = means[:-2], means[-2], means[-1]
            rounding = size * max(settings.steps) * refinement * _EPSILON**2
            floor = max(self.reference.strong_error(halving), rounding)
            if floor < errors.min() * _REFERENCE_SHARE or floor == rounding:
                break
        self._require_resolved(errors, floor, refinement)
        return self._estimates(means, covariance, sampling).strong()

    def weak(self, phi: Expr, sampling: Sampling) -> Convergence:
        """``phi`` is in the fields' variables."""
        fields, steps = self.fields.symbolic, max(self.settings.steps)
        exact = exact_mean(fields, phi, self.y0, replace(self.span, steps=steps))
        gaps = partial(_gaps_of_observable, Formulas(fields, {0: phi}), exact)
        if exact is None:
            means, covariance = self._beside_reference(gaps, self.settings.refinement, sampling)
            # From weak order 1 on, halving the step changes the reference by no less than its bias.
            bias, steps = abs(means[-2]), steps * self.settings.refinement
        else:
            words = self.correlation.independent_words([w for s in self.steppers for w in s.words])
            noise = BrownianNoise.for_run(words, self.fields.noises, self.depth, steps)
            comparison = Comparison(self.steppers, self.y0, gaps)
            means, covariance = comparison.means(self.correlation, noise, sampling)
            bias = 0 if fields.is_autonomous else ACCURACY * means[-1]
        rounding = 16 * steps * _EPSILON * means[-1]
        estimates = self._estimates(means, covariance, sampling)
        return estimates.weak(bias + rounding, fields.in_symbols(phi), exact)

    def _beside_reference(
        self, measure: Measure, refinement: int, sampling: Sampling
    ) -> tuple[np.ndarray, np.ndarray]:
        steps = max(self.settings.steps)
        steppers = self.steppers + self.reference.steppers(steps * refinement)
        # A piece's means are exact through grade 5, which is enough up to depth 4.
        pieces = _PIECES_IN_A_STEP * steps ** max((self.depth - 4) / 4, 0)
        noise = BrownianNoise(ceil(pieces / refinement), _FOURIER_TERMS)
        return Comparison(steppers, self.y0, measure).means(self.correlation, noise, sampling)

    def _estimates(
        self, means: np.ndarray, covariance: np.ndarray, sampling: Sampling
    ) -> Estimates:
        own, span = slice(len(self.steppers)), self.span.duration
        return Estimates(self.settings, span, means[own], covariance[own, own], sampling.paths)

    def _require_resolved(self, errors: np.ndarray, floor: float, refinement: int) -> None:
        if floor < (least := errors.min()) * _REFERENCE_SHARE:
            return
        method, run = divmod(int(np.argmin(errors)), len(self.settings.steps))
        error = (
            f"The mean-square error of {self.settings.labels[method]} with "
            f"{self.settings.steps[run]} steps, {least:.2g},"
        )
        if not self.reference.is_rough or floor >= least * _ROUGH_SHARE:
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


def _squared_gaps(states: list[np.ndarray]) -> list[np.ndarray]:
    """From the last state, which is the reference's; and then the square of that state."""
    gaps = [state - states[-1] for state in states[:-1]] + [states[-1]]
    return [(gap**2).sum(axis=0) for gap in gaps]


def _gaps_of_observable(
    phi: Formulas, exact: float | None, states: list[np.ndarray]
) -> list[np.ndarray]:
    """From its exact mean, or else from its value at the reference; and then its size."""
    values = [np.broadcast_to(phi(state, None)[0][1], state.shape[1]) for state in states]
    if not np.isfinite(values).all():
        raise InvalidValueError(
            "The observable is not real and finite at the end of every path. Extend it to every "
            "state, as sqrt(Max(y, 0)) extends sqrt(y)."
        )
    target = values[-1] if exact is None else exact
    gaps = [target - value for value in (values[:-1] if exact is None else values)]
    return [*gaps, np.abs(values[-1])]

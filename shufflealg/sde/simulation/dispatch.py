"""Choosing how an equation is evaluated, and which stepper runs a method."""

import numpy as np

from ...runtime.errors import InvalidValueError
from ...schemes.integrators import Integrator
from ..fields import VectorFields
from ..inputs import require_numeric
from .batches import Grid
from .float_fields import FloatFields
from .formula_fields import FormulaFields
from .integrator_steppers import integrator_stepper
from .matrix_fields import MatrixFields
from .steppers import Stepper


def float_fields(fields: VectorFields) -> FloatFields:
    if fields.covariance is None:
        raise InvalidValueError(
            f"Only Brownian motion can be sampled, and this equation has {fields.setting}. "
            "For a Brownian motion give covariance=, or nothing. For jumps, step and local_error "
            "give exact results."
        )
    require_numeric(fields.covariance, "the covariance", "Simulation")
    covariance = np.array(fields.covariance.tolist(), dtype=float)
    if fields.given_matrices is None:
        return FormulaFields(fields, covariance)
    return MatrixFields(fields, covariance, np.array(fields.given_matrices, dtype=float))


def make_stepper(
    fields: FloatFields, method: Integrator, keep: int | None, form: str | None, grid: Grid
) -> Stepper:
    return integrator_stepper(fields, method, keep, form, grid)

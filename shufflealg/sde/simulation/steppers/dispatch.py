"""Choosing how an equation is evaluated, and which stepper runs a method."""

from contextlib import suppress

import numpy as np
from sympy.core.function import AppliedUndef

from ....algebra.scalars.coefficients import to_sympy
from ....runtime.errors import InvalidValueError, warn
from ....schemes.kinds.recipes import Choice, Flows, Inversion, Steppable
from ....schemes.scheme import Scheme
from ...fields.vector_fields import VectorFields
from ...inputs import require_numeric
from ..fields.float_fields import FloatFields
from ..fields.formula_fields import FormulaFields
from ..fields.matrix_fields import MatrixFields
from ..noise.batches import Grid
from ..noise.draws import as_float
from .integrator_steppers import integrator_stepper
from .scheme_steppers import FlowStepper, MixtureStepper, TableauStepper
from .stepper import Stepper

_LONGEST_NAME = 100


def float_fields(fields: VectorFields, work: str) -> FloatFields:
    if fields.covariance is None:
        raise InvalidValueError(
            f"Only Brownian motion can be sampled, and this equation has {fields.setting}. "
            "For a Brownian motion give covariance=, or nothing. For jumps, step and local_error "
            "give exact results."
        )
    require_numeric(fields.covariance, "the covariance", work)
    covariance = np.array(fields.covariance.tolist(), dtype=float)
    if fields.given_matrices is not None:
        with suppress(TypeError):  # an entry holds a parameter, which is named below
            return MatrixFields(fields, covariance, np.array(fields.given_matrices, dtype=float))
    require_numeric(fields.columns, "the equation", work, fields.variables)
    return FormulaFields(fields, covariance)


def make_stepper(
    fields: FloatFields, method: Scheme, keep: int | None, form: str | None, grid: Grid
) -> Stepper:
    if unknowns := method.free_symbols | method.definition.atoms(AppliedUndef):
        names = ", ".join(sorted(map(str, unknowns)))
        raise InvalidValueError(
            f"Simulation needs numbers, but the method still has {names} in it. Give each a value "
            "with method.subs({parameter: value})."
        )
    stepper = _stepper(fields, method, keep, form, grid, name_of(method))
    for letter in sorted(set(fields.alphabet.letters) - stepper.letters):
        if letter and fields.moves((letter,)):
            warn(
                f"{stepper.name} has no field for noise {letter}, so its paths leave that noise "
                f"out. A scheme of the catalog takes the number of noises, here {fields.noises}."
            )
    return stepper


def name_of(method: Scheme) -> str:
    """Short enough for a message or a legend."""
    name = str(method)
    return name if len(name) <= _LONGEST_NAME else f"Scheme.{method.family}(...)"


def _stepper(
    fields: FloatFields,
    method: Steppable,
    keep: int | None,
    form: str | None,
    grid: Grid,
    name: str,
) -> Stepper:
    # A scheme may name the drift even where that is zero.
    recipe = method.recipe(fields.symbolic.alphabet_with(True))
    if isinstance(recipe, Inversion):
        return integrator_stepper(fields, recipe, keep, form, grid)
    if isinstance(recipe, Choice):
        branches = [
            (as_float(to_sympy(probability)), _stepper(fields, part, keep, form, grid, name))
            for probability, part in recipe.branches
        ]
        return MixtureStepper(fields, branches, name, grid)
    if form is not None:
        raise InvalidValueError(
            f"form chooses among the forms of an Integrator, and {name} has only one. Leave it "
            "out or, in convergence, give a list with None for this method."
        )
    if isinstance(recipe, Flows):
        return FlowStepper(fields, recipe, name, grid)
    return TableauStepper(fields, recipe, name, grid)

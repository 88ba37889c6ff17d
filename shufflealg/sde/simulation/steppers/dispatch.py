"""Choosing how an equation is evaluated, and which stepper runs a method."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np
from sympy import Expr, Symbol, Tuple
from sympy.core.function import AppliedUndef

from ....algebra.scalars.arguments import as_count
from ....algebra.scalars.coefficients import Scalar, to_sympy
from ....runtime.errors import InvalidValueError
from ....schemes.kinds.definition import Definition, Runner
from ....schemes.kinds.flows import Flows
from ....schemes.kinds.stages import Stages
from ....schemes.scheme import Scheme, definition_of
from ....schemes.series.cut_integrators import DEFAULT_KEEP
from ....schemes.series.map_coefficients import Inversion
from ....stochastic.calculus import ITO
from ...exact.steps.graded import series_steps
from ...fields.updates import read_updates
from ...fields.vector_fields import VectorFields
from ...inputs import require_numeric
from ..fields.float_fields import FloatFields
from ..fields.formula_fields import FormulaFields
from ..fields.matrix_fields import MatrixFields
from ..noise.batches import Grid
from ..noise.draws import as_float, in_floats, require_numbers
from .formula_stepper import FormulaStepper
from .integrator_steppers import integrator_stepper
from .scheme_steppers import FlowStepper, MixtureStepper, SeriesStepper
from .stepper import Stepper
from .tableau_stepper import TableauStepper

_LONGEST_NAME = 100


def float_fields(fields: VectorFields, work: str) -> FloatFields:
    if fields.setting.calculus is ITO:
        raise InvalidValueError(
            f"Only Brownian motion can be sampled, and this equation has {fields.setting}. "
            "For a Brownian motion give covariance=, or nothing. For jumps, step and local_error "
            "give exact results."
        )
    require_numeric(Tuple(*fields.noise_pairs.values()), "the covariance", work)
    if fields.given_matrices is not None:
        with suppress(TypeError):  # an entry holds a parameter, which is named below
            return MatrixFields(fields, np.array(fields.given_matrices, dtype=float))
    require_numeric(fields.columns, "the equation", work, fields.variables)
    return FormulaFields(fields)


def make_stepper(
    fields: FloatFields, method: Scheme, keep: int | None, form: str | None, grid: Grid
) -> Stepper:
    return definition_of(method).run(_Steppers(fields, keep, form, name_of(method), grid))


def name_of(method: Scheme) -> str:
    """Short enough for a message or a legend."""
    name = method.name or str(method)
    return name if len(name) <= _LONGEST_NAME else f"Scheme.{definition_of(method).family}(...)"


def _require_no_parameters(method: Definition) -> None:
    require_numbers(*method.parameters, *method.atoms(AppliedUndef))


class _Steppers(Runner[Stepper]):
    """Its alphabet has the letter 0, as a scheme may name the drift even where that is zero."""

    def __init__(
        self, fields: FloatFields, keep: int | None, form: str | None, name: str, grid: Grid
    ) -> None:
        super().__init__(fields.symbolic.setting, fields.symbolic.is_autonomous)
        self.fields, self.keep, self.form, self.name, self.grid = fields, keep, form, name, grid

    def series(self, method: Definition) -> Stepper:
        self._require_plain(method)
        fields, keep = FormulaFields(self.fields.symbolic), self.keep
        last = DEFAULT_KEEP if keep is None else as_count(keep, "keep")
        odds = series_steps(fields.symbolic, method.step_series(self.alphabet), last)
        steppers = []
        for _, step in odds:
            terms = {i: in_floats(x, step.basis.grade(i), self.grid.h) for i, x in step.terms()}
            change = fields.sum(terms, step.basis)
            steppers.append(SeriesStepper(fields, change, self.name, self.grid))
        return self._mixture([p for p, _ in odds], steppers) if odds[1:] else steppers[0]

    def choice(self, branches: Sequence[tuple[Scalar, Definition]]) -> Stepper:
        return self._mixture([p for p, _ in branches], [part.run(self) for _, part in branches])

    def flows(self, method: Definition, flows: Flows) -> Stepper:
        self._require_plain(method)
        return FlowStepper(self.fields, flows, self.name, self.grid)

    def stages(self, method: Definition, stages: Stages) -> Stepper:
        self._require_plain(method)
        return TableauStepper(self.fields, stages, self.name, self.grid)

    def inversion(self, method: Definition, maps: Inversion) -> Stepper:
        _require_no_parameters(method)
        options = self.keep, self.form, self.name, self.grid
        return integrator_stepper(self.fields, method, maps, *options)

    def updates(self, method: Definition, updates: Sequence[Mapping[Symbol, Expr]]) -> Stepper:
        self._require_no_form()
        formulas = read_updates(self.fields.symbolic, updates)
        return FormulaStepper(self.fields, formulas, self.name, self.grid)

    def _mixture(self, chances: Sequence[Scalar], steppers: Sequence[Stepper]) -> Stepper:
        probabilities = [as_float(to_sympy(chance)) for chance in chances]
        return MixtureStepper(self.fields, probabilities, steppers, self.name, self.grid)

    def _require_plain(self, method: Definition) -> None:
        _require_no_parameters(method)
        self._require_no_form()

    def _require_no_form(self) -> None:
        if self.form is not None:
            raise InvalidValueError(
                f"form chooses among the forms of an Integrator, and {self.name} has only one. "
                "Leave it out or, in convergence, give a list with None for this method."
            )

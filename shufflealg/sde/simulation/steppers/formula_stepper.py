"""The stepper for a scheme that is written as updates of the state."""

from collections.abc import Mapping, Sequence

import numpy as np
from sympy import Dummy, Expr, Float, Tuple

from ....algebra.scalars.exact import t
from ....kernel.words.letters import Letters
from ....stochastic.integrals import IteratedIntegral
from ....stochastic.laws import draw_parameters, draws_in
from ..failures import domain_advice
from ..fields.float_fields import FloatFields
from ..fields.functions import Formulas
from ..noise.batches import Grid
from ..noise.draws import require_numbers
from .stepper import StepInput, Stepper

# The step goes in with this many digits, so that 1 - exp(-t) loses none that a float has.
_DIGITS = 40


class FormulaStepper(Stepper):
    """``updates`` are in the fields' variables, t, Stratonovich integrals and draws."""

    def __init__(
        self, fields: FloatFields, updates: Sequence[Mapping[int, Expr]], name: str, grid: Grid
    ) -> None:
        super().__init__(fields, name, grid)
        whole = Tuple(*(value for update in updates for value in update.values()))
        integrals, draws = list(whole.atoms(IteratedIntegral)), draws_in(whole)
        self.variables: list[Letters | Expr] = [*(x.letters for x in integrals), *draws]
        stand_ins = {x: Dummy(real=True) for x in (*integrals, *draws)}
        values = {**stand_ins, t: Float(grid.h, _DIGITS)}
        known = {*fields.symbolic.variables, *stand_ins.values()}
        in_laws = (x for draw in draws for x in draw_parameters(draw))
        require_numbers(whole.xreplace(values), *in_laws, allowed=known)
        self.domain = domain_advice(fields.symbolic, whole.xreplace(values))
        self.updates = [
            Formulas(
                fields.symbolic,
                {place: value.xreplace(values) for place, value in update.items()},
                list(stand_ins.values()),
            )
            for update in updates
        ]
        self._read_variables([((variable, 1),) for variable in self.variables])

    def move(self, y: np.ndarray, step: StepInput) -> np.ndarray:
        sample = self._sample(step, y.shape[1])
        for update in self.updates:
            parts, y = update(y, step.time, *(sample[x] for x in self.variables)), y.copy()
            for place, value in parts:
                y[place] = value
        return y

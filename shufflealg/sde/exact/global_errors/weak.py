"""The error in the mean of a polynomial after many steps on a linear equation."""

from collections.abc import Sequence

from sympy import Expr, S, Tuple
from sympy.core.function import AppliedUndef

from ....algebra.scalars.coefficients import to_scalar, to_sympy
from ....algebra.scalars.exact import NOT_FINITE, brief, t
from ....runtime.errors import InvalidValueError
from ....runtime.progress import progress
from ....schemes.kinds.definition import Definition
from ...fields.vector_fields import VectorFields
from ..weak.closed_forms import closed_mean, summed
from ..weak.closed_steps import mean_after_step
from ..weak.spectral_forms import as_matrix, power
from ..weak.state_polynomials import MomentMap, as_polynomial, equation_map, moment_map
from .powers import exponential_times, power_times
from .precision import to_digits
from .rounded_matrices import Arithmetic, RoundedMatrix


class WeakError:
    """E φ(y(T)) minus the scheme's mean, from ``y0`` at time 0."""

    def __init__(
        self, fields: VectorFields, method: Definition, keep: object, phi: Expr, y0: Sequence[Expr]
    ) -> None:
        self._fields, self._phi, self._terms = fields, phi, as_polynomial(fields, phi)
        self._start = dict(zip(fields.variables, [*y0, S.Zero], strict=True))
        self._equation = equation_map(fields, self._terms)
        self._step = moment_map(fields, mean_after_step(fields, method, keep), self._terms)

    def at(self, duration: Expr, steps: Expr, digits: int) -> Expr:
        """A Float, or a formula if there are unknowns."""
        parts = self._terms, *self._equation.values(), *self._step.values()
        values = Tuple(*(to_sympy(x) for part in parts for x in part.values()))
        given = Tuple(duration, steps, *self._start.values())
        unknowns = given.free_symbols | values.free_symbols - {t, self._fields.variables[-1]}
        if unknowns or Tuple(values, given).has(AppliedUndef):
            return self._as_formula(duration, steps)
        return self._to_digits(duration, int(steps), digits) if self._terms else S.Zero

    def _as_formula(self, duration: Expr, steps: Expr) -> Expr:
        if not self._fields.is_autonomous:
            raise InvalidValueError(
                "This equation depends on time, so its steps differ and their global error has "
                "no formula. Give every symbol a value."
            )
        h = duration / steps
        step = {
            m: {k: to_scalar(_at_step(to_sympy(x), h)) for k, x in image.items()}
            for m, image in self._step.items()
        }
        return self._exact(duration) - summed(power(step, self._terms, steps)).xreplace(self._start)

    def _to_digits(self, duration: Expr, steps: int, digits: int) -> Expr:
        time = self._fields.variables[-1]
        step = _at_step(as_matrix(self._step, list(self._step)), duration / steps)
        is_autonomous = self._fields.is_autonomous
        rates = as_matrix(self._equation, list(self._equation)) * duration
        exact = S.Zero if is_autonomous else self._exact(duration)
        if not exact.evalf().is_Number:
            raise InvalidValueError(
                f"The exact mean is {brief(exact)}, which has no real value. The coefficients must "
                "be real and finite from time 0 to T."
            )

        def run(arithmetic: Arithmetic) -> tuple[RoundedMatrix, float]:
            flow, scheme = (self._moments(arithmetic, x) for x in (self._equation, self._step))
            if is_autonomous:
                flow = exponential_times(arithmetic.matrix(rates.tolist()), flow)
                scheme = power_times(arithmetic.matrix(step.tolist()), steps, scheme)
                mean = self._observed(flow, self._equation)
            else:
                mean = flow = arithmetic.matrix([[exact]])
                for n in progress(range(steps), "steps"):
                    now = _finite(step.subs(time, n * duration / steps))
                    scheme = arithmetic.matrix(now.tolist()) @ scheme
            error = arithmetic.sum([(1, mean), (-1, self._observed(scheme, self._step))])
            return error, max(flow.size, scheme.size) + self._row(arithmetic, self._step).size

        numbers = [*self._start.values(), duration / steps, *map(to_sympy, self._terms.values())]
        return to_digits(run, digits, steps, numbers, len(step))

    def _exact(self, duration: Expr) -> Expr:
        return closed_mean(self._fields, self._phi, S.Zero).xreplace({t: duration, **self._start})

    def _moments(self, arithmetic: Arithmetic, images: MomentMap) -> RoundedMatrix:
        return arithmetic.matrix([m.xreplace(self._start)] for m in images)

    def _row(self, arithmetic: Arithmetic, images: MomentMap) -> RoundedMatrix:
        return arithmetic.matrix([[self._terms.get(m, 0) for m in images]])

    def _observed(self, moments: RoundedMatrix, images: MomentMap) -> RoundedMatrix:
        return self._row(moments.arithmetic, images) @ moments


def _at_step(formula: Expr, h: Expr) -> Expr:
    return _finite(formula.subs(t, h))


def _finite(formula: Expr) -> Expr:
    if formula.has(*NOT_FINITE):
        raise InvalidValueError(
            "At this step size a step of the scheme divides by zero. Take another number of steps."
        )
    return formula

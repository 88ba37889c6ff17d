"""Orders that are read off one equation's own series: of a formula, and for a density.

No such search can show that a scheme is exact, so each ends at a stated grade.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations_with_replacement

from sympy import Expr, Rational, S

from ....algebra.scalars.coefficients import Scalar, total
from ....algebra.scalars.decisions import decide_zero
from ....runtime.errors import InvalidValueError
from ....schemes.analysis.failures import Failure
from ....schemes.analysis.stops import first_stop
from ....schemes.kinds.definition import Definition
from ....schemes.kinds.rounded import tolerances_in
from ....stochastic.polynomials import Polynomial
from ....stochastic.unit_step import Moments
from ...fields.point_values import PointValues
from ...fields.vector_fields import VectorFields
from ..steps.graded import FlowStep, GradedSteps, by_component
from ..weak.invariant_measures import DensityError
from ..weak.operators import StepMeans

# The last variance grade of a search, for one noise, for two, and for more.
_LAST_GRADES, _LAST_GRADES_OF_A_DENSITY = (10, 8, 6), (8, 8, 6)


class FormulaOrders:
    """The conditions are those of any scheme, with each component as one function."""

    def __init__(self, fields: VectorFields, scheme: Definition) -> None:
        self._fields, self._scheme, self._values = fields, scheme, PointValues(fields)
        self._steps = scheme.run(GradedSteps(fields))

    def strong_order(self) -> Expr:
        moments, size = Moments(self._fields.setting), self._fields.size
        errors: dict[int, list[tuple[Scalar, list[Polynomial]]]] = {0: []}

        def conditions(grade: int) -> Iterator[Scalar]:
            """Milstein's theorem: no error below this grade, and no mean on it."""
            for chance, parts in errors[grade - 1]:
                yield from (chance * value for x in parts for value in moments.components(x))
            errors[grade] = [
                (p, by_component(x.errors(grade, self._values), size)) for p, x in self._steps
            ]
            for place in range(size):
                yield total(p * moments.mean(parts[place]) for p, parts in errors[grade])

        return _search(self._fields, conditions, [self._scheme], _LAST_GRADES, "local_error")

    def weak_order(self) -> Expr:
        flow = StepMeans(self._fields, [(1, FlowStep(self._fields))])
        step = StepMeans(self._fields, self._steps)

        def conditions(grade: int) -> Iterator[Scalar]:
            for degree in range(1, grade + 1):
                for places in combinations_with_replacement(range(self._fields.size), degree):
                    yield flow.moment(grade, places) - step.moment(grade, places)

        return _search(self._fields, conditions, [self._scheme], _LAST_GRADES, "local_error")


def invariant_order(error: DensityError, schemes: Sequence[Definition]) -> Expr:
    def conditions(grade: int) -> list[Scalar]:
        return error.values.of([error[grade]])

    fields = error.values.fields
    return _search(fields, conditions, schemes, _LAST_GRADES_OF_A_DENSITY, "invariant_error")


def _search(
    fields: VectorFields,
    conditions: Callable[[int], Iterable[Scalar]],
    schemes: Sequence[Definition],
    last_grades: Sequence[int],
    further: str,
) -> Expr:
    """A first failure on the grade g is an error of size t**(g/2), and so the order g/2 − 1."""

    def failures(level: int) -> Iterator[Failure]:
        for value in conditions(level + 2):
            if not decide_zero(value):
                yield Failure((), [value], lambda: (S.NaN, None))

    if any(map(tolerances_in, schemes)):
        raise InvalidValueError(
            "A tolerance bounds the coefficients of words and trees, and this order is read off "
            f"the equation's own series. Use {further}, and see which of its terms are rounding."
        )
    own = {*fields.symbols, *fields.columns.free_symbols, *fields.setting._parameters}
    unknowns = {x for scheme in schemes for x in scheme.parameters} - own
    last = last_grades[min(fields.noises, len(last_grades)) - 1]
    order = first_stop(failures, range(-1, last - 1), unknowns, generic=True).order
    if order.is_infinite:
        raise InvalidValueError(
            f"No error was found through t**{last // 2}, where the search ends. So the order is at "
            f"least {Rational(last - 1, 2)}, and the scheme may be exact. Use {further} with a "
            "higher order to look further."
        )
    return order

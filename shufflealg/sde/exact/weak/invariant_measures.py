"""What one step does to a density.

A density is held as its ratio to ρ₀, its limit as t → 0, by variance grades. The adjoints of the
operators A_g then never meet ρ₀ itself, but only the gradient of its logarithm.
"""

from collections.abc import Iterable
from functools import cache

from sympy import Expr, expand_log, log, powsimp

from ....algebra.scalars.coefficients import to_sympy
from ....algebra.scalars.decisions import decide_zero
from ....algebra.scalars.exact import NOT_FINITE, brief, t
from ....kernel.words.vectors import add_into, without_zeros
from ....runtime.errors import InvalidValueError
from ....stochastic.polynomials import ONE
from ...fields.product_sums import ProductSum, multiply_sums, split_products
from ..steps.random_series import SeriesReader
from .operators import StepMeans, as_function, generator


class DensityError:
    """The density after one step over the density before, minus 1.

    With a postprocessor ``after``, the density before is the one that it takes to ``density``.
    """

    def __init__(self, density: Expr, step: StepMeans, after: StepMeans | None = None) -> None:
        self.values, self._step, self._after, fields = step.values, step, after, step.fields
        self.values.smooth(density)
        limit = density.subs(t, 0)
        if limit.has(*NOT_FINITE) or decide_zero(limit) or limit.is_negative:
            raise InvalidValueError(
                f"The density is {brief(fields.in_symbols(limit))} at t = 0. Give a positive "
                "function of the state, such as exp(-V(y)). It need not be normalised."
            )
        logarithm = expand_log(log(limit), force=True)
        self._slopes = [split_products(logarithm.diff(y)) for y in fields.variables[:-1]]
        self._require_invariant()
        self._given = SeriesReader({}, _no_series, {}).read(powsimp(density / limit))
        self._before, self._error = cache(self._find_before), cache(self._find_error)

    def __getitem__(self, grade: int) -> ProductSum:
        return self._error(grade)

    def _require_invariant(self) -> None:
        fields = self.values.fields
        (residual,) = self.values.of([generator(fields).adjoint(as_function(1), self._slopes)])
        if not (is_zero := decide_zero(residual)):
            shown = fields.in_symbols(to_sympy(residual))
            raise InvalidValueError(
                f"The density {'cannot be shown to be' if is_zero is None else 'is not'} "
                f"invariant for this equation: the residual L*ρ/ρ of the Fokker–Planck equation "
                f"is {brief(shown, 600)}, and it must be 0. Check the size of the noise: "
                "dy = -V'(y) dt + sqrt(2) dW keeps exp(-V(y))."
            )

    def _find_before(self, grade: int) -> ProductSum:
        given = as_function(self._given[grade].get(ONE, 0))
        return given if self._after is None else _less(given, [self._moved(self._after, grade)])

    def _find_error(self, grade: int) -> ProductSum:
        lower = ((self._error(grade - k), k) for k in range(1, grade))
        known = (multiply_sums(error, self._before(k)) for error, k in lower if error)
        return _less(self._moved(self._step, grade), known)

    def _moved(self, means: StepMeans, grade: int) -> ProductSum:
        """What a step adds to the density on this grade."""
        found: ProductSum = {}
        for k in range(1, grade + 1):
            add_into(found, means[k].adjoint(self._before(grade - k), self._slopes))
        return found


def _less(function: ProductSum, others: Iterable[ProductSum]) -> ProductSum:
    for other in others:
        add_into(function, other, -1)
    return without_zeros(function)


def _no_series(reason: str) -> InvalidValueError:
    return InvalidValueError(
        f"The density has no series in t, as {reason}. Write its first terms in t."
    )

"""Functions of the state at one point, as exact scalars."""

from collections.abc import Mapping, Sequence

from sympy import Basic, Expr, Function, Pow, S, Symbol

from ...algebra.scalars.coefficients import Scalar, to_scalar, total
from ...algebra.scalars.decisions import decide_zero
from ...algebra.scalars.exact import NOT_FINITE
from ...algebra.scalars.taylor import NOT_ANALYTIC
from ...runtime.errors import InvalidValueError
from .product_sums import ProductSum, split_products
from .vector_fields import VectorFields

#: Values of the variables. Without any, it is a general point.
Point = Mapping[Symbol, Expr]


def value_at(function: Expr, point: Point) -> Expr:
    return function.subs(point, simultaneous=True).doit() if point else function


class PointValues:
    """Values at ``point``, where the equation must be smooth."""

    def __init__(self, fields: VectorFields, point: Point | None = None) -> None:
        self.fields, self.point = fields, point or {}
        self._known: dict[Expr, Scalar] = {}
        self._require_smooth(fields.columns)

    def of(self, functions: Sequence[ProductSum]) -> list[Scalar]:
        return [total(c * self._of_product(p) for p, c in part.items()) for part in functions]

    def smooth(self, function: Expr) -> ProductSum:
        """A function of the state whose derivatives will be taken."""
        self._require_smooth(function)
        return split_products(function)

    def _require_smooth(self, formulas: Basic) -> None:
        """Finite values of V_w y are not enough: for V = sqrt(y) d/dy they all are, even at 0."""
        fields = self.fields
        for part in formulas.atoms(Function, Pow, *NOT_ANALYTIC):
            if not part.has(*fields.variables):
                continue
            is_root = part.is_Pow and not part.exp.is_integer
            if isinstance(part, NOT_ANALYTIC) or (
                is_root and decide_zero(self._of_product(part.base))
            ):
                raise InvalidValueError(
                    f"This is a series in derivatives, and {fields.in_symbols(part)} is not "
                    f"smooth{' at y0' if is_root else ''}. Write the branch that holds near the "
                    "start, start elsewhere, or sample the error with convergence."
                )
            for function in (part, *map(part.diff, fields.variables)):
                self._of_product(function)

    def _of_product(self, product: Expr) -> Scalar:
        if product not in self._known:
            value = value_at(product, self.point)
            if value.has(*NOT_FINITE, S.ImaginaryUnit) or value.is_extended_real is False:
                raise InvalidValueError(
                    f"This series holds {self.fields.in_symbols(product)}, which is {value} at "
                    "y0. Start where all functions are real and smooth."
                )
            self._known[product] = to_scalar(value)
        return self._known[product]

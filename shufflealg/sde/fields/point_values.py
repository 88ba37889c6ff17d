"""Functions of the state at one point, as exact scalars."""

from collections.abc import Mapping, Sequence

from sympy import Expr, Function, Pow, S, Symbol

from ...algebra.scalars.coefficients import Scalar, to_scalar, total
from ...algebra.scalars.decisions import decide_zero
from ...algebra.scalars.exact import NOT_FINITE
from ...algebra.scalars.taylor import NOT_ANALYTIC
from ...runtime.errors import InvalidValueError
from .product_sums import ProductSum
from .vector_fields import VectorFields


class PointValues:
    """Values at ``point``, where the equation must be smooth. An empty point is a general one."""

    def __init__(self, fields: VectorFields, point: Mapping[Symbol, Expr]) -> None:
        self.fields, self._point = fields, point
        self._known: dict[Expr, Scalar] = {}
        self._require_smooth()

    def of(self, functions: Sequence[ProductSum]) -> list[Scalar]:
        return [total(c * self._of_product(p) for p, c in part.items()) for part in functions]

    def _require_smooth(self) -> None:
        """Finite values of V_w y are not enough: for V = sqrt(y) d/dy they all are, even at 0."""
        fields = self.fields
        for part in fields.columns.atoms(Function, Pow, *NOT_ANALYTIC):
            if not part.has(*fields.variables):
                continue
            is_root = part.is_Pow and not part.exp.is_integer
            if isinstance(part, NOT_ANALYTIC) or (
                is_root and decide_zero(self._of_product(part.base))
            ):
                raise InvalidValueError(
                    "The error is a series in the derivatives at y0, and "
                    f"{fields.in_symbols(part)} is not smooth. Start elsewhere, write the branch "
                    "that holds near y0, or sample the error with convergence."
                )
            for function in (part, *map(part.diff, fields.variables)):
                self._of_product(function)

    def _of_product(self, product: Expr) -> Scalar:
        if product not in self._known:
            value = product.subs(self._point, simultaneous=True).doit() if self._point else product
            if value.has(*NOT_FINITE, S.ImaginaryUnit) or value.is_extended_real is False:
                raise InvalidValueError(
                    f"The equation or one of its derivatives holds "
                    f"{self.fields.in_symbols(product)}, which is {value} at y0. Start where the "
                    "equation is real and smooth."
                )
            self._known[product] = to_scalar(value)
        return self._known[product]

"""Expressions in the state and time, evaluated on many paths at once as they are written."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, reduce

import numpy as np
from sympy import (
    Derivative,
    DiracDelta,
    Expr,
    Function,
    Heaviside,
    Integral,
    Max,
    Min,
    Mul,
    Or,
    Piecewise,
    Subs,
    Symbol,
    Tuple,
    lambdify,
)

from ....runtime.caches import bounded_cache
from ....runtime.errors import InvalidValueError
from ...fields.vector_fields import VectorFields
from ..failures import RoughCoefficientError

#: One time for all paths, or a time for each.
Time = np.float64 | np.ndarray
Compiled = Callable[..., Sequence[float | np.ndarray]]


def rough_error(fields: VectorFields, part: Expr) -> RoughCoefficientError:
    return RoughCoefficientError(
        f"This step needs {fields.in_symbols(part)}, a derivative that is not a function, as that "
        "of a jump is not. Smooth the coefficients, or use a method with fewer derivatives: a "
        "lower depth, or a tableau in the equation's own calculus."
    )


class Functions:
    """Functions of the state and time. They pickle as expressions, and compile where they run."""

    def __init__(self, fields: VectorFields, expressions: Iterable[Expr]) -> None:
        self.variables, self.expressions = fields.variables, tuple(expressions)
        for part in Tuple(*self.expressions).atoms(DiracDelta, Derivative, Subs):
            raise rough_error(fields, part)
        for part in Tuple(*self.expressions).atoms(Integral):
            if any(len(limit) < 3 for limit in part.limits):
                raise InvalidValueError(
                    f"{fields.in_symbols(part)} has no value until it has both limits. Write "
                    "Integral(f(s), (s, 0, y)), or its closed form."
                )

    def __getstate__(self) -> dict[str, object]:
        return {"variables": self.variables, "expressions": self.expressions}

    @cached_property
    def _compiled(self) -> Compiled:
        return _compile(self.variables, self.expressions)

    def __call__(self, y: np.ndarray, time: Time) -> np.ndarray:
        values = np.empty((len(self.expressions), y.shape[1]))
        try:
            for row, value in zip(values, self._compiled(*y, time), strict=True):
                is_complex = np.iscomplexobj(value)
                row[:] = np.where(value.imag == 0, value.real, np.nan) if is_complex else value
        except (NameError, NotImplementedError, TypeError, ValueError) as error:
            raise InvalidValueError(
                f"NumPy and SciPy cannot evaluate this equation ({error}). Write it with "
                "functions that lambdify knows."
            ) from error
        return values


@bounded_cache(32)
def _compile(variables: tuple[Symbol, ...], expressions: tuple[Expr, ...]) -> Compiled:
    plain = Tuple(*map(_switched_off, expressions))
    # SymPy 1.13 writes Max and Min in a way that fails on an array and a number.
    for extreme, name in ((Max, "maximum"), (Min, "minimum")):
        plain = plain.replace(extreme, lambda *parts, f=name: reduce(Function(f), parts))
    by_quadrature = plain.has(Integral)
    # cse would lift a part of an integrand out of its integral.
    options = {"dummify": True, "cse": not by_quadrature, "docstring_limit": 0}
    function: Compiled = lambdify(variables, list(plain), ["scipy", "numpy"], **options)
    if not by_quadrature:
        return function
    return lambda *point: list(np.transpose([function(*one) for one in np.broadcast(*point)]))


def _switched_off(product: Expr) -> Expr:
    """Where Max(y, 0) is 0, so is the derivative of its root. In floats that would be 0/0."""
    factors = [factor.as_base_exp() for factor in Mul.make_args(product)]
    if not any(power.is_negative and base.has(Max, Min) for base, power in factors):
        return product
    off = Or(*(base.args[0] <= 0 for base, _ in factors if isinstance(base, Heaviside)))
    return Piecewise((0, off), (product, True))

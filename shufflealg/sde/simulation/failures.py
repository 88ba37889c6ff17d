"""What goes wrong in a step, and what the user can do about it."""

from math import isfinite
from typing import NamedTuple

import numpy as np
from sympy import Basic, Dummy, Expr, Function, Pow, default_sort_key

from ...runtime.errors import InvalidValueError
from ..fields.vector_fields import VectorFields


class RoughCoefficientError(InvalidValueError):
    """A step needs a derivative that the coefficients do not have."""


def rough_error(fields: VectorFields, part: Expr) -> RoughCoefficientError:
    return RoughCoefficientError(
        f"This step needs {fields.in_symbols(part)}, a derivative that is not a function, as that "
        "of a jump is not. Smooth the coefficients, or use a method with fewer derivatives: a "
        "lower depth, or a tableau in the equation's own calculus."
    )


class Advice(NamedTuple):
    cause: str
    remedy: str


OVERFLOW = Advice(
    "the path overflows, or meets a point where a coefficient is not finite",
    "Take more steps or a smaller T",
)


class StepFailure(Exception):
    """A step went wrong on the first path that ``failed`` marks.

    ``is_undefined`` says that it met a NaN, as it does outside the domain of a coefficient.
    """

    def __init__(self, failed: np.ndarray, advice: Advice, is_undefined: bool = False) -> None:
        super().__init__(advice.cause)
        self.path, self.advice, self.is_undefined = int(np.argmax(failed)), advice, is_undefined


def require_finite(values: np.ndarray) -> np.ndarray:
    """``values`` has the paths on its last axis."""
    if not isfinite(np.add.reduce(values, None)) and not (finite := np.isfinite(values)).all():
        failed = ~finite.reshape(-1, values.shape[-1]).all(axis=0)
        raise StepFailure(failed, OVERFLOW, bool(np.isnan(values[..., np.argmax(failed)]).any()))
    return values


def domain_advice(fields: VectorFields, formulas: Basic) -> Advice | None:
    """For a path that leaves the domain, if some of the formulas is not real at every state."""
    reals = {x: Dummy(x.name, real=True) for x in fields.variables[:-1]}
    limited = [
        part
        for part in formulas.atoms(Pow, Function)
        if part.free_symbols & reals.keys()
        and not (part.is_Pow and part.exp.is_integer)
        and not part.xreplace(reals).is_extended_real
    ]
    if not limited:
        return None
    innermost = [p for p in limited if not any(p.has(q) for q in limited if q != p)]
    names = " or ".join(str(fields.in_symbols(p)) for p in sorted(innermost, key=default_sort_key))
    remedy = (
        "More steps seldom prevent that. Extend the coefficient to every state, as sqrt(Max(y, 0)) "
        "extends sqrt(y), or change variables so that the path cannot leave"
    )
    if signed := [str(x) for x in fields.symbols[:-1] if x.is_nonnegative]:
        remedy += (
            f". SymPy drops Max(y, 0) for a Symbol that is positive, so create {', '.join(signed)} "
            "with real=True only"
        )
    return Advice(f"the path leaves the set where {names} is real", remedy)

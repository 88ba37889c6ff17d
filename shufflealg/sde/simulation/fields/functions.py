"""Functions of the state and time, evaluated on many paths at once as they are written."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from sympy import (
    Derivative,
    DiracDelta,
    Expr,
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
)

from ....runtime.errors import InvalidValueError
from ...fields.vector_fields import VectorFields
from ..failures import rough_error
from .known_functions import Value
from .programs import Program

#: An array as (index, value) for the places that are not zero. The paths are on the last axis.
Components = Sequence[tuple[Any, Value]]


class FloatFunction(ABC):
    """An array that depends on the state and time. Its values must not be changed."""

    reads_state = reads_time = is_zero = False

    @abstractmethod
    def __call__(self, y: np.ndarray, time: Value) -> Components: ...


class Constant(FloatFunction):
    def __init__(self, parts: Components) -> None:
        self.parts, self.is_zero = parts, not parts

    def __call__(self, y: np.ndarray, time: Value) -> Components:
        return self.parts


class Formulas(FloatFunction):
    """An expression for each index, in the fields' variables and in ``others``."""

    def __init__(
        self, fields: VectorFields, expressions: Mapping[Any, Expr], others: Sequence[Symbol] = ()
    ) -> None:
        whole = Tuple(*expressions.values())
        for part in whole.atoms(DiracDelta, Derivative, Subs):
            raise rough_error(fields, part)
        for part in whole.atoms(Integral):
            if any(len(limit) < 3 for limit in part.limits):
                raise InvalidValueError(
                    f"{fields.in_symbols(part)} has no value until it has both limits. Write "
                    "Integral(f(s), (s, 0, y)), or its closed form."
                )
        held, (*state, time) = whole.free_symbols, fields.variables
        self.reads_state, self.reads_time = not held.isdisjoint(state), time in held
        self.is_zero = not expressions
        # Only the components that it reads, as each field of a large system reads few.
        self._components = [place for place, y in enumerate(state) if y in held]
        inputs = [*(state[place] for place in self._components), time, *others]
        if whole.has(Heaviside):
            whole = whole.replace(lambda part: part.is_Mul, _switched_off)
        self._places, self._program = list(expressions), Program(inputs, whole)

    def __call__(self, y: np.ndarray, time: Value, *others: Value) -> Components:
        values = self._program.run(*map(y.__getitem__, self._components), time, *others)
        return list(zip(self._places, values, strict=True))


def added(start: np.ndarray, parts: Iterable[tuple[Any, Value]]) -> np.ndarray:
    """A new array. The parts are summed first, as the start may be far larger than they are."""
    sums: dict[Any, Value] = {}
    for place, value in parts:
        sums[place] = sums[place] + value if place in sums else value
    total = start.copy()
    for place, value in sums.items():
        row = total[place]
        row += value
    return total


def _switched_off(product: Expr) -> Expr:
    """Where Max(y, 0) is 0, so is the derivative of its root. In floats that would be 0/0."""
    factors = [factor.as_base_exp() for factor in Mul.make_args(product)]
    if not any(power.is_negative and base.has(Max, Min) for base, power in factors):
        return product
    off = Or(*(base.args[0] <= 0 for base, _ in factors if isinstance(base, Heaviside)))
    return Piecewise((0, off), (product, True))

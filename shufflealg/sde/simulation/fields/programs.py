"""Expressions as operations on arrays. Nothing is multiplied out, and nothing is done twice."""

import operator
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, partial, reduce
from itertools import pairwise
from typing import Any, cast

import numpy as np
import scipy
from sympy import (
    Basic,
    Dummy,
    Expr,
    Float,
    Integral,
    Mul,
    Product,
    Rational,
    S,
    Sum,
    Symbol,
    ordered,
)

from ....runtime.errors import InvalidValueError
from .known_functions import ELEMENTARY, PARTIAL, REWRITTEN, Value

# Quadrature over a long range can miss all of the integrand, so the range is cut at these points.
_CUTS = sorted([0, *(side * 8.0**k for side in (-1, 1) for k in range(1, 9))])
_SIGNS = {operator.add: "+", operator.mul: "*"}


class Program:
    """The values of ``outputs`` for those of ``inputs``, with NaN for a value that is not real.

    ``run`` is a Python function with a line for each operation, in which every value is a numbered
    slot. A value that is the same on all paths stays one number. The results must not be changed.
    """

    def __init__(self, inputs: Sequence[Symbol], outputs: Iterable[Basic]) -> None:
        # The slot that holds an expression, or an operation on slots.
        self._slots: dict[object, str] = {x: f"x{place}" for place, x in enumerate(inputs)}
        self._given: dict[str, object] = {}
        self._steps: list[tuple[str, str, tuple[str, ...]]] = []
        head = f"def run({', '.join(self._slots.values())}):"
        results = list(map(self._slot, outputs))
        lines, needed = [f"return [{', '.join(results)}]"], {*results, *self._given}
        for slot, operation, arguments in reversed(self._steps):
            lines += [f"del {last_use}" for last_use in set(arguments) - needed]
            lines.append(f"{slot} = {operation}")
            needed.update(arguments)
        self._source = "\n    ".join([head, *reversed(lines)])

    def __getstate__(self) -> dict[str, object]:
        return {"_source": self._source, "_given": self._given}

    @cached_property
    def run(self) -> Callable[..., list[Value]]:
        exec(self._source, names := dict[str, Any](self._given))
        return cast(Callable[..., list[Value]], names["run"])

    def _give(self, value: object) -> str:
        self._given[name := f"g{len(self._given)}"] = value
        return name

    def _apply(self, function: Callable[..., Value], *arguments: str) -> str:
        if (function, arguments) not in self._slots:
            if function in _SIGNS:
                operation = _SIGNS[function].join(arguments)
            else:
                operation = f"{self._give(function)}({', '.join(arguments)})"
            slot = self._slots[function, arguments] = f"v{len(self._steps)}"
            self._steps.append((slot, operation, arguments))
        return self._slots[function, arguments]

    def _fold(self, function: Callable[..., Value], parts: Iterable[Basic]) -> str:
        return reduce(partial(self._apply, function), map(self._slot, parts))

    def _slot(self, expr: Basic) -> str:
        if expr not in self._slots:
            self._slots[expr] = self._compile(expr)
        return self._slots[expr]

    def _compile(self, expr: Basic) -> str:
        if not expr.free_symbols:
            return self._give(np.array(_as_real(expr)))  # faster in NumPy than a float
        if expr.is_Add:
            return self._fold(operator.add, expr.args)
        if expr.is_Mul or expr.is_Pow:
            return self._quotient(Mul.make_args(expr))
        if expr.is_Piecewise:
            rest = self._slot(S.NaN)
            for value, condition in reversed(expr.args):
                rest = self._apply(np.where, self._slot(condition), self._slot(value), rest)
            return rest
        if isinstance(expr, Integral):
            return self._integral(expr)
        if isinstance(expr, Sum | Product) and all(x[2].is_Integer for x in expr.limits):
            whole = expr.doit(deep=False)
            return self._function(expr) if whole.has(expr.func) else self._slot(whole)
        return self._function(expr)

    def _quotient(self, factors: Sequence[Expr]) -> str:
        below = [x for x in factors if x.is_Pow and x.exp.is_Number and x.exp < 0]
        if below:
            above = Mul(*(x for x in factors if x not in below), evaluate=False)
            divisor = self._fold(operator.mul, (x.base**-x.exp for x in below))
            return self._apply(np.divide, self._slot(above), divisor)
        return self._fold(operator.mul, factors) if factors[1:] else self._power(*factors[0].args)

    def _power(self, base: Expr, exponent: Expr) -> str:
        if exponent == 1:
            return self._slot(base)
        if exponent is S.Half:
            return self._apply(np.sqrt, self._slot(base))
        if exponent.is_Integer and 1 < exponent < 100:  # many times faster than np.power
            halves = exponent // 2, exponent - exponent // 2
            return self._apply(operator.mul, *(self._power(base, half) for half in halves))
        return self._apply(np.power, self._slot(base), self._slot(exponent))

    def _function(self, expr: Basic) -> str:
        name = _name(expr)
        if name in REWRITTEN:
            return self._slot(REWRITTEN[name](*expr.args))
        if name in ELEMENTARY:
            if ELEMENTARY[name].nin == 2:
                return self._fold(ELEMENTARY[name], expr.args)
            return self._apply(ELEMENTARY[name], self._slot(expr.args[0]))
        guess = self._slot(S.NaN)
        if name in PARTIAL:
            guess = self._apply(partial(_partial_function, name), *map(self._slot, expr.args))
        symbols = list(ordered(expr.free_symbols))
        return self._apply(partial(_completed, expr, symbols), guess, *map(self._slot, symbols))

    def _integral(self, expr: Integral) -> str:
        *inner, (variable, low, high) = expr.limits
        integrand, own = Integral(expr.function, *inner) if inner else expr.function, Dummy()
        integrand = integrand.subs(variable, own)
        symbols = list(ordered(integrand.free_symbols - {own}))
        quadrature = partial(_quadrature, Program([own, *symbols], [integrand]))
        return self._apply(quadrature, *map(self._slot, (low, high, *symbols)))


def _name(expr: Basic) -> str:
    """A user's function may have the name of one of SymPy's."""
    return type(expr).__name__ if type(expr).__module__.startswith("sympy.") else ""


def _as_real(number: Basic) -> np.float64:
    if number in (S.true, S.false):
        return np.float64(bool(number))
    try:
        value = complex(number)
    except TypeError as error:
        raise InvalidValueError(
            f"{number} cannot be evaluated in floats. Write the equation with functions that have "
            "a value under evalf."
        ) from error
    return np.float64(value.real if value.imag == 0 else np.nan)


def _as_number(x: float) -> Expr:
    """SymPy has rules for whole and half numbers, some of which fail on a Float."""
    return Rational(x) if abs(x) < 1000 and (2 * x).is_integer() else Float(x)


def _partial_function(name: str, *arguments: Value) -> Value:
    value = PARTIAL[name](*arguments)
    return np.where(value.imag == 0, value.real, np.nan) if np.iscomplexobj(value) else value


def _completed(expr: Basic, symbols: Sequence[Symbol], guess: Value, *point: Value) -> Value:
    """The guess, and SymPy's value on each path where that is NaN."""
    if not np.isnan(guess).any():
        return guess
    table = np.array(np.broadcast_arrays(guess, *point), dtype=float)
    rows = table.reshape(len(table), -1)
    for path in np.flatnonzero(np.isnan(rows[0]) & np.isfinite(rows[1:]).all(axis=0)):
        try:
            value = expr.xreplace(dict(zip(symbols, map(_as_number, rows[1:, path]), strict=True)))
            value = value.evalf() if isinstance(value, Expr) else value
        except (ArithmeticError, ValueError):  # a pole, or outside the domain
            continue
        # A listed function that SymPy cannot evaluate either is outside its domain.
        if _name(value) not in PARTIAL:
            rows[0, path] = _as_real(value)
    return table[0]


def _quadrature(integrand: Program, *arguments: Value) -> np.ndarray:
    def piece(a: float, b: float, point: Sequence[float]) -> float:
        # An infinite range is mapped onto a finite one at the scale 1.
        scale = min(abs(a), abs(b)) if np.isinf(b - a) else 1.0

        def at(x: float) -> float:
            return scale * float(integrand.run(scale * x, *point)[0])

        return float(scipy.integrate.quad(at, a / scale, b / scale)[0])

    def integral(low: float, high: float, *point: float) -> float:
        if not low <= high:
            return -integral(high, low, *point) if high < low else np.nan
        ends = [low, *(cut for cut in _CUTS if low < cut < high), high]
        return sum(piece(a, b, point) for a, b in pairwise(ends))

    paths = np.broadcast(*arguments)
    return np.reshape([integral(*one) for one in paths], paths.shape)

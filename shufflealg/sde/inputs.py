"""Reading the vectors, matrices and numbers that describe an equation."""

from collections.abc import Iterable, Mapping, Set
from typing import Any

from sympy import (
    Basic,
    Expr,
    Float,
    ImmutableMatrix,
    MatrixBase,
    Rational,
    Symbol,
    preorder_traversal,
)
from sympy.core.function import AppliedUndef

from ..algebra.arguments import as_count
from ..algebra.scalars import as_expression, as_scalar, brief
from ..runtime.errors import InvalidTypeError, InvalidValueError


def as_decimals(expr: Any) -> Any:
    """Each float as the decimal that it prints as, for work whose result is a float anyway."""
    return expr.xreplace({x: Rational(_digits(x)) for x in expr.atoms(Float)})


def _digits(number: Float) -> str:
    return repr(float(number)) if number._prec <= 53 else str(number)


def as_entry(value: Any, role: str) -> Expr:
    """A real scalar, which may hold floats."""
    expr = as_expression(value, f"a number or a SymPy expression in {role}")
    as_scalar(as_decimals(expr), f"An entry of {role}")
    if any(part.is_number and part.is_extended_real is False for part in preorder_traversal(expr)):
        raise InvalidValueError(
            f"{brief(expr)} in {role} is complex, and equations here are real. Write the real "
            "and imaginary parts as two components."
        )
    return expr


def is_listing(value: Any) -> bool:
    if isinstance(value, str | bytes | Mapping | Set) or getattr(value, "ndim", None) == 0:
        return False
    return isinstance(value, Iterable | MatrixBase)


def as_matrix(value: Any, role: str) -> ImmutableMatrix:
    """A matrix or a list of rows. A flat list is one column, and a scalar is 1 x 1."""
    value = value.tolist() if hasattr(value, "tolist") else value
    rows = [
        [as_entry(entry, role) for entry in (row if is_listing(row) else [row])]
        for row in (value if is_listing(value) else [value])
    ]
    lengths = sorted({len(row) for row in rows})
    if len(lengths) > 1:
        raise InvalidValueError(
            f"The rows of {role} have the lengths {lengths}. Give them all the same length."
        )
    if lengths in ([], [0]):
        raise InvalidValueError(f"There are no entries in {role}. Give at least one; it may be 0.")
    return ImmutableMatrix(rows)


def as_column(value: Any, role: str, size: int | None = None) -> ImmutableMatrix:
    matrix = as_matrix(value, role)
    if 1 not in matrix.shape or size not in (None, len(matrix)):
        wanted = "a flat list" if size is None else f"a list of {size}, one for each state symbol"
        raise InvalidValueError(
            f"The shape of {role} is {matrix.rows} x {matrix.cols}. It must be {wanted}."
        )
    return matrix.reshape(len(matrix), 1)


def as_state(value: Any) -> tuple[Symbol, ...]:
    state = tuple(as_column(value, "the state"))
    if not all(isinstance(y, Symbol) for y in state):
        raise InvalidTypeError(
            f'The state is {list(state)}. It must be a list of Symbols, such as symbols("x y").'
        )
    if len({y.name for y in state}) < len(state):
        raise InvalidValueError(f"The state {list(state)} repeats a name. List each symbol once.")
    return state


def require_numeric(item: Basic, role: str, work: str, allowed: Iterable[Symbol] = ()) -> None:
    unknowns = (item.free_symbols - set(allowed)) | {f.func for f in item.atoms(AppliedUndef)}
    if unknowns:
        names = ", ".join(sorted(map(str, unknowns)))
        raise InvalidValueError(
            f"{work} needs numbers, but {role} still has {names} in it. Give each a value; for "
            "an equation, use sde.subs({parameter: value})."
        )


def as_number(value: Any, role: str, work: str) -> Expr:
    number = as_decimals(as_entry(value, role))
    require_numeric(number, role, work)
    if not number.is_real:
        raise InvalidValueError(f"{role} holds {number}. It must be real and finite.")
    return number


def as_whole(value: Any, role: str, least: int = 1) -> int:
    """A count, for which 1e6 will do."""
    return as_count(
        as_decimals(as_expression(value, f"a whole number as {role.lower()}")), role, least
    )


def as_point(value: Any, size: int, work: str) -> list[Expr]:
    return [as_number(entry, "y0", work) for entry in as_column(value, "y0", size)]


def as_duration(end: Any, start: Any, work: str) -> Expr:
    duration = as_number(end, "T", work) - as_number(start, "t0", work)
    if not duration.is_positive:
        raise InvalidValueError(
            f"From time {start} to T = {end} the step is not positive. Choose T above {start}."
        )
    return duration

"""Reading the vectors, matrices and numbers that describe an equation."""

from collections.abc import Iterable, Mapping, Sequence, Set
from fractions import Fraction
from math import isclose, isfinite
from typing import Any, TypeVar

from sympy import (
    Add,
    Basic,
    Expr,
    Float,
    ImmutableMatrix,
    MatrixBase,
    Mul,
    Rational,
    Symbol,
    preorder_traversal,
)
from sympy.core.function import AppliedUndef

from ..algebra.scalars.arguments import as_count
from ..algebra.scalars.exact import as_expression, as_scalar, brief, require_exact, unrounded
from ..runtime.errors import InvalidTypeError, InvalidValueError
from ..runtime.size_limits import require
from ..stochastic import calculus as calculi

Rows = tuple[tuple[float | Expr, ...], ...]
Node = TypeVar("Node", bound=Basic)


def as_decimals(expr: Node) -> Node:
    """Each float as the decimal that it prints as, for work whose result is a float anyway."""
    return expr.xreplace({x: Rational(_digits(x)) for x in expr.atoms(Float)})


def as_exact(expr: Node) -> Node:
    """For exact work. A float is refused, unless it is a small whole or half number."""
    exact: Node = unrounded(expr)
    require_exact(exact)
    return exact


def as_decimal(entry: float | Expr) -> int | Fraction | Expr:
    if isinstance(entry, float):
        return Fraction(repr(entry))
    return entry if isinstance(entry, int) else as_decimals(entry)


def _digits(number: Float) -> str:
    return repr(float(number)) if number._prec <= 53 else str(number)


def as_calculus(calculus: object) -> str:
    """A plain str, as it is stored and printed."""
    advice = "There is no default, as the same coefficients make two different equations."
    return str(calculi.as_calculus(calculus, advice))


def as_entry(value: object, role: str) -> Expr:
    """A real scalar, which may hold floats."""
    expr = as_expression(value, f"a number or a SymPy expression in {role}")
    as_scalar(as_decimals(expr), f"An entry of {role}")
    if any(part.is_number and part.is_extended_real is False for part in preorder_traversal(expr)):
        raise InvalidValueError(
            f"{brief(expr)} in {role} is complex, and equations here are real. Write the real "
            "and imaginary parts as two components."
        )
    return expr


def is_listing(value: object) -> bool:
    if isinstance(value, str | bytes | Mapping | Set) or getattr(value, "ndim", None) == 0:
        return False
    return isinstance(value, Iterable | MatrixBase)


def as_rows(value: object, role: str) -> Rows:
    """A matrix or a list of rows. A flat list is one column, and a scalar is 1 x 1.

    Python's numbers stay as they are, since SymPy takes seconds over a large matrix.
    """
    rows = tuple(
        tuple(x if _is_plain_number(x) else as_entry(x, role) for x in _items(row))
        for row in _items(value)
    )
    lengths = sorted({len(row) for row in rows})
    if len(lengths) > 1:
        raise InvalidValueError(
            f"The rows of {role} have the lengths {lengths}. Give them all the same length."
        )
    if lengths in ([], [0]):
        raise InvalidValueError(f"There are no entries in {role}. Give at least one; it may be 0.")
    return rows


def _items(value: Any) -> Iterable[Any]:
    if isinstance(value, list | tuple):
        return value
    value = value.tolist() if hasattr(value, "tolist") else value
    return value if is_listing(value) else [value]


def _is_plain_number(value: object) -> bool:
    return type(value) is int or (type(value) is float and isfinite(value))


def as_matrix(value: object, role: str) -> ImmutableMatrix:
    return ImmutableMatrix(as_rows(value, role))


def as_square_matrices(drift: object, diffusions: Any) -> list[Rows]:
    """A_0, ..., A_d. A_0 may be given as 0."""
    if not is_listing(diffusions) or isinstance(diffusions, MatrixBase):
        raise InvalidTypeError("The diffusions are a list of matrices: [A1] or [A1, A2].")
    noises = [as_rows(a, f"A_{i}") for i, a in enumerate(diffusions, 1)]
    if not noises:
        raise InvalidValueError("There are no diffusions. Give at least one; it may be zero.")
    size, first = len(noises[0]), as_rows(drift, "A_0")
    if len(first) == len(first[0]) == 1 and as_decimal(first[0][0]) == 0:
        first = ((0,) * size,) * size
    matrices = [first, *noises]
    if any(len(a) != size or len(a[0]) != size for a in matrices):
        shapes = ", ".join(f"A_{i} is {len(a)} x {len(a[0])}" for i, a in enumerate(matrices))
        raise InvalidValueError(f"The matrices must be square and of one size, but {shapes}.")
    return matrices


def linear_columns(matrices: Sequence[Rows], state: Sequence[Symbol]) -> ImmutableMatrix:
    """A column A y for each matrix A."""
    return ImmutableMatrix(
        [[Add(*map(Mul, a[row], state)) for a in matrices] for row in range(len(state))]
    )


def as_column(value: object, role: str, size: int | None = None) -> ImmutableMatrix:
    matrix = as_matrix(value, role)
    if 1 not in matrix.shape or size not in (None, len(matrix)):
        wanted = "a flat list" if size is None else f"a list of {size}, one for each state symbol"
        raise InvalidValueError(
            f"The shape of {role} is {matrix.rows} x {matrix.cols}. It must be {wanted}."
        )
    return matrix.reshape(len(matrix), 1)


def as_state(value: object) -> tuple[Symbol, ...]:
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
            f"{work} needs numbers, but {role} still has {names} in it. Give each a value, with "
            "sde.subs({parameter: value}) for an equation and method.subs for a scheme."
        )


def as_number(value: object, role: str, work: str) -> Expr:
    number = as_decimals(as_entry(value, role))
    require_numeric(number, role, work)
    if not number.is_real:
        raise InvalidValueError(f"{role} holds {number}. It must be real and finite.")
    return number


def as_whole(value: object, role: str, least: int = 1) -> int:
    """A count, for which 1e6 or 0.3/0.1 will do."""
    number = as_expression(value, f"a whole number as {role.lower()}")
    if not number.is_Float:
        return as_count(number, role, least)
    rough = float(number)
    if not isfinite(rough) or not isclose(rough, round(rough), rel_tol=1e-9):
        raise InvalidValueError(f"{role} must be a whole number, not {rough!r}. Use round(...).")
    return as_count(round(as_decimals(number)), role, least)


def as_order(value: object) -> int:
    """The last power of t in a series. Each power holds a word or a factorial of its length."""
    order = as_whole(value, "The order", 0)
    require(order**2, f"A series through t**{order}")
    return order


def as_point(value: object, size: int, work: str) -> list[Expr]:
    return [as_number(entry, "y0", work) for entry in as_column(value, "y0", size)]


def as_duration(end: object, start: object, work: str) -> Expr:
    duration = as_number(end, "T", work) - as_number(start, "t0", work)
    if not duration.is_positive:
        raise InvalidValueError(
            f"From time {start} to T = {end} the step is not positive. Choose T above {start}."
        )
    return duration

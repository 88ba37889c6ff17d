"""Reading a covariance matrix, and what its symbols must satisfy for it to be one."""

from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import Any

from sympy import (
    Basic,
    Expr,
    Ge,
    ImmutableMatrix,
    MatrixBase,
    MatrixExpr,
    Symbol,
    Tuple,
    default_sort_key,
    factor,
    preorder_traversal,
)
from sympy.core.relational import Relational

from ...algebra.scalars.coefficients import Scalar, divide, to_scalar, to_sympy
from ...algebra.scalars.decisions import decide_zero, is_real, sign_of
from ...algebra.scalars.exact import as_scalar, brief, require_plain_t, t, unrounded
from ...runtime.caches import bounded_cache
from ...runtime.errors import InvalidTypeError, InvalidValueError
from ...runtime.progress import progress

# A larger matrix has too many principal minors, so those of each size are added up. With more
# symbols even the sums are too long, and the conditions are only those on pairs of noises.
_MOST_ROWS_BY_MINORS = 4
_MOST_SYMBOLS_IN_SUMS = 3

# As ``sign_of`` gives it, or (0, False) if it is unknown.
_Sign = tuple[int, bool]


def read_covariance(given: Any, size: int) -> ImmutableMatrix:
    """A symmetric matrix of exact constants with one row for each noise."""
    if isinstance(given, MatrixExpr) and not isinstance(given, MatrixBase):
        given = given.as_explicit()
    try:
        rows = [list(row) for row in (given.tolist() if isinstance(given, MatrixBase) else given)]
    except TypeError:
        raise InvalidTypeError(
            "covariance is a square Matrix or a list of rows, such as [[1, rho], [rho, 1]], but "
            f"got {brief(given)}."
        ) from None
    if len(rows) != size or any(len(row) != size for row in rows):
        raise InvalidValueError(
            f"The covariance must be {size} by {size}, with a row and a column for each noise and "
            f"none for time, but its rows have the lengths {[len(row) for row in rows]}."
        )
    entries = [as_scalar(unrounded(x), "An entry of the covariance") for row in rows for x in row]
    matrix = ImmutableMatrix(size, size, entries)
    require_constant(matrix, "The covariance")
    for i, j in combinations(range(size), 2):
        if matrix[i, j] != matrix[j, i] and not decide_zero(matrix[i, j] - matrix[j, i]):
            raise InvalidValueError(
                f"The covariance is not symmetric: entry [{i}, {j}] is {matrix[i, j]} and entry "
                f"[{j}, {i}] is {matrix[j, i]}. Make them equal. For W = L B with independent B, "
                "give L*L.T."
            )
    return ImmutableMatrix(size, size, lambda i, j: matrix[min(i, j), max(i, j)])


def require_constant(given: Expr | ImmutableMatrix, name: str) -> None:
    require_plain_t(given)
    if given.has(t):
        raise InvalidValueError(
            f"{name} holds the step length t. Give it at time 1: over a step it is multiplied by t."
        )


def require_real(values: Iterable[Expr], name: str) -> None:
    for value in values:
        if (value.is_real if value.is_Symbol else is_real(value)) is False:
            raise InvalidValueError(f"{name} holds {value}, which is not real.")


def require_semidefinite(matrix: ImmutableMatrix, advice: str) -> None:
    require_real(set(matrix), "The covariance")
    if is_indefinite(matrix):
        raise InvalidValueError(
            f"The covariance {brief(matrix.tolist())} is not positive semidefinite, so some "
            f"combination of the noises would have a negative variance. {advice}"
        )


@bounded_cache(16)
def is_indefinite(matrix: ImmutableMatrix) -> bool:
    """Whether it is proved that no values of its symbols make a symmetric matrix semidefinite."""
    return any(sign == (-1, True) for _, sign, _ in _deciding_values(matrix))


@bounded_cache(16)
def open_conditions(matrix: ImmutableMatrix) -> tuple[Relational, ...]:
    """The conditions for semidefiniteness that are not proved."""
    values = {x.xreplace(names) for x, (sign, _), names in _deciding_values(matrix) if sign <= 0}
    found = {Ge(_shortest(value), 0, evaluate=False) for value in values}
    return tuple(sorted(found, key=default_sort_key))


def _without_positive_pivots(rows: list[list[Scalar]]) -> ImmutableMatrix:
    """The Schur complement, which is semidefinite exactly if the matrix is."""
    left = list(range(len(rows)))
    while pivots := [i for i in left if _is_positive(rows[i][i])][:1]:
        (k,) = pivots
        left.remove(k)
        for i in left:
            if share := divide(rows[i][k], rows[k][k]):
                for j in left:
                    rows[i][j] -= share * rows[k][j]
    return ImmutableMatrix([[to_sympy(rows[i][j]) for j in left] for i in left])


def _is_positive(value: Scalar) -> bool:
    return bool(value) and _minor(_pattern(Tuple(to_sympy(value)))[0], 1)[1] == (1, True)


def _deciding_values(given: ImmutableMatrix) -> Iterator[tuple[Expr, _Sign, dict[Symbol, Symbol]]]:
    """Values that must not be negative, each with its sign and the true names of its Symbols."""
    matrix = _without_positive_pivots([[to_scalar(x) for x in row] for row in given.tolist()])
    rows = matrix.tolist()
    for part in matrix.connected_components() if matrix else ():
        sizes = range(1, len(part) + 1) if len(part) <= _MOST_ROWS_BY_MINORS else (1, 2)
        subsets = [subset for size in sizes for subset in combinations(part, size)]
        for subset in progress(subsets, "checking the covariance"):
            pattern, names = _pattern(Tuple(*(rows[i][j] for i in subset for j in subset)))
            yield *_minor(pattern, len(subset)), names
        whole = matrix.extract(part, part)
        if len(part) > _MOST_ROWS_BY_MINORS and len(whole.free_symbols) <= _MOST_SYMBOLS_IN_SUMS:
            yield from ((*_with_sign(x), {}) for x in (-whole).charpoly().all_coeffs()[3:])


@bounded_cache(256)
def _minor(entries: Tuple, size: int) -> tuple[Expr, _Sign]:
    return _with_sign(ImmutableMatrix(size, size, entries).det())


def _with_sign(value: Expr) -> tuple[Expr, _Sign]:
    value = value.as_content_primitive()[1]
    return value, sign_of(value) or (0, False)


def _shortest(value: Expr) -> Expr:
    pattern, _ = _pattern(value)
    return factor(value) if _is_shorter_in_factors(pattern) else value.expand()


@bounded_cache(256)
def _is_shorter_in_factors(value: Expr) -> bool:
    return bool(factor(value).count_ops() < value.expand().count_ops())


def _pattern(x: Basic) -> tuple[Any, dict[Symbol, Symbol]]:
    """x with its Symbols renamed in order of appearance, and the way back.

    The minors of a large symbolic matrix have few patterns, and each is worked out once.
    """
    symbols = dict.fromkeys(node for node in preorder_traversal(x) if isinstance(node, Symbol))
    names = {old: Symbol(f"x{place}", **old.assumptions0) for place, old in enumerate(symbols)}
    return x.xreplace(names), {new: old for old, new in names.items()}

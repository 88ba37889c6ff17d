"""Reading a covariance matrix, and what its symbols must satisfy for it to be one."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import combinations
from numbers import Rational, Real
from typing import Any

from sympy import Expr, Float, Ge, ImmutableMatrix, MatrixBase, MatrixExpr, default_sort_key, factor
from sympy.core.relational import Relational

from ...algebra.scalars.coefficients import Scalar, divide, to_scalar, to_sympy
from ...algebra.scalars.decisions import decide_zero, is_real, sign_of
from ...algebra.scalars.exact import as_scalar, brief, require_plain_t, t
from ...runtime.errors import InvalidTypeError, InvalidValueError

# A larger matrix has too many principal minors, so those of each size are added up. With more
# symbols even the sums are too long, and the conditions are only those on pairs of noises.
_MOST_ROWS_BY_MINORS = 4
_MOST_SYMBOLS_IN_SUMS = 3
# A float up to this size that is a whole or a half number was meant exactly.
_SMALL = 2**20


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
    entries = [as_scalar(_unrounded(x), "An entry of the covariance") for row in rows for x in row]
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


def _unrounded(x: Any) -> object:
    is_float = isinstance(x, Real | Float) and not isinstance(x, Rational)
    if is_float and abs(x) < _SMALL and float(2 * x - int(2 * x)) == 0:
        return Fraction(float(x))
    return x


def require_constant(given: Expr | ImmutableMatrix, name: str) -> None:
    require_plain_t(given)
    if given.has(t):
        raise InvalidValueError(
            f"{name} holds the step length t. Give it at time 1: over a step it is multiplied by t."
        )


def require_real(values: Iterable[Expr], name: str) -> None:
    for value in values:
        if is_real(value) is False:
            raise InvalidValueError(f"{name} holds {value}, which is not real.")


def semidefinite_conditions(
    matrix: ImmutableMatrix, name: str, advice: str
) -> tuple[Relational, ...]:
    """Inequalities that make a symmetric matrix semidefinite. It is refused if one is false."""
    require_real(set(matrix), name)
    if (conditions := open_conditions(matrix)) is None:
        raise InvalidValueError(
            f"{name} {brief(matrix.tolist())} is not positive semidefinite, so some combination "
            f"of the noises would have a negative variance. {advice}"
        )
    return conditions


def open_conditions(matrix: ImmutableMatrix) -> tuple[Relational, ...] | None:
    """The conditions for semidefiniteness that are not proved, or None if one is false."""
    rest = _without_positive_pivots([[to_scalar(x) for x in row] for row in matrix.tolist()])
    found = set()
    for value in _deciding_values(rest):
        sign, strict = sign_of(value) or (0, False)
        if sign < 0 and strict:
            return None
        if sign <= 0:
            found.add(Ge(value, 0, evaluate=False))
    return tuple(sorted(found, key=default_sort_key))


def _without_positive_pivots(rows: list[list[Scalar]]) -> ImmutableMatrix:
    """The Schur complement, which is semidefinite exactly if the matrix is."""
    left = list(range(len(rows)))
    while pivots := [i for i in left if rows[i][i] and sign_of(rows[i][i]) == (1, True)][:1]:
        (k,) = pivots
        left.remove(k)
        for i in left:
            if share := divide(rows[i][k], rows[k][k]):
                for j in left:
                    rows[i][j] -= share * rows[k][j]
    return ImmutableMatrix([[to_sympy(rows[i][j]) for j in left] for i in left])


def _deciding_values(matrix: ImmutableMatrix) -> list[Expr]:
    values = []
    for part in matrix.connected_components() if matrix else ():
        sizes = range(1, len(part) + 1) if len(part) <= _MOST_ROWS_BY_MINORS else (1, 2)
        subsets = (list(subset) for size in sizes for subset in combinations(part, size))
        values += [matrix.extract(subset, subset).det() for subset in subsets]
        whole = matrix.extract(part, part)
        if len(part) > _MOST_ROWS_BY_MINORS and len(whole.free_symbols) <= _MOST_SYMBOLS_IN_SUMS:
            values += (-whole).charpoly().all_coeffs()[3:]
    values = [value.as_content_primitive()[1] for value in set(values)]
    return [min(value.expand(), factor(value), key=Expr.count_ops) for value in values]

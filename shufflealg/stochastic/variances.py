"""Variances and covariances of polynomials in integrals, and of vectors of them."""

from collections.abc import Callable, Mapping
from typing import Any

from sympy import Expr, Matrix, MatrixBase

from ..algebra.coefficients import Scalar, expanded, to_scalar
from ..algebra.expansions import Expansion
from ..algebra.scalars import NonScalar
from ..runtime.errors import InvalidTypeError, InvalidValueError
from ..runtime.progress import progress
from ..runtime.size_limits import require
from .alphabets import Alphabet, setting_of
from .conditioning import conditional_expectation
from .integrals import (
    multiply_polynomials,
    polynomial_expression,
    to_held_polynomial,
    to_polynomial,
)
from .means import mean_of

Conditions = Mapping[Expr, object]


def covariance(
    x: object, y: object, given: Conditions | None = None, alphabet: Alphabet | None = None
) -> Any:
    """E[xy] − E[x]E[y]. No complex conjugate is taken.

    Parameters
    ----------
    x, y : Expr or Matrix
        Polynomials in words and integrals, or a row or column of them.
    given : dict, optional
        Conditions, as for ``conditional_expectation``.
    alphabet : Alphabet, optional
        The driver and the calculus. By default, standard Brownian motion and Stratonovich words.

    Returns
    -------
    Expr or Matrix
        If x or y is a Matrix, entry [i, j] is the covariance of x[i] and y[j].

    Examples
    --------
    >>> covariance("10", "01")
    t**3/6
    """
    setting = setting_of(alphabet)
    read = to_held_polynomial if given is None else to_polynomial
    mean = _mean_function(given, setting)
    left = [(p := read(entry, setting), mean(p)) for entry in _entries(x)]
    right = left if y is x else [(p := read(entry, setting), mean(p)) for entry in _entries(y)]
    require(50 * len(left) * len(right), "This covariance matrix")
    rows: list[list[Expr]] = []
    for i, (first, first_mean) in enumerate(progress(left, "covariances")):
        known = [row[i] for row in rows] if y is x else []
        rest = right[len(known) :]
        products = (mean(multiply_polynomials(first, p)) - first_mean * m for p, m in rest)
        rows.append(known + list(map(expanded, products)))
    return Matrix(rows) if isinstance(x, MatrixBase) or isinstance(y, MatrixBase) else rows[0][0]


def variance(x: object, given: Conditions | None = None, alphabet: Alphabet | None = None) -> Any:
    """E[x²] − E[x]², or the covariance matrix of a vector.

    Parameters
    ----------
    x : Expr or Matrix
        A polynomial in words and integrals, or a row or column of them.
    given : dict, optional
        Conditions, as for ``conditional_expectation``.
    alphabet : Alphabet, optional
        The driver and the calculus. By default, standard Brownian motion and Stratonovich words.

    Returns
    -------
    Expr or Matrix

    Examples
    --------
    >>> from sympy import Symbol
    >>> from shufflealg import Ito
    >>> variance(Matrix([Ito("1"), Ito("10")]))
    Matrix([
    [     t, t**2/2],
    [t**2/2, t**3/3]])
    >>> variance(Ito("10"), given={Symbol("W"): Ito("1")})
    t**3/12
    """
    return covariance(x, x, given, alphabet)


def _mean_function(given: Conditions | None, setting: Alphabet) -> Callable[[Any], Scalar]:
    if given is None:
        return lambda polynomial: mean_of(polynomial, setting)
    return lambda polynomial: to_scalar(
        conditional_expectation(polynomial_expression(polynomial), given, alphabet=setting)
    )


def _entries(x: object) -> list[object]:
    if isinstance(x, Expansion):
        raise InvalidTypeError(
            "An Expansion has no variance until its vector fields are known. Use "
            "e.applyfunc(variance) for each coefficient, or norm_squared for the whole."
        )
    if not isinstance(x, MatrixBase):
        if isinstance(x, list | tuple) and any(isinstance(item, NonScalar) for item in x):
            raise InvalidTypeError("A list spells one word. For a vector, write Matrix([x, y]).")
        return [x]
    if min(x.shape) != 1:
        raise InvalidValueError(
            f"A covariance matrix is that of a row or a column, and this Matrix is {x.rows} by "
            f"{x.cols}. Use M.vec(), or M.applyfunc(variance) for the variance of each entry."
        )
    return list(x)

"""Variances and covariances of polynomials in integrals, and of vectors of them."""

from collections.abc import Callable, Mapping
from contextlib import nullcontext
from functools import partial

from sympy import Expr, Matrix, MatrixBase

from ..algebra.expansions.field_series import Expansion
from ..algebra.scalars.arguments import Words
from ..algebra.scalars.coefficients import Scalar, expanded
from ..algebra.scalars.exact import NonScalar
from ..algebra.words.bridge import Polynomial
from ..algebra.words.long_sums import printable
from ..kernel.words.vectors import without_zeros
from ..runtime.errors import InvalidTypeError, InvalidValueError
from ..runtime.progress import progress
from ..runtime.size_limits import require
from ..runtime.work import metered
from .alphabets import Alphabet, setting_of
from .conditioning import mean_given
from .integrals import (
    multiply_polynomials,
    to_held_polynomial,
    to_polynomial,
)
from .moment_sums import mean_of_product

Conditions = Mapping[Expr, Words]

_ONE: Polynomial = {(): 1}


def covariance(
    x: Words | MatrixBase,
    y: Words | MatrixBase,
    given: Conditions | None = None,
    alphabet: Alphabet | None = None,
) -> Expr | Matrix:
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
    left = [(p := read(entry, setting), mean(p, _ONE)) for entry in _entries(x)]
    right = left if y is x else [(p := read(e, setting), mean(p, _ONE)) for e in _entries(y)]
    require(50 * len(left) * len(right), "This covariance matrix")
    is_matrix = isinstance(x, MatrixBase) or isinstance(y, MatrixBase)
    rows: list[list[Expr]] = []
    with metered("This covariance matrix") if is_matrix else nullcontext():
        for i, (first, first_mean) in enumerate(progress(left, "covariances")):
            known = [row[i] for row in rows] if y is x else []
            rest = right[len(known) :]
            products = (mean(first, p) - first_mean * m for p, m in rest)
            rows.append(known + [printable(expanded(value)) for value in products])
    return Matrix(rows) if is_matrix else rows[0][0]


def variance(
    x: Words | MatrixBase, given: Conditions | None = None, alphabet: Alphabet | None = None
) -> Expr | Matrix:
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
    >>> from sympy import Matrix, Symbol
    >>> from shufflealg import Ito
    >>> variance(Matrix([Ito("1"), Ito("10")]))
    Matrix([
    [     t, t**2/2],
    [t**2/2, t**3/3]])
    >>> variance(Ito("10"), given={Symbol("W"): Ito("1")})
    t**3/12
    """
    return covariance(x, x, given, alphabet)


def _mean_function(
    given: Conditions | None, setting: Alphabet
) -> Callable[[Polynomial, Polynomial], Scalar]:
    """The mean of a product, under the conditions if there are any."""
    if given is None:
        return partial(mean_of_product, alphabet=setting)
    if isinstance(given, Alphabet):
        raise InvalidTypeError("An Alphabet stands where given= does. Name it: alphabet=...")
    mean = mean_given(given, setting)
    return lambda x, y: mean(without_zeros(multiply_polynomials(x, y)))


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

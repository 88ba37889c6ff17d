"""Variances and covariances of polynomials in integrals, and of vectors of them."""

from collections.abc import Callable, Mapping
from typing import Any

from sympy import Expr, Matrix, MatrixBase

from ..algebra.expansions.field_series import Expansion
from ..algebra.scalars.arguments import Words
from ..algebra.scalars.coefficients import Scalar, expanded
from ..algebra.scalars.exact import NonScalar
from ..algebra.words.index_sums import has_index_sums, through_index_sums
from ..algebra.words.long_sums import printable
from ..runtime.errors import InvalidTypeError, InvalidValueError
from ..runtime.progress import progress
from ..runtime.size_limits import require
from .alphabets import Alphabet
from .calculus import ITO
from .conditioning import mean_given
from .context import StepResult, require_no_index_sums, setting_for
from .conversions import to_ito, to_stratonovich
from .integrals import to_held_polynomial
from .laws import mean_over_draws
from .means import expectation
from .moment_sums import mean_of_product
from .polynomials import Polynomial, multiply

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
        The driver and the calculus, as for ``expectation``.

    Returns
    -------
    Expr or Matrix
        If x or y is a Matrix, entry [i, j] is the covariance of x[i] and y[j].

    Examples
    --------
    >>> covariance("10", "01")
    t**3/6
    """
    setting = setting_for(alphabet, x, y)
    if given is not None:
        for side in (x, y):
            require_no_index_sums(side, "Conditioning")
    elif any(map(has_index_sums, (*_entries(x), *_entries(y)))):
        rows = [[_of_index_sums(a, b, setting) for b in _entries(y)] for a in _entries(x)]
        return _shaped(rows, x, y)
    mean = _mean_function(given, setting)

    def with_means(side: object) -> list[tuple[Polynomial, Scalar]]:
        return [(p := to_held_polynomial(e, setting), mean(p, _ONE)) for e in _entries(side)]

    left = with_means(x)
    right = left if y is x else with_means(y)
    require(len(left) * len(right), "This covariance matrix")
    rows = []
    for i, (first, first_mean) in enumerate(progress(left, "covariances")):
        known = [row[i] for row in rows] if y is x else []
        products = (mean(first, p) - first_mean * m for p, m in right[len(known) :])
        rows.append(known + [printable(expanded(value)) for value in products])
    return _shaped(rows, x, y)


def _shaped(rows: list[list[Expr]], x: object, y: object) -> Expr | Matrix:
    if not isinstance(x, MatrixBase) and not isinstance(y, MatrixBase):
        return rows[0][0]
    steps = [side for side in (x, y) if isinstance(side, StepResult)]
    return steps[0]._derived(Matrix(rows), steps) if steps else Matrix(rows)


def _of_index_sums(x: Any, y: Any, setting: Alphabet) -> Expr:
    # As integrals, which SymPy does not shuffle as it would two Words.
    convert = to_ito if setting.calculus is ITO else to_stratonovich
    x, y = convert(x, setting), convert(y, setting)
    return through_index_sums(
        expectation(x * y, setting) - expectation(x, setting) * expectation(y, setting)
    ).expand()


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
        The driver and the calculus, as for ``expectation``.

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
        return lambda x, y: mean_over_draws(mean_of_product(x, y, setting))
    if isinstance(given, Alphabet):
        raise InvalidTypeError("An Alphabet stands where given= does. Name it: alphabet=...")
    mean = mean_given(given, setting)
    return lambda x, y: mean(multiply(x, y))


def _entries(x: object) -> list[object]:
    if isinstance(x, Expansion):
        raise InvalidTypeError(
            "An Expansion has no variance until its vector fields are known. Use "
            "variance(e[word], alphabet=e.alphabet) for a coefficient, or norm_squared for the "
            "whole."
        )
    if not isinstance(x, MatrixBase):
        if isinstance(x, list | tuple) and any(isinstance(item, NonScalar) for item in x):
            raise InvalidTypeError("A list spells one word. For a vector, write Matrix([x, y]).")
        return [x]
    if min(x.shape) != 1:
        raise InvalidValueError(
            f"A covariance matrix is that of a row or a column, and this Matrix is {x.rows} by "
            f"{x.cols}. Use M.vec(): the diagonal is then the variance of each entry."
        )
    return list(x._in_integrals() if isinstance(x, StepResult) else x)

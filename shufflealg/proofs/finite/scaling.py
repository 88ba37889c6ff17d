"""Taking the powers of t out of a matrix, row by row and column by column."""

from collections.abc import Mapping
from fractions import Fraction
from typing import TypeVar

from sympy import Dummy, Expr, Mul, Rational, S

from ...algebra.scalars.coefficients import Scalar
from ...algebra.scalars.exact import t
from ...kernel.words.vectors import add_into, ratio
from ...stochastic.moment_matrices import Entries, MomentMatrix

Power = int | Fraction
Entry = TypeVar("Entry", int, Scalar)

#: Stands for the t that does not scale out, which is then a parameter like any other.
LEFT_OVER = Dummy("t", positive=True)


def without_powers_of_t(form: MomentMatrix) -> tuple[MomentMatrix, dict[int, Power]]:
    """(F, p) with entry (i, j) of the form equal to F[i, j] t**((p[i] + p[j])/2).

    One is positive semidefinite exactly when the other is.
    """
    split = [(*_split(monomial), layer) for monomial, layer in form.layers.items()]
    split.sort(key=lambda item: item[1], reverse=True)
    powers = {i: n for _, n, layer in split for i, j in layer if i == j}
    layers: dict[tuple[Expr, Power], Entries] = {}
    for rest, n, layer in split:
        shifted: dict[Power, Entries] = {}
        for place, value in layer.items():
            i, j = place
            if i not in powers or j not in powers:
                powers.setdefault(i, 2 * n - powers.get(j, n))
                powers.setdefault(j, 2 * n - powers[i])
            shifted.setdefault(2 * n - powers[i] - powers[j], {})[place] = value
        for shift, entries in shifted.items():
            add_into(layers.setdefault((rest, shift), {}), entries)
    scaled = {
        rest.xreplace({t: LEFT_OVER}) * LEFT_OVER ** (Rational(shift) / 2): layer
        for (rest, shift), layer in layers.items()
    }
    return form._replace(layers=scaled), powers


def _split(monomial: Expr) -> tuple[Expr, Power]:
    """(c, n) with the monomial equal to c t**n."""
    rest, power = S.One, S.Zero
    for factor in Mul.make_args(monomial):
        base, exponent = factor.as_base_exp()
        if base == t and exponent.is_Rational:
            power += exponent
        else:
            rest *= factor
    return rest, ratio(power.p, power.q)


def symmetric(
    entries: Mapping[tuple[int, int], Entry], factor: int = 1
) -> dict[int, dict[int, Entry]]:
    """Twice the symmetric matrix of a form that holds each pair of indices once, times a factor."""
    matrix: dict[int, dict[int, Entry]] = {i: {} for i in {i for place in entries for i in place}}
    for (i, j), value in entries.items():
        matrix[i][j] = matrix[j][i] = value * (2 * factor if i == j else factor)
    return matrix

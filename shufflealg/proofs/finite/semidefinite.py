"""The matrix of an inequality's margin: its squares, and vectors on which it is negative."""

from concurrent.futures import Executor
from copy import copy
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from sympy import Expr, S, factor

from ...algebra.coefficients import Scalar, by_monomial, substitute, to_scalar, to_sympy
from ...algebra.decisions import decide_zero, is_real, sign_of
from ...algebra.scalars import t
from ...kernel.ldl import Decomposition
from ...kernel.vectors import add_into, as_integers, common_denominator
from ...stochastic.moment_matrices import MomentMatrix
from ..parameters import Values
from ..quadratic_terms import Index
from .factoring import factor_integers, factor_scalars
from .scaling import LEFT_OVER, symmetric, without_powers_of_t

_DIGITS = (30, 300)


class Squares(NamedTuple):
    """The matrix is ``scale`` times the sum of the squares in ``parts``, if ``obstacles`` is empty.

    Otherwise it is not semidefinite wherever the squares are defined and no obstacle vanishes.
    """

    scale: Expr
    parts: list[list[tuple[Scalar, dict[int, Scalar]]]]
    obstacles: list[Expr]

    @property
    def weights(self) -> list[list[Expr]]:
        """For each part, the weights in order of elimination and with the scale put in."""
        distinct = (dict.fromkeys(_up_to_size(w) for w, _ in part) for part in self.parts)
        return [[self.scale * to_sympy(weight) for weight in part] for part in distinct]


def _up_to_size(weight: Scalar) -> Scalar:
    return weight if not isinstance(weight, int | Fraction) else 1 if weight > 0 else -1


class Margin:
    """A quadratic form, as ``scale`` times a matrix from which the powers of t are taken out."""

    def __init__(self, form: MomentMatrix, executor: Executor | None = None) -> None:
        self.form, self.executor = form, executor
        scaled, self.powers = without_powers_of_t(form)
        scale = S.One
        if len(scaled.layers) > 1:
            scale, scaled = scaled.factored() or (scale, scaled)
        #: Whether the matrix is one of integers, so that only the scale holds parameters.
        self.is_rational = len(scaled.layers) < 2
        monomials = [monomial.subs(LEFT_OVER, t) for monomial in scaled.layers]
        scale = scale.subs(LEFT_OVER, t) * scaled.scale / 2
        self.scale = factor(scale * sum(monomials)) if self.is_rational else scale
        #: What the matrix is made of, apart from the scale.
        self.monomials = [] if self.is_rational else monomials
        self._layers = list(scaled.layers.values())
        self._signed: dict[int, Decomposition] = {}

    def at(self, values: Values) -> "Margin":
        """The margin with numbers put in. Where t is 1 it may share the work done so far."""
        if self.is_rational and values.get(t, 1) == 1:
            margin = copy(self)
            margin.scale = self.scale.subs(values)
            return margin
        scale = to_scalar(self.form.scale)
        layers = list(self.form.layers.values())
        numbers = {
            k: substitute(scale * to_scalar(m), values) for k, m in enumerate(self.form.layers)
        }
        shares = by_monomial(numbers)
        divisor = common_denominator(x for share in shares.values() for x in share.values())
        merged = {}
        for monomial, share in shares.items():
            entries: dict[tuple[int, int], int] = {}
            for k, multiplier in as_integers(share, divisor).items():
                add_into(entries, layers[k], multiplier)
            if entries := {place: value for place, value in entries.items() if value}:
                merged[to_sympy(monomial)] = entries
        return Margin(MomentMatrix(self.form.words, S.One / divisor, merged), self.executor)

    def _factored(self, sign: int) -> Decomposition:
        if sign not in self._signed:
            matrix = symmetric(self._layers[0] if self._layers else {}, sign)
            self._signed[sign] = factor_integers(matrix, self.form.words, self.executor)
        return self._signed[sign]

    @cached_property
    def _entries(self) -> dict[tuple[int, int], Scalar]:
        entries: dict[tuple[int, int], Scalar] = {}
        for monomial, layer in zip(self.monomials, self._layers, strict=True):
            add_into(entries, layer, to_scalar(monomial * self.scale))
        return {place: value for place, value in entries.items() if decide_zero(value) is not True}

    def witness(self) -> dict[Index, int] | None:
        """A vector on which a margin without symbols is negative, if one is found."""
        if self.is_rational:
            sign = sign_of(self.scale)
            negative = self._factored(sign[0]).negative if sign and sign[1] else None
        else:
            negative = self._rounded_witness()
        return negative and {self.form.words[i]: value for i, value in negative.items()}

    def _rounded_witness(self) -> dict[int, int] | None:
        """Irrational entries are rounded, and the diagonal raised by more than all the errors."""
        numbers = {value: to_sympy(value) for value in self._entries.values()}
        if not all(x.is_number and is_real(x) for x in numbers.values()):
            return None
        size = int(sum(abs(x.evalf(5)) for x in numbers.values())).bit_length()
        for digits in _DIGITS:
            rounded = {
                v: int((x * 10**digits).evalf(digits + size + 5)) for v, x in numbers.items()
            }
            matrix = symmetric({place: rounded[value] for place, value in self._entries.items()})
            for i, row in matrix.items():
                row[i] = row.get(i, 0) + 4 * len(row) + 4
            matrix = {i: {j: x for j, x in row.items() if x} for i, row in matrix.items()}
            if negative := factor_integers(matrix, self.form.words, self.executor).negative:
                return negative
        return None

    def squares(self) -> Squares:
        if not self.is_rational:
            return self._symbolic_squares
        known = sign_of(self.scale)
        for sign in (known[0],) if known else (1, -1):
            if (result := self._factored(sign)).negative is None:
                return Squares(sign * self.scale, [list(result.squares)], [])
        return Squares(S.One, [], [] if decide_zero(self.scale) else [self.scale])

    @cached_property
    def _symbolic_squares(self) -> Squares:
        parts = factor_scalars(symmetric(self._entries), self.form.words)
        left = [x for part in parts for row in part.rest.values() for x in row.values()]
        obstacle = next((x for x in left if decide_zero(x) is not True), None)
        obstacles = [] if obstacle is None else [to_sympy(obstacle)]
        return Squares(S.One, [part.squares for part in parts], obstacles)

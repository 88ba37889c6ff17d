"""The matrix of an inequality's margin: its squares, and vectors on which it is negative."""

from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Executor
from copy import copy
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from sympy import Expr, S, factor

from ...algebra.scalars.coefficients import Scalar, by_monomial, substitute, to_scalar, to_sympy
from ...algebra.scalars.decisions import decide_zero, is_real, sign_of
from ...algebra.scalars.exact import t
from ...kernel.linear.ldl import Decomposition
from ...kernel.words.vectors import add_into, as_integers, common_denominator
from ...runtime.size_limits import require
from ...stochastic.moment_matrices import MomentMatrix
from ..statements.parameters import Values
from ..statements.quadratic_terms import Index
from .factoring import ScalarFactoring, factor_integers
from .scaling import LEFT_OVER, symmetric, without_powers_of_t

_DIGITS = (30, 300)


class Squares(NamedTuple):
    """A part of the matrix is ``scale`` times the sum of ``terms``, if there is no ``obstacle``.

    Otherwise it is not semidefinite wherever the terms are defined and the obstacle is not 0.
    """

    scale: Expr
    terms: Sequence[tuple[Scalar, Mapping[int, Scalar]]]
    obstacle: Expr | None = None

    @property
    def pivots(self) -> list[Expr]:
        """Up to positive factors, the weights in the order of elimination, times the scale."""
        distinct = dict.fromkeys(_up_to_size(weight) for weight, _ in self.terms)
        return [self.scale * to_sympy(weight) for weight in distinct]


def _up_to_size(weight: Scalar) -> Scalar:
    return weight if not isinstance(weight, int | Fraction) else 1 if weight > 0 else -1


class Margin:
    """A quadratic form, as ``scale`` times a matrix from which the powers of t are taken out."""

    def __init__(
        self, form: MomentMatrix, executor: Executor | None = None, may_pause: bool = False
    ) -> None:
        self.form, self.executor, self._may_pause = form, executor, may_pause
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
        require(sum(map(len, self._layers)), "This matrix of symbols")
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
        return {self.form.words[i]: value for i, value in negative.items()} if negative else None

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

    def parts(self) -> Iterator[Squares]:
        """The small parts come first, and none is factored before it is asked for."""
        if self.is_rational:
            yield self._rational_squares()
            return
        for part in self._factors:
            left = (x for row in part.rest.values() for x in row.values())
            obstacle = next((to_sympy(x) for x in left if decide_zero(x) is not True), None)
            yield Squares(S.One, part.squares, obstacle)

    def squares(self) -> Squares | None:
        """All the parts together, unless one has an obstacle."""
        scale, terms = S.One, list[tuple[Scalar, Mapping[int, Scalar]]]()
        for part in self.parts():
            if part.obstacle is not None:
                return None
            scale = part.scale
            terms += part.terms
        return Squares(scale, terms)

    def _rational_squares(self) -> Squares:
        known = sign_of(self.scale)
        for sign in (known[0],) if known else (1, -1):
            if (result := self._factored(sign)).negative is None:
                return Squares(sign * self.scale, result.squares)
        return Squares(S.One, [], None if decide_zero(self.scale) else self.scale)

    @cached_property
    def _factors(self) -> ScalarFactoring:
        return ScalarFactoring(symmetric(self._entries), self.form.words, self._may_pause)

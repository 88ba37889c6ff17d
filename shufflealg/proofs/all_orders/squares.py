"""The last step of a derivation: splitting into orthogonal parts, and completing squares.

|S| is an isometry and an involution, so its eigenspaces are orthogonal. So are the mean and the
centred part, and without drift so are the words of even and of odd length.
"""

from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

from sympy import Add, Expr, S, factor

from ...algebra.decisions import decide_zero, is_real, sign_of
from ...algebra.maps.arithmetic import MapSum, unit
from ...algebra.maps.base import Endomorphism
from ...algebra.maps.named import identity, parity, reversal
from ...kernel.vectors import add_into
from ...stochastic.inner_products import InnerProduct
from ...stochastic.means import expectation
from .map_rules import Setting, Term, Terms, is_top_power


class Pair(NamedTuple):
    """The inner product of two terms."""

    left: Term
    right: Term
    centered: bool

    def as_expr(self) -> Expr:
        return InnerProduct(self.left.as_map(), self.right.as_map(), self.centered)


Pairs = dict[Pair, Expr]


class _Part(NamedTuple):
    """A joint eigenspace. ``parity`` is 0 where D is not used to split."""

    mean: bool
    reversal: int
    parity: int


class Splitting(NamedTuple):
    setting: Setting
    eigenvalues: dict[Endomorphism, int]
    by_parity: bool

    def parts(self) -> Iterator[_Part]:
        for choice in product((False, True), (1, -1), (1, -1) if self.by_parity else (0,)):
            part = _Part(*choice)
            # The mean is unchanged by reversal and, without drift, is 0 on words of odd length.
            if not (part.mean and -1 in (part.reversal, part.parity)):
                yield part

    def component(self, term: Term, part: _Part) -> tuple[Term, int]:
        """The term within a part, as a multiple of the part of a simpler term."""
        sign = part.reversal if reversal in term.operators else 1
        left_over: tuple[Endomorphism, ...] = ()
        if parity in term.operators:
            sign, left_over = (sign * part.parity, ()) if part.parity else (sign, (parity,))
        constant = expectation in term.operators or term.core == unit
        if (constant and not part.mean) or (not left_over and self._vanishes(term.core, part)):
            sign = 0
        return Term(left_over, term.core), sign

    def _vanishes(self, core: Endomorphism, part: _Part) -> bool:
        if is_top_power(core, self.setting):
            return part.reversal == -1
        length = self.setting.length
        sign = part.parity if length is None else S.NegativeOne**length
        return core in self.eigenvalues and part.reversal * sign == -self.eigenvalues[core]

    def is_zero_map(self, terms: Terms) -> bool:
        for part in self.parts():
            total: Terms = {}
            for term, scalar in terms.items():
                base, sign = self.component(term, part)
                add_into(total, {base: sign * scalar})
            if not all(decide_zero(value) for value in total.values()):
                return False
        return True

    def as_squares(self, pairs: Pairs) -> Expr | None:
        """The pairs as a sum of squared norms with weights that are not negative, if possible."""
        squares = []
        for part in self.parts():
            found = _complete_squares(self._matrix(pairs, part))
            if found is None:
                return None
            for weight, combination in found:
                X = _projected(
                    part, MapSum(*(c * term.as_map() for term, c in combination.items()))
                )
                squares.append(factor(weight) * InnerProduct(X, X, not part.mean))
        return Add(*squares)

    def _matrix(self, pairs: Pairs, part: _Part) -> dict[tuple[Term, Term], Expr]:
        matrix: dict[tuple[Term, Term], Expr] = {}
        for pair, scalar in pairs.items():
            if not (pair.centered and part.mean):
                (u, a), (v, b) = self.component(pair.left, part), self.component(pair.right, part)
                add_into(matrix, {(u, v): a * b * scalar / 2})
                add_into(matrix, {(v, u): a * b * scalar / 2})
        return matrix


def _projected(part: _Part, X: Endomorphism) -> Endomorphism:
    if part.mean:
        return expectation if identity == X else expectation @ X
    for operator, sign in ((reversal, part.reversal), (parity, part.parity)):
        half = (identity + sign * operator) / 2
        X = X if not sign else half if identity == X else half @ X
    return X


def _complete_squares(matrix: dict[tuple[Term, Term], Expr]) -> list[tuple[Expr, Any]] | None:
    """LDLᵀ in symbols. A pivot that may be 0 is used only if it divides its row."""
    squares = []
    while matrix := {key: factor(c) for key, c in matrix.items() if not decide_zero(c)}:
        for (u, v), pivot in matrix.items():
            sign = sign_of(pivot) if u == v else None
            if sign is None or sign[0] < 0:
                continue
            row = {b: factor(c / pivot) for (a, b), c in matrix.items() if a == u}
            if sign[1] or all(c.is_polynomial() for c in row.values()):
                break
        else:
            return None
        # A square is a square of real coefficients only.
        if not all(map(is_real, row.values())):
            return None
        squares.append((pivot, row))
        add_into(matrix, {(a, b): -pivot * row[a] * row[b] for a in row for b in row})
    return squares

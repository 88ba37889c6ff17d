"""The fields of any equation, differentiated and evaluated without multiplying anything out."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array
from sympy import (
    Abs,
    Add,
    Derivative,
    DiracDelta,
    Dummy,
    Expr,
    Heaviside,
    Max,
    Min,
    Mul,
    Piecewise,
    Pow,
    Rational,
    S,
    Subs,
    log,
    sign,
)

from ....kernel.words.letters import Letters
from ....runtime.progress import progress
from ....schemes.series.basis import Basis, Index
from ....stochastic.alphabets import Alphabet
from ...fields.derivatives import Derivatives
from ...fields.discontinuities import remaining_impulse
from ...fields.product_sums import join_products
from ...fields.vector_fields import VectorFields
from ..failures import domain_advice, rough_error
from ..polynomials import (
    FloatPolynomial,
    Polynomials,
    Powers,
    Sample,
    integrals_in,
    sparse_columns,
)
from .field_sums import FieldSum, Weights, bilinear_form
from .float_fields import FloatFields, Linearisation
from .functions import Components, FloatFunction, Formulas, added
from .known_functions import Value
from .odes import flow

#: A component, and a product that it holds.
Entry = tuple[int, Expr]


class FormulaSum(FieldSum):
    """``polynomials`` has the weight of each entry."""

    def __init__(
        self, fields: VectorFields, entries: Sequence[Entry], polynomials: Polynomials
    ) -> None:
        self.polynomials, self.monomials = polynomials, polynomials.monomials
        weights, terms = [Dummy() for _ in entries], dict[int, list[Expr]]()
        for weight, (component, product) in zip(weights, entries, strict=True):
            term = weight if product == 1 else Mul(weight, product, evaluate=False)
            terms.setdefault(component, []).append(term)
        sums = {component: Add(*own, evaluate=False) for component, own in terms.items()}
        self.field = Formulas(fields, sums, weights)

    def weights(self, sample: Sample, paths: int) -> Weights:
        return self.polynomials.at(sample, paths)

    def parts(self, weights: Weights, y: np.ndarray, time: Value) -> Components:
        return self.field(y, time, *weights)

    def flow(self, weights: Weights, y: np.ndarray, time: Value, duration: Value) -> np.ndarray:
        def velocity(rows: np.ndarray, u: np.ndarray, s: float) -> np.ndarray:
            now = rows[-2] + s * rows[-1] if self.field.reads_time else None
            return added(np.zeros(u.shape), self.parts(rows[:-2], u, now))

        if not self.field.reads_state and not self.field.reads_time:
            return added(y, self.parts(weights, y, time))
        rows = [np.broadcast_to(row, y.shape[1]) for row in (*weights, time, duration)]
        return flow(velocity, np.array(rows), y)


class FormulaFields(FloatFields):
    def __init__(self, fields: VectorFields) -> None:
        super().__init__(fields)
        self.domain = domain_advice(fields, fields.columns)

    @cached_property
    def alphabet(self) -> Alphabet:
        # Itô's correction of a step function is an impulse, which a mean term must cancel.
        drift = self.symbolic.factored.function_of(self.symbolic.words, (0,))
        has_impulse = any(p.has(DiracDelta) for part in drift.values() for p in part)
        return self.symbolic.setting if has_impulse else self.symbolic.alphabet

    def moves(self, word: Letters) -> bool:
        return bool(self.symbolic.factored.function_of(self.symbolic.words, word))

    def bounded_depth(self, depth: int) -> int:
        """With b = Max(y, 0)**p, depth 2 holds y**(2p − 1), and depth 3 holds y**(p − 1)."""
        for power in self.symbolic.columns.atoms(Pow):
            is_root = power.exp.is_number and 0 < power.exp < 1
            if is_root and power.base.has(Abs, Max, Min, Piecewise, Heaviside, sign):
                depth = min(depth, 1 if power.exp < S.Half else 2)
        return depth

    def column(self, letter: int, calculus: str) -> FloatFunction:
        return Formulas(self.symbolic, self._components(letter, calculus))

    def linearisation(self, letter: int, calculus: str) -> Linearisation:
        components, state = self._components(letter, calculus), self.symbolic.variables[:-1]
        slopes = {
            (i, j): _slope(x, y)
            for i, x in components.items()
            for j, y in enumerate(state)
            if x.has(y)
        }
        powers = {power for x in components.values() for power in _outer_powers(x)}
        poles = {power.base for power in powers if power.exp.is_negative and power.has(*state)}
        parts = slopes, {k: _magnitude(x) for k, x in components.items()}, dict(enumerate(poles))
        return Linearisation(*(Formulas(self.symbolic, part) for part in parts))

    def _components(self, letter: int, calculus: str) -> dict[int, Expr]:
        """Those that are not zero, and in the equation's own calculus as they were written."""
        if letter or calculus == self.symbolic.calculus:
            return {k: x for k, x in enumerate(self.symbolic.columns[:, letter]) if x != 0}
        found = {}
        for k, part in self.symbolic.factored.function_of(Basis(False, calculus), (0,)).items():
            self._require_no_impulse([c * p for p, c in part.items() if p.has(DiracDelta)])
            found[k] = join_products({p: c for p, c in part.items() if not p.has(DiracDelta)})
        return found

    def sum(
        self, coefficients: Mapping[Index, FloatPolynomial], basis: Basis | None = None
    ) -> FormulaSum:
        """With a ``basis``, the sum is over its words or trees."""
        basis = basis or self.symbolic.words
        entries, monomials, table = _tabulated(self.symbolic.factored, basis, coefficients)
        self._drop_impulses(entries, table)
        cancelling = self._cancelling(basis, coefficients)
        columns = [k for k in np.flatnonzero(table.any(axis=0)) if monomials[k] not in cancelling]
        rows = np.flatnonzero(table[:, columns].any(axis=1))
        kept = csr_array(table[np.ix_(rows, columns)])
        weights = Polynomials([monomials[k] for k in columns], kept)
        return FormulaSum(self.symbolic, [entries[row] for row in rows], weights)

    def _drop_impulses(self, entries: list[Entry], table: np.ndarray) -> None:
        """Clear the rows of impulses, if these add up to zero. Otherwise refuse the step."""
        rows = [row for row, (_, product) in enumerate(entries) if product.has(DiracDelta)]
        for column in table[rows].T if rows else ():
            impulses: dict[int, list[Expr]] = {}
            for place in np.flatnonzero(column):
                component, product = entries[rows[place]]
                share = Rational(column[place] / np.abs(column).max()).limit_denominator(10**7)
                impulses.setdefault(component, []).append((share or S.One) * product)
            for terms in impulses.values():
                self._require_no_impulse(terms)
        table[rows] = 0

    def _require_no_impulse(self, terms: list[Expr]) -> None:
        if (impulse := remaining_impulse(terms)) is not None:
            raise rough_error(self.symbolic, min(impulse.atoms(DiracDelta), key=str))

    def _cancelling(
        self, basis: Basis, coefficients: Mapping[Index, FloatPolynomial]
    ) -> set[Powers]:
        """The monomials that need sampling, and that cancel once the fields are multiplied out."""
        sampled = {
            index: part
            for index, polynomial in coefficients.items()
            if (part := {m: c for m, c in polynomial.items() if _needs_sampling(m)})
        }
        staying = _tabulated(self.symbolic.expanded, basis, sampled)[1] if sampled else ()
        return {monomial for part in sampled.values() for monomial in part}.difference(staying)


def _tabulated(
    derivatives: Derivatives, basis: Basis, coefficients: Mapping[Index, FloatPolynomial]
) -> tuple[list[Entry], list[Powers], np.ndarray]:
    """The sum as a table, with a row for each entry and a column for each monomial."""
    images = (derivatives.function_of(basis, i) for i in progress(coefficients, "derivatives"))
    entries, matrix = sparse_columns(
        [{(k, p): float(c) for k, part in f.items() for p, c in part.items()} for f in images]
    )
    return entries, *bilinear_form(matrix, list(coefficients.values()))


def _slope(expr: Expr, variable: Expr) -> Expr:
    """The derivative between the jumps. Newton's method checks its result, and needs no more."""
    slope = expr.diff(variable)
    return slope.xreplace(dict.fromkeys(slope.atoms(DiracDelta, Derivative, Subs), S.Zero))


def _outer_powers(expr: Expr) -> list[Expr]:
    """Those that are terms or factors. One inside a function need not make a pole."""
    if expr.is_Add or expr.is_Mul:
        return [power for part in expr.args for power in _outer_powers(part)]
    return [expr] if expr.is_Pow and not expr.base.is_nonnegative else []


def _magnitude(expr: Expr) -> Expr:
    """The rounding error of exp(y) − 1 or log(1 + y) does not shrink with y."""
    if expr.is_Add or expr.is_Mul:
        return expr.func(*map(_magnitude, expr.args))
    size = Max(expr, -expr, evaluate=False) if expr.free_symbols else abs(expr)
    return size + 1 if isinstance(expr, log) else size


def _needs_sampling(monomial: Powers) -> bool:
    return any(len(word) > 1 for word in integrals_in([monomial]))

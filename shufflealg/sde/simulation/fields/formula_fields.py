"""The fields of any equation, differentiated and evaluated without multiplying anything out.

In floats (y − C)(C + 1 − y) is accurate for any C, and its expansion is not.
"""

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property

import numpy as np
from sympy import (
    Abs,
    Add,
    DiracDelta,
    Expr,
    Heaviside,
    Max,
    Min,
    Mul,
    Piecewise,
    Pow,
    Rational,
    S,
    Symbol,
    sign,
)

from ....kernel.words.letters import Letters
from ....kernel.words.vectors import add_into, without_zeros
from ....runtime.progress import progress
from ....runtime.size_limits import require
from ....stochastic.alphabets import Alphabet
from ...fields.discontinuities import derivative_terms, is_null_impulse, remaining_impulse
from ...fields.vector_fields import VectorFields
from ..failures import domain_advice
from ..polynomials import FloatPolynomial, Powers, integrals_in, numbered, sparse_columns
from .field_sums import Field, FieldSum, SparseSum, cancelled_product
from .float_fields import FloatFields
from .functions import Functions, rough_error

#: A function of the state as {product of whole factors: number}.
Products = dict[Expr, Fraction]
#: A vector field as {component: function}, without the components that are zero.
Image = dict[int, Products]


def _as_products(expr: Expr) -> Products:
    """One product. Each sum in it is scaled to lead with 1, so that equal products are equal."""
    number, factors = S.One, []
    for factor in Mul.make_args(expr):
        base, power = factor.as_base_exp()
        if base.is_Add and power.is_Integer:
            lead = next(term for term in base.args if not term.is_Rational).as_coeff_Mul()[0]
            number, factor = number * lead**power, (base / lead) ** power
        factors.append(factor)
    rational = Mul(*(factor for factor in factors if factor.is_Rational))
    more, product = Mul(*(factor for factor in factors if not factor.is_Rational)).as_coeff_Mul()
    number *= rational * more
    return {product: Fraction(number.p, number.q)} if number else {}


class FormulaFields(FloatFields):
    def __init__(self, fields: VectorFields, covariance: np.ndarray) -> None:
        super().__init__(fields, covariance)
        self.domain = domain_advice(fields)
        self._places = {variable: place for place, variable in enumerate(fields.variables)}
        self._images: dict[Letters, Image] = {}
        self._slopes: dict[Expr, dict[int, Products]] = {}
        self._derivatives: dict[tuple[int, Expr], Products] = {}

    @cached_property
    def alphabet(self) -> Alphabet:
        # Itô's correction of a step function is an impulse, which a mean term must cancel.
        has_impulse = any(p.has(DiracDelta) for part in self._image((0,)).values() for p in part)
        return self.symbolic.alphabet_with(True) if has_impulse else self.symbolic.alphabet

    def moves(self, word: Letters) -> bool:
        return bool(self._image(word))

    def bounded_depth(self, depth: int) -> int:
        """With b = Max(y, 0)**p, depth 2 holds y**(2p − 1), and depth 3 holds y**(p − 1)."""
        for power in self.symbolic.columns.atoms(Pow):
            is_root = power.exp.is_number and 0 < power.exp < 1
            if is_root and power.base.has(Abs, Max, Min, Piecewise, Heaviside, sign):
                depth = min(depth, 1 if power.exp < S.Half else 2)
        return depth

    def column(self, letter: int) -> Field:
        return Functions(self.symbolic, self.symbolic.columns[:, letter])

    def sum(self, coefficients: Mapping[Letters, FloatPolynomial]) -> FieldSum:
        words = list(coefficients)
        entries, images = sparse_columns(
            [_by_entry(self._image(word)) for word in progress(words, "derivatives")]
        )
        monomials, matrix = sparse_columns(list(coefficients.values()))
        table = cancelled_product(images, matrix.T)
        self._drop_impulses(entries, table)
        cancelling = self._cancelling(coefficients)
        columns = [k for k in np.flatnonzero(table.any(axis=0)) if monomials[k] not in cancelling]
        rows = np.flatnonzero(table[:, columns].any(axis=1))
        products = numbered(entries[row][1] for row in rows)
        return SparseSum(
            [monomials[column] for column in columns],
            table[np.ix_(rows, columns)],
            [(entries[row][0], products[entries[row][1]]) for row in rows],
            Functions(self.symbolic, products),
            self.size,
        )

    def _drop_impulses(self, entries: list[tuple[int, Expr]], table: np.ndarray) -> None:
        """Clear the rows of impulses, if these add up to zero. Otherwise refuse the step."""
        rows = [row for row, (_, product) in enumerate(entries) if product.has(DiracDelta)]
        for column in table[rows].T:
            impulses: dict[int, list[Expr]] = {}
            for place in np.flatnonzero(column):
                component, product = entries[rows[place]]
                share = Rational(column[place] / np.abs(column).max()).limit_denominator(10**7)
                impulses.setdefault(component, []).append((share or S.One) * product)
            for terms in impulses.values():
                if (impulse := remaining_impulse(terms)) is not None:
                    raise rough_error(self.symbolic, min(impulse.atoms(DiracDelta), key=str))
        table[rows] = 0

    def _cancelling(self, coefficients: Mapping[Letters, FloatPolynomial]) -> set[Powers]:
        """The monomials that need sampling, and that cancel once the fields are multiplied out."""
        sampled = {
            word: part
            for word, polynomial in coefficients.items()
            if (part := {m: c for m, c in polynomial.items() if _needs_sampling(m)})
        }
        _, images = sparse_columns(
            [_by_entry(dict(enumerate(self.symbolic.image(word)))) for word in sampled]
        )
        monomials, matrix = sparse_columns(list(sampled.values()))
        stays = cancelled_product(images, matrix.T).any(axis=0)
        return {monomials[column] for column in np.flatnonzero(~stays)}

    def _image(self, word: Letters) -> Image:
        """V_w y. The last letter acts first. The result must not be changed."""
        if word not in self._images:
            if len(word) == 1:
                image = self._field(word[0])
            else:
                image = {k: self._apply(word[0], part) for k, part in self._image(word[1:]).items()}
            self._images[word] = {k: part for k, part in image.items() if part}
        return self._images[word]

    def _field(self, letter: int) -> Image:
        image = dict(enumerate(map(_as_products, self.symbolic.columns[:, letter])))
        if letter == 0 and self.is_ito:
            for word, share in self.ito_correction().items():
                for component, correction in self._image(word).items():
                    add_into(image[component], correction, -Fraction(share))
        return {component: without_zeros(part) for component, part in image.items()}

    def _apply(self, letter: int, function: Products) -> Products:
        total: Products = {}
        for product, number in function.items():
            add_into(total, self._derivative(letter, product), number)
        return without_zeros(total)

    def _derivative(self, letter: int, product: Expr) -> Products:
        if (letter, product) not in self._derivatives:
            directions = self._image((letter,))
            if letter == 0:  # time is the last variable
                directions = directions | {self.size: {S.One: Fraction(1)}}
            if not (places := sorted(directions.keys() & self._gradient(product).keys())):
                return {}
            require(len(self._derivatives) * 100, "Differentiating this equation")
            total: Products = {}
            for place in places:
                add_into(total, _multiply(directions[place], self._gradient(product)[place]))
            self._derivatives[letter, product] = total
        return self._derivatives[letter, product]

    def _gradient(self, product: Expr) -> dict[int, Products]:
        if product not in self._slopes:
            self._slopes[product] = {
                self._places[variable]: _slope(product, variable)
                for variable in product.free_symbols
            }
        return self._slopes[product]


def _slope(product: Expr, variable: Symbol) -> Products:
    total: Products = {}
    for term in derivative_terms(product, variable):
        # A number times a sum of impulses is multiplied out by SymPy.
        for part in Add.make_args(term) if term.has(DiracDelta) else (term,):
            add_into(total, _as_products(part))
    return without_zeros(total)


def _multiply(x: Products, y: Products) -> Products:
    require(len(x) * len(y), "Differentiating this equation")
    total: Products = {}
    for first, a in x.items():
        for second, b in y.items():
            if not is_null_impulse(product := first * second):
                add_into(total, _as_products(product), a * b)
    return total


def _by_entry(image: Mapping[int, Mapping[Expr, int | Fraction]]) -> dict[tuple[int, Expr], float]:
    return {(k, product): float(c) for k, part in image.items() for product, c in part.items()}


def _needs_sampling(monomial: Powers) -> bool:
    return any(len(word) > 1 for word in integrals_in([monomial]))

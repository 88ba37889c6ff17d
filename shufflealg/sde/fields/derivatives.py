"""Vector fields composed as differential operators: V_w y, and elementary differentials."""

from collections.abc import Mapping, Sequence
from functools import cache

from sympy import Expr, ImmutableMatrix, S, Symbol

from ...kernel.words.letters import Letters
from ...kernel.words.trees import CLOCK
from ...kernel.words.vectors import add_into, without_zeros
from ...runtime.size_limits import require
from ...schemes.series.basis import Basis, Index
from ...stochastic.calculus import Calculus, as_calculus
from .discontinuities import derivative_terms, is_null_impulse
from .product_sums import ProductSum, Split, multiply_sums

#: A vector field as {place of a variable: function}, without the components that are zero.
Field = dict[int, ProductSum]


class Derivatives:
    """The fields that ``columns`` give in ``calculus``. Results must not be changed.

    The last of the variables is time, which the drift moves at unit speed.
    """

    def __init__(
        self,
        variables: Sequence[Symbol],
        columns: ImmutableMatrix,
        calculus: Calculus,
        noise_pairs: Mapping[tuple[int, int], Expr],
        split: Split,
    ) -> None:
        self._variables, self._columns, self._calculus = variables, columns, calculus
        self._noise_pairs, self._split = noise_pairs, split
        self._places = {variable: place for place, variable in enumerate(variables)}
        self._time, self._terms_held = len(variables) - 1, 0
        self.field, self._differential = cache(self._field), cache(self._find_differential)
        self._image, self._reads = cache(self._find_image), cache(self._find_places)
        self._slope, self._change = cache(self._find_slope), cache(self._find_change)

    def function_of(self, basis: Basis, index: Index) -> Field:
        """V_w y for a word, whose last letter acts first, or the differential of a tree."""
        find = self._differential if basis.on_trees else self._image
        return {k: part for k, part in find(index, basis.calculus).items() if k != self._time}

    def partial(self, function: ProductSum, place: int) -> ProductSum:
        """The derivative in one variable."""
        total: ProductSum = {}
        for product, number in function.items():
            if place in self._reads(product):
                add_into(total, self._slope(product, place), number)
        return without_zeros(total)

    def _applied(self, letter: int, function: ProductSum, calculus: str) -> ProductSum:
        """A field as an operator of first order. Itô words are for linear equations only."""
        total: ProductSum = {}
        field = self.field(letter, calculus)
        for product, number in function.items():
            if not field.keys().isdisjoint(self._reads(product)):
                add_into(total, self._change(letter, product, calculus), number)
        return total

    def _field(self, letter: int, calculus: str) -> Field:
        """A noise's field, or the drift in this calculus."""
        if letter == CLOCK:
            return {self._time: {S.One: 1}}
        parts = dict(enumerate(map(self._split, self._columns[:, letter])))
        if letter == 0:
            parts[self._time] = {S.One: 1}
            shift = self._calculus.drift_shift(as_calculus(calculus))
            for pair, value in self._noise_pairs.items() if shift else ():
                for place, part in self._image(pair, calculus).items():
                    add_into(parts[place], self._product(self._split(value), part), shift)
        return self._kept(parts)

    def _find_image(self, word: Letters, calculus: str) -> Field:
        if not word:
            return {place: {y: 1} for y, place in self._places.items()}
        if len(word) == 1:
            return self.field(word[0], calculus)
        inner = self._image(word[1:], calculus)
        return self._kept({k: self._applied(word[0], part, calculus) for k, part in inner.items()})

    def _find_differential(self, tree: Index, calculus: str) -> Field:
        directions = [self._differential(child, calculus) for child in tree[1]]
        parts = self.field(tree[0], calculus)
        return self._kept({k: self._derivative(part, directions) for k, part in parts.items()})

    def _find_change(self, letter: int, product: Expr, calculus: str) -> ProductSum:
        return self._counted(self._derivative({product: 1}, [self.field(letter, calculus)]))

    def _derivative(self, function: ProductSum, directions: Sequence[Field]) -> ProductSum:
        """The k-th derivative of the function, applied to k directions."""
        if not directions:
            return function
        total: ProductSum = {}
        for place in sorted(directions[0].keys() & set().union(*map(self._reads, function))):
            inner = self._derivative(self.partial(function, place), directions[1:])
            add_into(total, self._product(directions[0][place], inner))
        return {p: number for p, number in total.items() if number and not is_null_impulse(p)}

    def _find_slope(self, product: Expr, place: int) -> ProductSum:
        total: ProductSum = {}
        for term in derivative_terms(product, self._variables[place]):
            add_into(total, self._split(term))
        return self._counted(total)

    def _find_places(self, product: Expr) -> set[int]:
        return {self._places[x] for x in product.free_symbols if x in self._places}

    def _product(self, x: ProductSum, y: ProductSum) -> ProductSum:
        return multiply_sums(x, y, self._split)

    def _kept(self, parts: Field) -> Field:
        return {
            place: kept for place, part in parts.items() if part and (kept := self._counted(part))
        }

    def _counted(self, function: ProductSum) -> ProductSum:
        self._terms_held += len(function)
        require(self._terms_held, "Differentiating this equation")
        return without_zeros(function)

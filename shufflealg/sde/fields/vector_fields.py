"""The vector fields of an equation, composed as differential operators."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeVar

from sympy import Dummy, Expr, ImmutableMatrix, S, Symbol, eye

from ...algebra.scalars.coefficients import Scalar, to_scalar, to_sympy, total
from ...algebra.scalars.decisions import decide_zero
from ...kernel.words.letters import Letters
from ...kernel.words.vectors import add_into, without_zeros
from ...runtime.errors import InvalidValueError
from ...runtime.size_limits import require
from ...schemes.series.basis import Basis, Index, noise_covariance
from ...stochastic.alphabets import Alphabet
from ...stochastic.facts import Fact
from ..inputs import Rows, as_decimal, as_decimals, linear_columns
from .discontinuities import derivative
from .product_sums import (
    ProductSum,
    join_products,
    multiply_sums,
    split_products,
    without_null_impulses,
)

# A vector field has a component for each of the state's, and then one for time.
Field = list[ProductSum]
Operator = TypeVar("Operator", bound=Any)


class VectorFields:
    """V_0, ..., V_d in the calculus of the setting. V_0 also differentiates in time.

    The variables are real stand-ins for the state and, last, for time: a plain Symbol is complex,
    and Abs of it has no derivative.
    """

    def __init__(
        self,
        state: Sequence[Symbol],
        time: Symbol | None,
        columns: ImmutableMatrix,
        is_ito: bool,
        setting: Alphabet | None = None,
    ) -> None:
        self.setting = Alphabet(columns.cols - 1) if setting is None else setting
        self.size, self.noises = len(state), self.setting.noises
        self.symbols = (*state, Dummy("s") if time is None else time)
        self.variables = tuple(x if x.is_real else Dummy(x.name, real=True) for x in self.symbols)
        self.is_autonomous, self.is_ito, self._given = time is None, is_ito, columns
        self._partials: dict[tuple[Symbol, Expr], ProductSum] = {}
        self._derivatives: dict[tuple[int, Expr], ProductSum] = {}
        self._fields: dict[tuple[int, bool], Field] = {}
        self._differentials: dict[tuple[Index, bool], Field] = {}
        self._images: dict[Letters, list[ProductSum]] = {}

    @cached_property
    def columns(self) -> ImmutableMatrix:
        """The drift and then the diffusion, as they were written."""
        return self._given.xreplace(dict(zip(self.symbols, self.variables, strict=True)))

    def in_symbols(self, expr: Expr) -> Expr:
        return expr.xreplace(dict(zip(self.variables, self.symbols, strict=True)))

    @cached_property
    def covariance(self) -> ImmutableMatrix | None:
        """That of the noises at time 1, or None unless they are given as Brownian motions."""
        if self.setting.is_ito:
            return None
        return ImmutableMatrix(self.setting.options.get("covariance", eye(self.noises)))

    @cached_property
    def noise_pairs(self) -> dict[tuple[int, int], Expr]:
        """The entries of the covariance that are not zero, by the letters of the two noises."""
        return {(a, b): to_sympy(value) for (a, b), value in noise_covariance(self.setting).items()}

    def require_brownian(self, work: str) -> None:
        if Fact.BROWNIAN not in self.setting.facts:
            raise InvalidValueError(
                f"{work} needs Brownian noise, and this equation has jumps. Use step and "
                "local_error, which are exact for it."
            )

    def alphabet_with(self, drift: bool) -> Alphabet:
        return self.setting.replace(drift=drift)

    @cached_property
    def alphabet(self) -> Alphabet:
        is_zero = self.is_autonomous and all(map(decide_zero, self._drift_entries()))
        return self.alphabet_with(not is_zero)

    def _drift_entries(self) -> Iterator["Scalar | Expr"]:
        """One at a time, as the first that is not zero ends the search."""
        if (matrices := self.given_matrices) is None:
            yield from map(join_products, self.image((0,)))
            return
        places, pairs = range(len(matrices[0])), {}
        if self.is_ito != self.setting.is_ito:
            pairs = self.noise_pairs
        for i in places:
            for j in places:
                products = (
                    to_scalar(value) * _exact(matrices[a][i][k]) * _exact(matrices[b][k][j])
                    for (a, b), value in pairs.items()
                    for k in places
                    if matrices[a][i][k] != 0
                )
                yield 2 * _exact(matrices[0][i][j]) - total(products)

    def image(self, word: Letters) -> list[ProductSum]:
        """V_w y, by component. The last letter acts first. The result must not be changed."""
        if word not in self._images:
            if not word:
                parts: list[ProductSum] = [{y: 1} for y in self.variables[:-1]]
            elif len(word) == 1:
                parts = self.field(word[0], self.setting.is_ito)[:-1]
            else:
                parts = [self._apply(word[0], part) for part in self.image(word[1:])]
            self._images[word] = parts
        return self._images[word]

    def function_of(self, basis: Basis, index: Index) -> list[ProductSum]:
        """V_w y for a word, or the elementary differential of a tree."""
        return self._differential(index, basis.is_ito)[:-1] if basis.on_trees else self.image(index)

    def _differential(self, tree: Index, ito: bool) -> Field:
        if (tree, ito) not in self._differentials:
            directions = [self._differential(child, ito) for child in tree[1]]
            parts = self.field(tree[0], ito)
            self._differentials[tree, ito] = [self._derivative(x, directions) for x in parts]
        return self._differentials[tree, ito]

    def field(self, letter: int, ito: bool) -> Field:
        """A noise's field, or the drift in the calculus that is asked for."""
        key = letter, ito and letter == 0
        if key not in self._fields:
            parts = [split_products(entry) for entry in self.columns[:, letter]]
            if letter == 0 and ito != self.is_ito:
                share = Fraction(1 if ito else -1, 2)
                for pair, value in self.noise_pairs.items():
                    for part, correction in zip(parts, self.image(pair), strict=True):
                        add_into(part, multiply_sums(split_products(value), correction), share)
            self._fields[key] = [*map(without_zeros, parts), {} if letter else {S.One: 1}]
        return self._fields[key]

    def _derivative(self, function: ProductSum, directions: Sequence[Field]) -> ProductSum:
        """The k-th derivative of the function, applied to k directions."""
        if not directions or not function:
            return function
        found: ProductSum = {}
        for variable, direction in zip(self.variables, directions[0], strict=True):
            slope: ProductSum = {}
            for product, number in function.items() if direction else ():
                add_into(slope, self._partial(variable, product), number)
            inner = self._derivative(without_zeros(slope), directions[1:])
            add_into(found, multiply_sums(direction, inner))
        return without_null_impulses(found)

    def _apply(self, letter: int, function: ProductSum) -> ProductSum:
        found: ProductSum = {}
        for product, number in function.items():
            if (letter, product) not in self._derivatives:
                require(len(self._derivatives) * 100, "Differentiating this equation")
                direction = self.field(letter, self.setting.is_ito)
                self._derivatives[letter, product] = self._derivative({product: 1}, [direction])
            add_into(found, self._derivatives[letter, product], number)
        return without_zeros(found)

    def _partial(self, variable: Symbol, product: Expr) -> ProductSum:
        if (variable, product) not in self._partials:
            self._partials[variable, product] = split_products(derivative(product, variable))
        return self._partials[variable, product]

    @cached_property
    def given_matrices(self) -> list[Rows] | None:
        """A_0, ..., A_d in the calculus given, or None unless they are linear and autonomous.

        Constant terms go in one more column, which acts on a last component that stays 1.
        """
        if not self.is_autonomous:
            return None
        places = {y: place for place, y in enumerate(self.variables[:-1])}
        entries: dict[tuple[int, int, int], Expr] = {}
        for (row, letter), entry in self.columns.todok().items():
            own = [y for y in entry.free_symbols if y in places] or [self.variables[0]]
            polynomial = entry.as_poly(*own)
            if polynomial is None or polynomial.total_degree() > 1:
                return None
            for powers, value in polynomial.as_dict().items():
                column = places[own[powers.index(1)]] if any(powers) else self.size
                entries[letter, row, column] = value
        size = range(self.size + any(column == self.size for _, _, column in entries))
        return [
            tuple(tuple(entries.get((letter, i, j), 0) for j in size) for i in size)
            for letter in range(self.noises + 1)
        ]


class NumericFields(VectorFields):
    """Fields from matrices of numbers. SymPy sees their entries only if it has to."""

    def __init__(
        self, state: Sequence[Symbol], matrices: list[Rows], is_ito: bool, setting: Alphabet
    ) -> None:
        super().__init__(state, None, ImmutableMatrix(), is_ito, setting)
        self.given_matrices = self._numbers = matrices

    @cached_property
    def columns(self) -> ImmutableMatrix:
        return as_decimals(linear_columns(self._numbers, self.variables[:-1]))


def _exact(entry: float | Expr) -> Scalar:
    return to_scalar(as_decimal(entry))


def word_products(matrices: Sequence[Operator], unit: Operator) -> Callable[[Letters], Operator]:
    """w -> the matrix of V_w, which is A_(a_n) ... A_(a_1): the reverse of the word's order."""
    known: dict[Letters, Operator] = {(): unit}

    def product(word: Letters) -> Operator:
        if word not in known:
            known[word] = matrices[word[-1]] @ product(word[:-1])
        return known[word]

    return product

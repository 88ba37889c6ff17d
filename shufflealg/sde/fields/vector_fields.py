"""The vector fields of an equation: its variables, its noise, and its derivatives."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import product

from sympy import Dummy, Expr, ImmutableMatrix, Rational, Symbol

from ...algebra.scalars.coefficients import Scalar, to_scalar, to_sympy, total
from ...algebra.scalars.decisions import decide_zero
from ...kernel.words.letters import Letters
from ...runtime.errors import InvalidValueError
from ...schemes.series.basis import Basis, Index, noise_covariance
from ...stochastic.alphabets import Alphabet
from ...stochastic.calculus import Calculus
from ...stochastic.facts import Fact
from ..inputs import Rows, as_decimal, as_decimals, linear_columns
from .derivatives import Derivatives, Field
from .product_sums import ProductSum, join_products, split_products, whole_product


class VectorFields:
    """V_0, ..., V_d in the calculus of the setting. V_0 also differentiates in time.

    ``calculus`` is that of the columns as they were given. The variables are real stand-ins for the
    state and, last, for time: a plain Symbol is complex, and Abs of it has no derivative.
    """

    def __init__(
        self,
        state: Sequence[Symbol],
        time: Symbol | None,
        columns: ImmutableMatrix,
        calculus: Calculus,
        setting: Alphabet,
    ) -> None:
        self.setting, self.size, self.noises = setting, len(state), setting.noises
        self.symbols = (*state, Dummy("s") if time is None else time)
        self.variables = tuple(x if x.is_real else Dummy(x.name, real=True) for x in self.symbols)
        self.is_autonomous, self.calculus, self._given = time is None, calculus, columns
        #: The basis of the V_w y.
        self.words = Basis(False, setting.calculus)

    @cached_property
    def columns(self) -> ImmutableMatrix:
        """The drift and then the diffusion, as they were written."""
        return self.in_variables(self._given)

    def in_variables(self, expr: Expr) -> Expr:
        return expr.xreplace(dict(zip(self.symbols, self.variables, strict=True)))

    def in_symbols(self, expr: Expr) -> Expr:
        return expr.xreplace(dict(zip(self.variables, self.symbols, strict=True)))

    @cached_property
    def noise_pairs(self) -> dict[tuple[int, int], Expr]:
        """The entries of the covariance that are not zero, by the letters of the two noises."""
        return {(a, b): to_sympy(value) for (a, b), value in noise_covariance(self.setting).items()}

    @cached_property
    def expanded(self) -> Derivatives:
        """The derivatives for exact work, with products of sums multiplied out."""
        pairs = self.noise_pairs
        return Derivatives(self.variables, self.columns, self.calculus, pairs, split_products)

    @cached_property
    def factored(self) -> Derivatives:
        """The derivatives for floats. The covariance is rounded, as it is in a step's means."""
        pairs = {pair: Rational(float(value)) for pair, value in self.noise_pairs.items()}
        return Derivatives(self.variables, self.columns, self.calculus, pairs, whole_product)

    def image(self, word: Letters) -> list[ProductSum]:
        """V_w y, by component. The result must not be changed."""
        return self.function_of(self.words, word)

    def function_of(self, basis: Basis, index: Index) -> list[ProductSum]:
        """V_w y for a word, or the elementary differential of a tree."""
        return _listed(self.expanded.function_of(basis, index), self.size)

    def field(self, letter: int, calculus: Calculus) -> list[ProductSum]:
        """A noise's field or the drift in this calculus, with a last component for time."""
        return _listed(self.expanded.field(letter, calculus), self.size + 1)

    def require_brownian(self, work: str) -> None:
        if Fact.BROWNIAN not in self.setting._facts:
            raise InvalidValueError(
                f"{work} needs Brownian noise, and this equation has jumps. Use step and "
                "local_error, which are exact for it."
            )

    @cached_property
    def alphabet(self) -> Alphabet:
        is_zero = self.is_autonomous and all(map(decide_zero, self._drift_entries()))
        return self.setting._replace(drift=not is_zero)

    def _drift_entries(self) -> Iterator["Scalar | Expr"]:
        """One at a time, as the first that is not zero ends the search."""
        if (matrices := self.given_matrices) is None:
            yield from map(join_products, self.image((0,)))
            return
        places, shift = range(len(matrices[0])), self.calculus.drift_shift(self.setting.calculus)
        for i, j in product(places, places):
            products = (
                to_scalar(value) * _exact(matrices[a][i][k]) * _exact(matrices[b][k][j])
                for (a, b), value in (self.noise_pairs.items() if shift else ())
                for k in places
                if matrices[a][i][k] != 0
            )
            yield _exact(matrices[0][i][j]) + shift * total(products)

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
        self,
        state: Sequence[Symbol],
        matrices: list[Rows],
        calculus: Calculus,
        setting: Alphabet,
    ) -> None:
        super().__init__(state, None, ImmutableMatrix(), calculus, setting)
        self.given_matrices = self._numbers = matrices

    @cached_property
    def columns(self) -> ImmutableMatrix:
        return as_decimals(linear_columns(self._numbers, self.variables[:-1]))


def _listed(field: Field, size: int) -> list[ProductSum]:
    return [field.get(place, {}) for place in range(size)]


def _exact(entry: float | Expr) -> Scalar:
    return to_scalar(as_decimal(entry))

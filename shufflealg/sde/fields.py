"""The vector fields of an equation, composed as differential operators."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

from sympy import Add, Dummy, Expr, ImmutableMatrix, S, Symbol, zeros

from ..algebra.coefficients import to_scalar, to_sympy
from ..algebra.decisions import decide_zero
from ..kernel.letters import Letters
from ..kernel.vectors import add_into, without_zeros
from ..runtime.size_limits import require
from ..stochastic.spaces import Alphabet

# A function of the state as {product of factors: rational}. High derivatives share a few products,
# so each is differentiated once and the rest is arithmetic on dicts.
Terms = dict[Expr, Any]


def split_terms(expr: Expr) -> Terms:
    """Multiply out products of sums. Powers of sums stay whole, as expanding them costs digits."""
    total: Terms = {}
    if expr.is_Add:
        for term in expr.args:
            add_into(total, split_terms(term))
    elif expr.is_Mul and any(factor.is_Add for factor in expr.args):
        total = {S.One: 1}
        for factor in expr.args:
            total = _multiply(total, split_terms(factor))
    else:
        number, rest = expr.as_coeff_Mul(rational=True)
        total = {rest: to_scalar(number)}
    return without_zeros(total)


def join_terms(terms: Terms) -> Expr:
    return Add(*(to_sympy(number) * product for product, number in terms.items()))


def _multiply(x: Terms, y: Terms) -> Terms:
    require(len(x) * len(y), "Differentiating this equation")
    total: Terms = {}
    for first, a in x.items():
        for second, b in y.items():
            add_into(total, split_terms(first * second), a * b)
    return total


class VectorFields:
    """V_0, ..., V_d in Stratonovich form. V_0 also differentiates in time.

    The variables are real stand-ins for the state and, last, for time: a plain Symbol is complex,
    and Abs of it has no derivative.
    """

    def __init__(
        self, state: Sequence[Symbol], time: Symbol | None, columns: ImmutableMatrix, is_ito: bool
    ) -> None:
        self.size, self.noises = len(state), columns.cols - 1
        self.symbols = (*state, Dummy("s") if time is None else time)
        self.variables = tuple(x if x.is_real else Dummy(x.name, real=True) for x in self.symbols)
        self.is_autonomous, self.is_ito = time is None, is_ito
        #: The drift and then the diffusion, in the calculus in which they were given.
        self.columns = columns.xreplace(dict(zip(self.symbols, self.variables, strict=True)))
        self._derivatives: dict[tuple[int, Expr], Terms] = {}
        self._images: dict[Letters, list[Terms]] = {}

    def in_symbols(self, expr: Any) -> Any:
        return expr.xreplace(dict(zip(self.variables, self.symbols, strict=True)))

    @cached_property
    def alphabet(self) -> Alphabet:
        drift = self.matrices[0] if self.matrices else map(join_terms, self.image((0,)))
        has_drift = not all(map(decide_zero, drift))
        return Alphabet(self.noises, drift=has_drift or not self.is_autonomous)

    def image(self, word: Letters) -> list[Terms]:
        """V_w y, by component. The last letter acts first. The result must not be changed."""
        if word not in self._images:
            if not word:
                parts = [{y: 1} for y in self.variables[:-1]]
            elif len(word) == 1:
                parts = self._field(word[0])
            else:
                parts = [self._apply(word[0], part) for part in self.image(word[1:])]
            self._images[word] = parts
        return self._images[word]

    def _field(self, letter: int) -> list[Terms]:
        parts = [split_terms(entry) for entry in self.columns[:, letter]]
        if letter == 0 and self.is_ito:
            for noise in range(1, self.noises + 1):
                for part, correction in zip(parts, self.image((noise, noise)), strict=True):
                    add_into(part, correction, Fraction(-1, 2))
        return [without_zeros(part) for part in parts]

    def _apply(self, letter: int, function: Terms) -> Terms:
        total: Terms = {}
        for product, number in function.items():
            add_into(total, self._derivative(letter, product), number)
        return without_zeros(total)

    def _derivative(self, letter: int, product: Expr) -> Terms:
        if (letter, product) not in self._derivatives:
            require(len(self._derivatives) * 100, "Differentiating this equation")
            directions = [*self.image((letter,)), {S.One: 1} if letter == 0 else {}]
            total: Terms = {}
            for variable, direction in zip(self.variables, directions, strict=True):
                if direction and variable in product.free_symbols:
                    add_into(total, _multiply(direction, split_terms(product.diff(variable))))
            self._derivatives[letter, product] = without_zeros(total)
        return self._derivatives[letter, product]

    @cached_property
    def matrices(self) -> list[ImmutableMatrix] | None:
        """The Stratonovich A_0, ..., A_d, or None unless the equation is linear and autonomous.

        Constant terms go in one more column, which acts on a last component that stays 1.
        """
        state = self.variables[:-1]
        polynomials = [entry.as_poly(*state) for entry in self.columns]
        if not self.is_autonomous or any(p is None or p.total_degree() > 1 for p in polynomials):
            return None
        # Keyed by the place of a variable; the constant term comes after the last.
        rows = [{(*m, 1).index(1): c for m, c in p.as_dict().items()} for p in polynomials]
        size = self.size + any(self.size in row for row in rows)
        matrices = [zeros(size) for _ in range(self.noises + 1)]
        for place, entries in enumerate(rows):
            row, letter = divmod(place, self.noises + 1)
            for column, value in entries.items():
                matrices[letter][row, column] = value
        if self.is_ito:
            for matrix in matrices[1:]:
                matrices[0] -= matrix * matrix / 2
        return [ImmutableMatrix(matrix) for matrix in matrices]


def word_products(matrices: Sequence[Any], unit: Any) -> Callable[[Letters], Any]:
    """w -> the matrix of V_w, which is A_(a_n) ... A_(a_1): the reverse of the word's order."""
    known = {(): unit}

    def product(word: Letters) -> Any:
        if word not in known:
            known[word] = matrices[word[-1]] @ product(word[:-1])
        return known[word]

    return product

"""Coefficients as the kernel sees them: numbers that are always in normal form.

A ``Scalar`` is an int, a Fraction or a ``Coefficient``. ``to_scalar`` and ``to_sympy`` convert at
the two ends of a computation, and Python's operators do the rest. Zero is always the number 0 for
rational functions of Symbols over square roots and I. With other generators a zero can hide, as
in sin(a)**2 + cos(a)**2 - 1, so a verdict asks ``decisions.decide_zero``.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from math import gcd, lcm
from typing import Any, TypeAlias, TypeVar

from sympy import Add, Expr, Integer, KroneckerDelta, Mul, Pow, Rational, Symbol, radsimp

from ...kernel.words.vectors import as_integers, common_denominator, distinct, ratio, without_zeros
from ...printing.sympy_internals import as_rational
from ...runtime.caches import bounded_cache
from ...runtime.errors import InvalidValueError
from ...runtime.size_limits import number_cost
from . import polynomials
from .exact import Held, as_scalar, t, with_positive_t
from .polynomials import Monomial, Polynomial, generator_for, monomial_of

Key = TypeVar("Key", bound=Hashable)
Scalar: TypeAlias = "int | Fraction | Coefficient"
# Irreducible polynomials, with their powers.
_Factors = Mapping["Coefficient", int]


class Coefficient:
    """``top / (divisor * below)`` in lowest terms, and not a rational number."""

    __slots__ = ("_expr", "_hash", "below", "divisor", "top")

    def __init__(self, top: Polynomial, divisor: int, below: _Factors) -> None:
        self.top, self.divisor, self.below = top, divisor, below
        self._expr: Expr | None = None
        self._hash: int | None = None

    def __add__(self, other: "Scalar | Expr") -> Scalar:
        other = to_scalar(other)
        if not other:
            return self
        if not isinstance(other, Coefficient):
            other = Coefficient({(): other.numerator}, other.denominator, {})
        divisor = lcm(self.divisor, other.divisor)
        a, b = divisor // self.divisor, divisor // other.divisor
        if self.below == other.below:
            top = polynomials.combination(self.top, a, other.top, b)
            return _cancelled(top, divisor, self.below, self.below)
        below = {f: max(self.below.get(f, 0), n) for f, n in other.below.items()}
        below = {**self.below, **below}
        top = polynomials.combination(self._over(below), a, other._over(below), b)
        return _reduced(top, divisor, below, below)

    __radd__ = __add__

    def __mul__(self, other: "Scalar | Expr") -> Scalar:
        other = to_scalar(other)
        if not isinstance(other, Coefficient):
            if other == 1:
                return self
            factor = other.numerator
            top = {monomial: factor * n for monomial, n in self.top.items()} if factor else {}
            return _cancelled(top, self.divisor * other.denominator, self.below, ())
        top, divisor = polynomials.product(self.top, other.top), self.divisor * other.divisor
        if not (self.below or other.below):
            return _reduced(top, divisor, self.below, ())
        below = {**self.below, **{f: self.below.get(f, 0) + n for f, n in other.below.items()}}
        # A factor that both have divides neither numerator.
        return _reduced(top, divisor, below, self.below.keys() ^ other.below.keys())

    __rmul__ = __mul__

    def __neg__(self) -> Scalar:
        return self * -1

    def __sub__(self, other: "Scalar | Expr") -> Scalar:
        return self + -to_scalar(other)

    def __rsub__(self, other: "Scalar | Expr") -> Scalar:
        return -self + other

    def __truediv__(self, other: "Scalar | Expr") -> Scalar:
        return divide(self, to_scalar(other))

    def __rtruediv__(self, other: "Scalar | Expr") -> Scalar:
        return _inverse(self) * other

    def __pow__(self, exponent: int) -> Scalar:
        if exponent < 0:
            return _inverse(self) ** -exponent
        if exponent < 2:
            return self if exponent else 1
        below = {factor: power * exponent for factor, power in self.below.items()}
        return _reduced(polynomials.power(self.top, exponent), self.divisor**exponent, below, ())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Coefficient):
            return isinstance(other, Expr) and bool(to_sympy(self) == other)
        return (self.top, self.divisor, self.below) == (other.top, other.divisor, other.below)

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = hash(frozenset((*self.top.items(), *self.below.items(), self.divisor)))
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        return to_scalar, (to_sympy(self),)

    def __repr__(self) -> str:
        return f"Coefficient({to_sympy(self)})"

    def _over(self, below: _Factors) -> Polynomial:
        """The numerator that goes with a larger denominator."""
        top = self.top
        for factor, power in below.items():
            for _ in range(power - self.below.get(factor, 0)):
                top = polynomials.product(top, factor.top)
        return top


def to_scalar(value: "Scalar | Expr") -> Scalar:
    """An exact SymPy scalar as a ``Scalar``. Values of unknown maps count as scalars."""
    if type(value) is int or isinstance(value, Coefficient):
        return value
    if isinstance(value, Fraction):
        return value.numerator if value.denominator == 1 else value
    return _read(value if isinstance(value, Expr) else as_scalar(value), True)


def to_sympy(value: "Scalar | Expr") -> Expr:
    """An expanded numerator over a factored denominator."""
    if isinstance(value, Fraction):
        return as_rational(value)
    if not isinstance(value, Coefficient):
        return value if isinstance(value, Expr) else Integer(value)
    if value._expr is None:
        if all(len(factor.top) == 1 for factor in value.below):
            value._expr = Add(*_terms(value, _reciprocals(value)))
        else:
            value._expr = Mul(Add(*_terms(value, [])), *_reciprocals(value))
    return value._expr


def summands(value: "Scalar | Expr") -> tuple[Expr, ...]:
    """The terms of a scalar, each over the whole denominator."""
    value = to_scalar(value)
    if isinstance(value, Coefficient):
        return _summands(value)
    return (to_sympy(value),) if value else ()


def expanded(value: "Scalar | Expr") -> Expr:
    return Add(*summands(value))


def divide(top: Scalar, bottom: Scalar) -> Scalar:
    """``top / bottom``, which for two ints would be a float."""
    if isinstance(bottom, Coefficient):
        return top * _inverse(bottom)
    if not bottom:
        raise InvalidValueError(
            "A coefficient is divided by zero. Check for a parameter set to a pole."
        )
    return to_scalar(top * (1 / Fraction(bottom)))


def total(values: Iterable[Scalar]) -> Scalar:
    """``sum(values)`` in time linear in their number."""
    result: Scalar = 0
    by_denominator: dict[frozenset[tuple[Coefficient, int]], list[Coefficient]] = {}
    for value in values:
        if isinstance(value, Coefficient):
            by_denominator.setdefault(frozenset(value.below.items()), []).append(value)
        else:
            result += value
    for group in by_denominator.values():
        divisor, top = lcm(*{value.divisor for value in group}), Polynomial()
        for value in group:
            scale = divisor // value.divisor
            for monomial, number in value.top.items():
                top[monomial] = top.get(monomial, 0) + scale * number
        top = {monomial: number for monomial, number in top.items() if number}
        result += _cancelled(top, divisor, group[0].below, group[0].below)
    return to_scalar(result)


def polynomial_in(
    variables: Sequence[Expr], terms: Mapping[tuple[int, ...], int | Fraction]
) -> Scalar:
    """{exponents: number} in distinct Symbols or KroneckerDeltas, built in one step."""
    generators, divisor = list(map(generator_for, variables)), common_denominator(terms.values())
    top = {
        monomial_of(zip(generators, exponents, strict=True)): number
        for exponents, number in as_integers(terms, divisor).items()
        if number
    }
    return _reduced(top, divisor, {}, ())


def size_of(value: Scalar) -> int:
    """The terms that a scalar holds, as the size limit counts them."""
    if isinstance(value, Coefficient):
        return len(value.top)
    return number_cost(1, value.numerator.bit_length() + value.denominator.bit_length())


def by_monomial(vector: Mapping[Key, Scalar]) -> dict[Scalar, dict[Key, int | Fraction]]:
    """Split a combination into rational ones, each with a monomial as its factor.

    A monomial keeps its denominator, so those of different entries need not be independent.
    """
    if {int, Fraction}.issuperset(map(type, vector.values())):
        return {1: rational} if (rational := without_zeros(vector)) else {}
    layers: dict[Scalar, dict[Key, int | Fraction]] = {}
    pieces = {
        key: [(number, layers.setdefault(part, {})) for part, number in _monomials(value).items()]
        for key, value in distinct(vector).items()
    }
    for item, value in vector.items():
        for number, layer in pieces[id(value)]:
            layer[item] = number
    return layers


def generators_of(value: Scalar) -> set[Expr]:
    """The Symbols, roots and other expressions of which the scalar is a rational function."""
    if not isinstance(value, Coefficient):
        return set()
    own = {generator.expr for monomial in value.top for generator, _ in monomial}
    return own.union(*map(generators_of, value.below))


def symbols_of(value: Scalar) -> set[Symbol]:
    return {symbol for generator in generators_of(value) for symbol in generator.free_symbols}


def substitute(value: Scalar, values: Mapping[Symbol, "Scalar | Expr"]) -> Scalar:
    """Put in all the values at once. A pole is refused."""
    if symbols_of(value).isdisjoint(values):
        return value
    return _substituted(value, tuple(values.items()))


def denominator_of(values: Iterable[Scalar]) -> Scalar:
    """The least polynomial that clears the symbolic denominators of all the values."""
    below: dict[Coefficient, int] = {}
    for value in values:
        if isinstance(value, Coefficient):
            below.update({f: max(below.get(f, 0), n) for f, n in value.below.items()})
    return _product(factor**power for factor, power in below.items())


# Normal form.


def _reduced(
    top: Polynomial, divisor: int, below: _Factors, suspects: Iterable[Coefficient]
) -> Scalar:
    """Apply the relations among generators, such as sqrt(2)**2 = 2, and then cancel."""
    if not [g for monomial in top for g, _ in monomial if g.is_related]:
        return _cancelled(top, divisor, below, suspects)
    kept: Polynomial = {}
    groups: dict[Monomial, tuple[Scalar, Polynomial]] = {}
    for monomial, number in top.items():
        related = tuple(power for power in monomial if power[0].is_related)
        if (factor := _rewritten(related)) is None:
            kept[monomial] = number
        else:
            free = tuple(power for power in monomial if not power[0].is_related)
            groups.setdefault(related, (factor, {}))[1][free] = number
    if not groups:
        return _cancelled(top, divisor, below, suspects)
    numerator = total(
        _cancelled(terms, 1, {}, ()) * factor for factor, terms in [(1, kept), *groups.values()]
    )
    return numerator * _cancelled({(): 1}, divisor, below, ())


@bounded_cache(4096)
def _rewritten(related: Monomial) -> "Scalar | None":
    """What SymPy makes of a product of related generators, or None if it leaves it so."""
    powers = [(generator.expr, n) for generator, n in related]
    if all(n == 1 and isinstance(base, KroneckerDelta) for base, n in powers):
        return None
    product = Mul(*(base**n for base, n in powers))
    unchanged = {base if n == 1 else Pow(base, n, evaluate=False) for base, n in powers}
    return None if set(Mul.make_args(product)) == unchanged else _read(product, False)


def _cancelled(
    top: Polynomial, divisor: int, below: _Factors, suspects: Iterable[Coefficient]
) -> Scalar:
    if not top:
        return 0
    for factor in suspects:
        power = below[factor]
        while power and (quotient := polynomials.quotient(top, factor.top)) is not None:
            top, power = quotient, power - 1
        if power != below[factor]:
            below = {f: n for f, n in {**below, factor: power}.items() if n}
    if not below and len(top) == 1 and () in top:
        return ratio(top[()], divisor)
    if divisor > 1 and (common := gcd(divisor, *top.values())) > 1:
        top, divisor = {m: number // common for m, number in top.items()}, divisor // common
    return Coefficient(top, divisor, below)


@bounded_cache(4096)
def _inverse(value: Coefficient) -> Scalar:
    number, factors = polynomials.factored(value.top)
    inverse = denominator_of([value]) * ratio(value.divisor, number)
    for polynomial, power in factors:
        inverse *= _factor_inverse(Coefficient(polynomial, 1, {})) ** power
    return to_scalar(inverse)


def _factor_inverse(factor: Coefficient) -> Scalar:
    """Roots leave a denominator only if it is a number or a root: conjugates would add poles."""
    expr = to_sympy(factor)
    is_related = any(generator.is_related for generator in polynomials.degrees(factor.top))
    if is_related and (len(factor.top) == 1 or expr.is_number):
        inverse = 1 / expr if len(factor.top) == 1 else radsimp(1 / expr)
        if not any(p.exp.is_Integer and p.exp < 0 for p in inverse.atoms(Pow) - expr.atoms(Pow)):
            return _read(inverse, False)
    return Coefficient({(): 1}, 1, {factor: 1})


# From and to SymPy.


@bounded_cache(20_000)
def _read(expr: Expr, expands: bool) -> Scalar:
    if expr.is_Rational:
        return ratio(int(expr.p), int(expr.q))
    if expr.is_Add:
        return total(_read(term, expands) for term in expr.args)
    if expr.is_Mul:
        return _product(_read(factor, expands) for factor in expr.args)
    if expr.is_Pow and expr.exp.is_Integer:
        return _power(_read(expr.base, expands), int(expr.exp))
    if expands and not (expr.is_Symbol or isinstance(expr, Held)):
        as_scalar(expr)
        if (simpler := with_positive_t(expr, Expr.expand)) != expr:
            return _read(simpler, False)
    elif not expr.is_commutative:
        as_scalar(expr)
    if expr.is_Pow and expr.exp.is_Rational and (whole := expr.exp.p // expr.exp.q):
        return _power(_read(expr.base, False), whole) * _read(expr.base ** (expr.exp % 1), False)
    return Coefficient({((generator_for(expr), 1),): 1}, 1, {})


def _power(base: Scalar, exponent: int) -> Scalar:
    return base**exponent if exponent >= 0 else divide(1, base) ** -exponent


def _product(values: Iterable[Scalar]) -> Scalar:
    product: Scalar = 1
    for value in values:
        product *= value
    return to_scalar(product)


@bounded_cache(4096)
def _substituted(value: Scalar, values: tuple[tuple[Symbol, "Scalar | Expr"], ...]) -> Scalar:
    exact = {symbol: to_sympy(number) for symbol, number in values}
    if all(generator.is_Symbol for generator in generators_of(value)):
        return to_scalar(to_sympy(value).xreplace(exact))
    return to_scalar(to_sympy(value).subs(exact, simultaneous=True))


def _monomials(value: Scalar) -> dict[Scalar, int | Fraction]:
    value = to_scalar(value)
    if not isinstance(value, Coefficient):
        return {1: value} if value else {}
    return {
        _cancelled({monomial: 1}, 1, value.below, value.below): ratio(number, value.divisor)
        for monomial, number in value.top.items()
    }


@bounded_cache(20_000)
def _summands(value: Coefficient) -> tuple[Expr, ...]:
    return tuple(Add.make_args(Add(*_terms(value, _reciprocals(value)))))


def _terms(value: Coefficient, factors: list[Expr]) -> list[Expr]:
    terms = []
    for monomial, number in value.top.items():
        # SymPy takes far longer over a factor 1 or an exponent 1 than over their absence.
        powers = [g.expr if n == 1 else g.expr**n for g, n in monomial]
        numbers = [] if number == value.divisor else [Rational(number, value.divisor)]
        terms.append(Mul(*numbers, *powers, *factors))
    return terms


def _reciprocals(value: Coefficient) -> list[Expr]:
    return [Pow(to_sympy(factor), -power) for factor, power in value.below.items()]


#: The step length t.
T = to_scalar(t)

"""Coefficients as the kernel sees them: numbers that are always in normal form.

A ``Scalar`` is an int, a Fraction or a ``Coefficient``. ``to_scalar`` and ``to_sympy`` convert at
the two ends of a computation, and Python's operators do the rest. Zero is always the number 0 for
rational functions of Symbols over square roots and I. With other generators a zero can hide, as
in sin(a)**2 + cos(a)**2 - 1, so a verdict asks ``decisions.decide_zero``.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from math import comb
from typing import Any, TypeAlias, TypeVar

from sympy import (
    QQ,
    Add,
    Expr,
    Integer,
    KroneckerDelta,
    Mul,
    Pow,
    Rational,
    Symbol,
    default_sort_key,
    radsimp,
)
from sympy.polys.rings import PolyElement

from ...kernel.words.vectors import distinct, ratio, without_zeros
from ...runtime.caches import bounded_cache
from ...runtime.errors import InvalidValueError
from ...runtime.size_limits import require
from ...runtime.work import spend
from .exact import Held, as_scalar, t, with_positive_t
from .generator_rings import Exponents, GeneratorRing, Powers, common_ring, joined, ring_of

Key = TypeVar("Key", bound=Hashable)
Scalar: TypeAlias = "int | Fraction | Coefficient"
# Irreducible polynomials, with their powers.
_Factors = Mapping["Coefficient", int]


class Coefficient:
    """A polynomial over a factored denominator, in lowest terms, and not a rational number."""

    __slots__ = ("_expr", "_key", "below", "ring", "top")

    def __init__(self, ring: GeneratorRing, top: PolyElement, below: _Factors) -> None:
        self.ring, self.top, self.below = ring, top, below
        self._expr: Expr | None = None
        self._key: frozenset[object] | None = None

    def __add__(self, other: "Scalar | Expr") -> Scalar:
        other = to_scalar(other)
        if not other:
            return self
        if not isinstance(other, Coefficient):
            rest = _multiplied_out(self.ring, self.below).mul_ground(_ground(other))
            return _reduced(self.ring, self.top + rest, self.below, self.below)
        ring = self.ring if other.ring is self.ring else joined(self.ring, other.ring)
        spend(ring.cost(len(other.top), self.top))
        if self.below == other.below:
            top = self._top_in(ring) + other._top_in(ring)
            return _cancelled(ring, top, self.below, self.below)
        below = {f: max(self.below.get(f, 0), n) for f, n in other.below.items()}
        below = {**self.below, **below}
        return _reduced(ring, self._over(ring, below) + other._over(ring, below), below, below)

    __radd__ = __add__

    def __mul__(self, other: "Scalar | Expr") -> Scalar:
        other = to_scalar(other)
        if not isinstance(other, Coefficient):
            if other == 1:
                return self
            spend(self.ring.cost(len(self.top), self.top))
            return _cancelled(self.ring, self.top.mul_ground(_ground(other)), self.below, ())
        ring = self.ring if other.ring is self.ring else joined(self.ring, other.ring)
        if (size := len(self.top) * len(other.top)) > 1000:
            require(size // 8, "This product of coefficients")
        spend(ring.cost(size, self.top))
        below = {**self.below, **{f: self.below.get(f, 0) + n for f, n in other.below.items()}}
        # A factor that both have divides neither numerator.
        suspects = self.below.keys() ^ other.below.keys()
        return _reduced(ring, self._top_in(ring) * other._top_in(ring), below, suspects)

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
        if len(self.top) > 1:
            products = comb(len(self.top) + exponent - 1, exponent)
            dense = 1
            for degree in self.top.degrees():
                dense *= degree * exponent + 1
            require(min(products, dense) * (1 + exponent // 8), "This power of a coefficient")
        below = {factor: power * exponent for factor, power in self.below.items()}
        return _reduced(self.ring, self.top**exponent, below, ())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Coefficient):
            return isinstance(other, Expr) and bool(to_sympy(self) == other)
        if self.ring is other.ring:
            return self.below == other.below and bool(self.top == other.top)
        return self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __reduce__(self) -> tuple[Any, ...]:
        return to_scalar, (to_sympy(self),)

    def __repr__(self) -> str:
        return f"Coefficient({to_sympy(self)})"

    def _identity(self) -> frozenset[object]:
        if self._key is None:
            terms = ((frozenset(self.ring.powers(m)), c) for m, c in self.top.items())
            self._key = frozenset((*terms, *self.below.items()))
        return self._key

    def _top_in(self, ring: GeneratorRing) -> PolyElement:
        return ring.taken_from(self.ring, self.top)

    def _over(self, ring: GeneratorRing, below: _Factors) -> PolyElement:
        """The numerator that goes with a larger denominator."""
        missing = {f: n - self.below.get(f, 0) for f, n in below.items()}
        return self._top_in(ring) * _multiplied_out(ring, missing)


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
        return Rational(value.numerator, value.denominator)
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
        ring = common_ring(dict.fromkeys(value.ring for value in group))
        require(sum(len(value.top) for value in group) * ring.polys.ngens // 32, "This coefficient")
        top: dict[Exponents, Any] = {}
        for value in group:
            for monomial, number in value._top_in(ring).items():
                top[monomial] = top[monomial] + number if monomial in top else number
        polynomial = ring.polys.zero.new({m: c for m, c in top.items() if c})
        result += _cancelled(ring, polynomial, group[0].below, group[0].below)
    return to_scalar(result)


def polynomial_in(generators: Sequence[Expr], terms: Mapping[Exponents, int | Fraction]) -> Scalar:
    """{exponents: number} in distinct Symbols or KroneckerDeltas, built in one step."""
    ring = ring_of(tuple(generators))
    padding = (0,) * (ring.polys.ngens - len(generators))
    top = ring.polys.zero.new({m + padding: _ground(c) for m, c in terms.items() if c})
    return _reduced(ring, top, {}, ())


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
    own = {generator for generator, _ in value.ring.powers(value.top.degrees())}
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
    ring: GeneratorRing, top: PolyElement, below: _Factors, suspects: Iterable[Coefficient]
) -> Scalar:
    """Apply the relations among generators, such as sqrt(2)**2 = 2, and then cancel."""
    if not ring.related:
        return _cancelled(ring, top, below, suspects)
    kept: dict[Exponents, Any] = {}
    groups: dict[Powers, tuple[Scalar, dict[Exponents, Any]]] = {}
    for monomial, number in top.items():
        powers = tuple((ring.generators[i], monomial[i]) for i in ring.related if monomial[i])
        if (factor := _rewritten(powers)) is None:
            kept[monomial] = number
        else:
            free = tuple(0 if i in ring.related else n for i, n in enumerate(monomial))
            groups.setdefault(powers, (factor, {}))[1][free] = number
    if not groups:
        return _cancelled(ring, top, below, suspects)
    numerator = total(
        _cancelled(ring, top.new(terms), {}, ()) * factor
        for factor, terms in [(1, kept), *groups.values()]
    )
    return numerator * _cancelled(ring, ring.polys.one, below, ())


@bounded_cache(4096)
def _rewritten(powers: Powers) -> "Scalar | None":
    """What SymPy makes of a product of related generators, or None if it leaves it so."""
    if all(power == 1 and isinstance(generator, KroneckerDelta) for generator, power in powers):
        return None
    product = Mul(*(generator**power for generator, power in powers))
    unchanged = {g if n == 1 else Pow(g, n, evaluate=False) for g, n in powers}
    return None if set(Mul.make_args(product)) == unchanged else _read(product, False)


def _cancelled(
    ring: GeneratorRing, top: PolyElement, below: _Factors, suspects: Iterable[Coefficient]
) -> Scalar:
    if not top:
        return 0
    for factor in suspects:
        divisor, power = factor._top_in(ring), below[factor]
        while power and (quotient := _quotient(top, divisor)) is not None:
            top, power = quotient, power - 1
        if power != below[factor]:
            below = {f: n for f, n in {**below, factor: power}.items() if n}
    if not below and len(top) == 1 and not any(next(iter(top))):
        return _number(top.LC)
    return Coefficient(ring, top, below)


def _quotient(top: PolyElement, divisor: PolyElement) -> PolyElement | None:
    if len(divisor) == 1:
        place = divisor.LM.index(1)
        return top.quo_term(divisor.LT) if all(monomial[place] for monomial in top) else None
    # The least and the greatest monomial of a multiple are multiples of those of the divisor.
    for end in (min, max):
        if len(top) == 1 or top.ring.monomial_div(end(top), end(divisor)) is None:
            return None
    quotient, rest = top.div(divisor)
    return None if rest else quotient


def _multiplied_out(ring: GeneratorRing, factors: _Factors) -> PolyElement:
    product = ring.polys.one
    for factor, power in factors.items():
        if power:
            product *= factor._top_in(ring) ** power
    return product


@bounded_cache(4096)
def _inverse(value: Coefficient) -> Scalar:
    # In a ring with sorted generators the factors do not depend on how the value arose.
    used = [generator for generator, _ in value.ring.powers(value.top.degrees())]
    inverse = denominator_of([value])
    if not used:
        return divide(inverse, _number(value.top.LC))
    ring = ring_of(tuple(sorted(used, key=default_sort_key)))
    number, factors = value._top_in(ring).factor_list()
    for polynomial, power in factors:
        inverse *= _factor_inverse(Coefficient(ring, polynomial, {})) ** power
    return divide(inverse, _number(number))


def _factor_inverse(factor: Coefficient) -> Scalar:
    """Roots leave a denominator only if it is a number or a root: conjugates would add poles."""
    expr = to_sympy(factor)
    if factor.ring.related and (len(factor.top) == 1 or expr.is_number):
        inverse = 1 / expr if len(factor.top) == 1 else radsimp(1 / expr)
        if not any(p.exp.is_Integer and p.exp < 0 for p in inverse.atoms(Pow) - expr.atoms(Pow)):
            return _read(inverse, False)
    return Coefficient(factor.ring, factor.ring.polys.one, {factor: 1})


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
    ring = ring_of((expr,))
    return Coefficient(ring, ring.polys.gens[0], {})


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
    ring, below = value.ring, value.below
    return {
        _cancelled(ring, value.top.new({monomial: QQ.one}), below, below): _number(number)
        for monomial, number in value.top.items()
    }


@bounded_cache(20_000)
def _summands(value: Coefficient) -> tuple[Expr, ...]:
    return tuple(Add.make_args(Add(*_terms(value, _reciprocals(value)))))


def _terms(value: Coefficient, factors: list[Expr]) -> list[Expr]:
    return [
        Mul(QQ.to_sympy(number), *(g**n for g, n in value.ring.powers(monomial)), *factors)
        for monomial, number in value.top.items()
    ]


def _reciprocals(value: Coefficient) -> list[Expr]:
    return [Pow(to_sympy(factor), -power) for factor, power in value.below.items()]


def _ground(number: int | Fraction) -> Any:
    return QQ(number.numerator, number.denominator)


def _number(ground: Any) -> int | Fraction:
    return ratio(int(ground.numerator), int(ground.denominator))


#: The step length t.
T = to_scalar(t)

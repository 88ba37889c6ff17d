"""Exact scalars: what counts as one, their normal form, and when they are zero or positive."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from numbers import Rational as PythonRational
from typing import Any

from sympy import (
    QQ,
    Add,
    Basic,
    Expr,
    Float,
    Mul,
    Pow,
    Rational,
    S,
    Symbol,
    SympifyError,
    cancel,
    default_sort_key,
    factor,
    preorder_traversal,
    radsimp,
    simplify,
    sympify,
)
from sympy.polys.fields import FracField

from ..kernel.vectors import Vector
from ..runtime.caches import bounded_cache
from ..runtime.errors import InvalidTypeError, InvalidValueError

#: The length of the time step.
t = Symbol("t")

NOT_FINITE = (S.NaN, S.Infinity, S.NegativeInfinity, S.ComplexInfinity)
_SAMPLES = (Rational(13, 7), Rational(3, 11), Rational(-17, 5), *map(S, (5, 4, 3, 2, 1, -3, -2)))


class NonScalar:
    """Marks words, integrals, maps and whatever else may not be a coefficient."""

    __slots__ = ()


def as_expression(value: object, wanted: str) -> Expr:
    """Numbers and SymPy expressions only: text is never evaluated."""
    if isinstance(value, Expr):
        return value
    if isinstance(value, PythonRational) and not isinstance(value, bool):
        return Rational(int(value.numerator), int(value.denominator))
    try:
        converted = sympify(value, strict=True)
    except SympifyError:
        converted = None
    if not isinstance(converted, Expr):
        raise InvalidTypeError(
            f"Expected {wanted}, but got a {type(value).__name__}: {brief(value)}."
        )
    return converted


def brief(value: object, longest: int = 120) -> str:
    """A description for an error message, which must not print a huge sum."""
    if isinstance(value, Basic):
        for node in preorder_traversal(value):
            if len(node.args) > longest // 4:
                return f"an expression with {len(node.args):,} terms"
    text = str(value) if isinstance(value, Basic) else repr(value)
    return text if len(text) <= longest else text[:longest] + "..."


def holds_non_scalar(expr: Basic) -> bool:
    if isinstance(expr, NonScalar):
        return True
    return not getattr(expr, "is_scalar_valued", False) and any(map(holds_non_scalar, expr.args))


def require_exact(expr: Basic) -> None:
    for node in preorder_traversal(expr):
        if isinstance(node, Float):
            nearest = Fraction(str(node)).limit_denominator(10**6)
            raise InvalidValueError(
                f"{float(node)} is a float, and results here are exact. Python turns 1/2 into a "
                f"float, so write fractions as Rational(1, 2); this one may be "
                f"Rational({nearest.numerator}, {nearest.denominator})."
            )
        if any(node is value for value in NOT_FINITE):
            raise InvalidValueError(
                f"A coefficient is {node}, not a finite number. Check for a division by zero, "
                "such as a parameter set to a pole."
            )


def as_scalar(value: object, role: str = "A coefficient") -> Expr:
    expr = as_expression(value, "an exact scalar, such as 3, Rational(1, 2) or a Symbol")
    if not expr.is_Rational:
        if holds_non_scalar(expr) or expr.is_commutative is not True or expr.is_Matrix:
            raise InvalidTypeError(
                f"{role} must be a commutative scalar, free of words, integrals and maps, but it "
                f"is {brief(expr)}. Use a number or an expression in ordinary Symbols."
            )
        require_exact(expr)
    return expr


def require_plain_t(*items: Any) -> None:
    for item in items:
        for symbol in getattr(item, "free_symbols", ()):
            if symbol != t and isinstance(symbol, Symbol) and symbol.name == "t":
                raise InvalidValueError(
                    'A Symbol named "t" with assumptions is not the t of shufflealg, which is '
                    'the plain Symbol("t"), and the two would never cancel. Use '
                    "`from shufflealg import t`, or give yours another name."
                )


def to_sympy(value: Any) -> Expr:
    if type(value) is Fraction:
        return Rational(value.numerator, value.denominator)
    return value if isinstance(value, Basic) else sympify(value, strict=True)


def normal(value: Any) -> Any:
    """An int or Fraction if rational, else an expanded numerator over a factored denominator."""
    if type(value) is int:
        return value
    if type(value) is Fraction:
        return value.numerator if value.denominator == 1 else value
    if not value.is_Rational:
        value = _normal_expression(value)
        if not value.is_Rational:
            return value
    return int(value.p) if value.q == 1 else Fraction(int(value.p), int(value.q))


def normal_vector(vector: Vector) -> Vector:
    """The same combination with normal coefficients and no zeros."""
    if {int}.issuperset(map(type, vector.values())):
        return {word: value for word, value in vector.items() if value}
    normals = {key: normal(value) for key, value in distinct(vector).items()}
    normals = {key: value for key, value in normals.items() if value != 0}
    return {word: normals[id(value)] for word, value in vector.items() if id(value) in normals}


def distinct(vector: Mapping[Any, Any]) -> dict[int, Any]:
    """The coefficients by identity: long sums share a few, and hashing a Fraction is slow."""
    return {id(value): value for value in vector.values()}


@bounded_cache(20_000)
def _normal_expression(expr: Expr) -> Expr:
    if not has_denominator(expr):
        return expr.expand()
    if _is_rational_function(expr) and expr.free_symbols:
        # A field of fractions is several times faster than cancel.
        quotient = _field(frozenset(expr.free_symbols)).from_expr(expr)
        number, factors = quotient.denom.factor_list()
        below = Mul(*(Pow(part.as_expr(), -power) for part, power in factors))
        return Mul(quotient.numer.quo_ground(number).as_expr(), below)
    numerator, denominator = cancel(expr).as_numer_denom()
    if denominator.is_number and not has_denominator(rationalised := radsimp(1 / denominator)):
        return (numerator * rationalised).expand()
    number, denominator = factor(denominator).as_coeff_Mul()
    return Mul((numerator / number).expand(), Pow(denominator, -1))


@bounded_cache(64)
def _field(symbols: frozenset[Symbol]) -> FracField:
    return FracField(sorted(symbols, key=default_sort_key), QQ)


def _is_rational_function(expr: Expr) -> bool:
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer):
        return all(map(_is_rational_function, expr.args))
    return bool(expr.is_Rational or expr.is_Symbol)


def has_denominator(expr: Expr) -> bool:
    return any(power.base.is_Add and power.exp.is_negative for power in expr.atoms(Pow))


@bounded_cache(20_000)
def monomials(expr: Expr) -> tuple[Expr, ...]:
    """The terms of a normal scalar, each over the whole denominator."""
    if expr.is_Mul:
        for place, part in enumerate(expr.args):
            if part.is_Add:
                rest = Mul(*expr.args[:place], *expr.args[place + 1 :])
                return tuple(piece for term in part.args for piece in monomials(rest * term))
    return tuple(Add.make_args(expr))


def by_monomial(vector: Mapping[Any, Any]) -> dict[Expr, dict[Any, Any]]:
    """Split a combination into rational ones, each with a monomial as its factor.

    The kernel then computes with numbers alone.
    """
    layers: dict[Expr, dict[Any, Any]] = {}
    pieces = {}
    for key, value in distinct(vector).items():
        parts = monomials(value) if isinstance(value, Expr) else ()
        split = [(normal(c), m) for c, m in (part.as_coeff_Mul() for part in parts)]
        pieces[key] = [(c, layers.setdefault(m, {})) for c, m in split or [(value, S.One)]]
    for item, value in vector.items():
        for number, layer in pieces[id(value)]:
            layer[item] = number
    return layers


def decide_zero(value: Any) -> bool | None:
    """Whether a scalar is zero for all values of its symbols; None if that cannot be settled."""
    value = normal(value)
    if not isinstance(value, Expr):
        return bool(value == 0)
    symbols = sorted(value.free_symbols, key=str)
    for shift in range(6):
        point = {s: _sample(s, shift + place * (shift % 3)) for place, s in enumerate(symbols)}
        if _is_clearly_not_zero(value.subs(point, simultaneous=True)):
            return False
    if value.is_zero or simplify(value) == 0 or (not symbols and value.equals(0)):
        return True
    return False if _is_rational_function(value) else None


def allowed_values(symbol: Symbol, numbers: Iterable[Expr]) -> list[Expr]:
    """The numbers that meet the symbol's assumptions."""
    facts = symbol.assumptions0.items()
    return [x for x in numbers if all(getattr(x, f"is_{name}") == value for name, value in facts)]


def _sample(symbol: Symbol, index: int) -> Expr:
    allowed = allowed_values(symbol, _SAMPLES)
    return allowed[index % len(allowed)] if allowed else symbol


def _is_clearly_not_zero(number: Expr) -> bool:
    if number.is_Rational or not number.is_number or number.has(*NOT_FINITE):
        return bool(number.is_Rational and number != 0)
    try:
        return bool(number.evalf(20, strict=True) != 0)
    except (ArithmeticError, ValueError):  # every digit cancelled
        return False


def sign_of(value: Any) -> tuple[int, bool] | None:
    """(±1, strict) if the assumptions, and t > 0, fix the sign wherever the scalar is defined."""
    expr = to_sympy(value).xreplace({t: Symbol("t", positive=True)})
    sign, strict = 1, True
    for part in Mul.make_args(factor(expr)):
        base, exponent = (
            (part.base, part.exp) if part.is_Pow and part.exp.is_Integer else (part, S.One)
        )
        if base.is_nonpositive and exponent.is_odd and not base.is_zero:
            sign = -sign
        elif not (base.is_nonnegative or (base.is_real and exponent.is_even)):
            return None
        strict = strict and bool(base.is_nonzero or exponent.is_negative)
    return sign, strict


def has_real_values(value: Expr) -> bool:
    """Whether the assumptions make the scalar real wherever it is defined."""
    sign = sign_of(value**2)
    return sign is not None and sign[0] > 0

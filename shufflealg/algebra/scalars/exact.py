"""What counts as an exact scalar in the user's input."""

from collections.abc import Callable
from fractions import Fraction
from numbers import Rational as PythonRational
from numbers import Real
from typing import Any

from sympy import (
    Basic,
    Dummy,
    Expr,
    Float,
    Integral,
    Lambda,
    Limit,
    MatrixBase,
    Product,
    Rational,
    S,
    Subs,
    Sum,
    Symbol,
    SympifyError,
    preorder_traversal,
    sympify,
)

from ...runtime.errors import InvalidTypeError, InvalidValueError

#: The length of the time step.
t = Symbol("t")
# Stands in for t while SymPy reasons about it.
POSITIVE_T = Dummy("t", positive=True, dummy_index=1)

NOT_FINITE = (S.NaN, S.Infinity, S.NegativeInfinity, S.ComplexInfinity)
# A float up to this size that is a whole or a half number was meant exactly.
_SMALL = 2**20
_BINDERS = (Integral, Lambda, Product, Subs, Sum)


class NonScalar:
    """Marks words, integrals, maps and whatever else may not be a coefficient."""

    __slots__ = ()


class Held(NonScalar):
    """Marks the value of an unknown map: a sum of words that cannot be listed."""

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


def unrounded(value: Any) -> Any:
    """The value with each float that is a small whole or half number made exact."""
    value = Float(float(value)) if isinstance(value, Real) and not _is_exact(value) else value
    floats = value.atoms(Float) if isinstance(value, Basic | MatrixBase) else ()
    plain = {x: Rational(x) for x in floats if abs(x) <= _SMALL and (2 * Rational(x)).is_Integer}
    return value.xreplace(plain) if plain else value


def _is_exact(number: Real) -> bool:
    return isinstance(number, PythonRational | Basic)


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
    require_finite(expr)
    for node in preorder_traversal(expr):
        if isinstance(node, Float):
            nearest = Fraction(str(node)).limit_denominator(10**6)
            raise InvalidValueError(
                f"{float(node)} is a float, and results here are exact. Python turns 1/2 into a "
                f"float, so write fractions as Rational(1, 2); this one may be "
                f"Rational({nearest.numerator}, {nearest.denominator})."
            )


def require_finite(expr: Basic) -> None:
    """A bound of a sum or an integral may be infinite, and nothing else may."""
    if any(expr is value for value in NOT_FINITE):
        raise InvalidValueError(
            f"A coefficient is {expr}, not a finite number. Check for a division by zero, "
            "such as a parameter set to a pole."
        )
    for part in expr.args[:1] if isinstance(expr, Integral | Product | Sum) else expr.args:
        require_finite(part)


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


def with_positive_t(expr: Expr, rewrite: Callable[[Expr], Expr]) -> Expr:
    """``rewrite(expr)`` with the knowledge that t > 0, which makes sqrt(t**2) equal to t."""
    positive = at_positive_t(expr)
    return rewrite(expr) if positive is expr else rewrite(positive).xreplace({POSITIVE_T: t})


def at_positive_t(expr: Expr) -> Expr:
    """``POSITIVE_T`` in the place of t, unless t is also a bound variable or sits in a map."""
    if not expr.has(t):
        return expr
    for node in preorder_traversal(expr):
        if isinstance(node, NonScalar) or (isinstance(node, _BINDERS) and t in node.variables):
            return expr
        if isinstance(node, Limit) and node.args[1] == t:
            return expr
    return expr.xreplace({t: POSITIVE_T})

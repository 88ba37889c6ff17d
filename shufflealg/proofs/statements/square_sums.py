"""When a weighted sum of squares shows that a form is never negative."""

from collections.abc import Mapping, Sequence
from typing import TypeVar

from sympy import Expr

from ...algebra.scalars.coefficients import (
    Coefficient,
    Scalar,
    denominator_of,
    generators_of,
    to_sympy,
)
from ...algebra.scalars.decisions import is_real, sign_of
from ...algebra.scalars.exact import t
from .assumptions import stated_facts
from .parameters import AllowedValues
from .real_line import is_never_negative

Key = TypeVar("Key")

_SIGNS = {"real", "positive", "negative", "nonnegative", "nonpositive", "nonzero"}


def flaw_in_squares(
    scale: Expr, squares: Sequence[tuple[Scalar, Mapping[Key, Scalar]]], domain: AllowedValues
) -> str | None:
    """Why the scale times the sum of weight · (Σ c x)² may be negative; None if it cannot be."""
    if not is_never_negative(scale, domain.conditions):
        return "its scale may be negative"
    weights = {weight for weight, _ in squares}
    symbolic = {weight for weight in weights if isinstance(weight, Coefficient)}
    if any(weight < 0 for weight in weights if not isinstance(weight, Coefficient)) or not all(
        is_never_negative(to_sympy(weight), domain.conditions) for weight in symbolic
    ):
        return "a weight may be negative"
    coefficients = {c for _, vector in squares for c in vector.values() if type(c) is Coefficient}
    if not all(map(is_real, coefficients)):
        return "a square may not be real"
    # Where a denominator vanishes the squares say nothing, unless that place is a limit of others.
    symbolic |= coefficients
    known = sign_of(denominator_of(symbolic))
    generators = set().union(*map(generators_of, symbolic))
    if not (known and known[1]) and not all(map(_varies_freely, generators)):
        return "a square may be undefined where the statement is defined"
    return None


def _varies_freely(generator: Expr) -> bool:
    if generator.is_Symbol:
        return stated_facts(generator).keys() <= _SIGNS
    base, exponent = generator.as_base_exp()
    return bool(generator.is_number or (base == t and exponent.is_Rational))

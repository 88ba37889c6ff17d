"""The types of users' arguments, and checks of those that count something."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any, Protocol, SupportsIndex, TypeAlias

from sympy import Expr, Integer

from ...runtime.errors import InvalidValueError
from .exact import as_scalar, unrounded


class Expression(Protocol):
    """Any SymPy expression. To mypy ``Expr`` itself is Any, which would let a str through."""

    @property
    def as_coeff_Mul(self) -> Any: ...


#: A whole number, or an expression in Symbols for one.
Grade: TypeAlias = SupportsIndex | Expression
#: An exact scalar.
Exact: TypeAlias = SupportsIndex | Fraction | Expression
#: A word in any spelling, or an expression in words.
Words: TypeAlias = str | Iterable[object] | Exact


def as_grade(value: object, role: str, least: int = 0) -> Expr:
    """A whole number, or an expression in symbols that may be one."""
    grade = as_scalar(unrounded(value), role)
    if (grade.is_number and not grade.is_Integer) or grade.is_integer is False:
        raise InvalidValueError(
            f"{role} is {grade}. It must be a whole number, or a Symbol for one."
        )
    if (grade - least).is_negative:
        raise InvalidValueError(f"{role} is {grade}. It must be at least {least}.")
    return grade


def as_count(value: object, role: str, least: int = 0) -> int:
    """A whole number that is not symbolic."""
    grade = as_grade(value, role, least)
    if not isinstance(grade, Integer):
        raise InvalidValueError(f"{role} is symbolic ({grade}), and a number is needed here.")
    return int(grade)

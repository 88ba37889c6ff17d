"""Checks of the arguments that count something."""

from typing import Any

from sympy import Expr, Integer

from ..runtime.errors import InvalidValueError
from .scalars import as_scalar


def as_grade(value: Any, role: str, least: int = 0) -> Expr:
    """A whole number, or an expression in symbols that may be one."""
    grade = as_scalar(value, role)
    if (grade.is_number and not grade.is_Integer) or grade.is_integer is False:
        raise InvalidValueError(
            f"{role} is {grade}. It must be a whole number, or a Symbol for one."
        )
    if (grade - least).is_negative:
        raise InvalidValueError(f"{role} is {grade}. It must be at least {least}.")
    return grade


def as_count(value: Any, role: str, least: int = 0) -> int:
    """A whole number that is not symbolic."""
    grade = as_grade(value, role, least)
    if not isinstance(grade, Integer):
        raise InvalidValueError(f"{role} is symbolic ({grade}), and a number is needed here.")
    return int(grade)

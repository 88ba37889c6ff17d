"""Derivatives across kinks and jumps."""

import pytest
from sympy import (
    Abs,
    Add,
    Derivative,
    DiracDelta,
    Heaviside,
    Max,
    Ne,
    Piecewise,
    Subs,
    acot,
    atan,
    atan2,
    cos,
    exp,
    floor,
    log,
    pi,
    sign,
    sin,
    sqrt,
    symbols,
)

from shufflealg.sde.fields.discontinuities import derivative_terms

x, y = symbols("x y", real=True)
SMOOTH = 4


def derivative(expr, variable):
    return Add(*derivative_terms(expr, variable))


def derivatives_that_are_functions(expr):
    for count in range(SMOOTH):
        expr = derivative(expr, y)
        if expr.has(DiracDelta, Derivative, Subs):
            return count
    return SMOOTH


@pytest.mark.parametrize(
    ("expr", "count"),
    [
        (Piecewise((1, y > 0), (2, True)), 0),
        (Piecewise((1, (y > 0) & (y <= x)), (0, True)), 0),
        (Piecewise((y, y < 0), (y**2, y < 2), (1, True)), 0),
        (cos(pi * Heaviside(y)), 0),
        (sign(y**2 - 2), 0),
        (y * Heaviside(y**2 - y), 0),
        (floor(y), 0),
        (y / Abs(y), 0),
        (1 + (y - 100) / Abs(y - 100), 0),
        (sin(y) / Abs(sin(y)), 0),
        (Max(y, 0) / y, 0),
        (y / sqrt(y**2 + y**4), 0),
        (atan(1 / y), 0),
        (acot(y - x), 0),
        (atan2(y, x), 0),
        (Abs(y), 1),
        (y**2 / Abs(y), 1),
        (Abs(sin(y)), 1),
        (sin(y) * sign(sin(y)), 1),
        (Max(x, y, 1), 1),
        (Piecewise((y, y < 0), (y**2, y < 1), (1, True)), 1),
        (1 + (y - 1) * Heaviside(2 - 2 * y), 1),
        (Piecewise((y**2, y**2 < 2), (2, True)), 1),
        (-y * Abs(y), 2),
        ((y - x) * Abs(x - y), 2),
        (Piecewise((y**2 / 2, y < 1), (y - sign(1) / 2, True)), 2),
        (Max(y, 0) ** 3, 3),
        (Piecewise((sin(y) / y, Ne(y, 0)), (1, True)), SMOOTH),
        (y / sqrt(1 + y**2), SMOOTH),
        (sqrt(y) * log(y), SMOOTH),
        (exp(y) / y, SMOOTH),
        (y / (exp(y) - 1), SMOOTH),
        (Heaviside(x) * y**5, SMOOTH),
    ],
    ids=str,
)
def test_how_many_derivatives_are_functions(expr, count):
    assert derivatives_that_are_functions(expr) == count


def test_an_impulse_has_the_size_of_its_jump_however_that_is_spelled():
    spellings = [
        Piecewise((5, y > 1), (2, True)),
        Piecewise((2, 3 * y <= 3), (5, True)),
        5 - 3 * Heaviside(2 - 2 * y),
        (7 + 3 * sign(y - 1)) / 2,
        1 + (1 + Heaviside(y - 1)) ** 2,
    ]
    assert {derivative(expr, y) for expr in spellings} == {3 * DiracDelta(y - 1)}

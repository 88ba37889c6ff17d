"""Truncated power series as lists of coefficients from any ring.

Lists that meet have the same length.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

Series = list[Any]


def constant(value: Any, order: int) -> Series:
    return [value] + [0] * order


def add(parts: Sequence[Sequence[Any]]) -> Series:
    return [sum(column) for column in zip(*parts, strict=True)]


def multiply(a: Sequence[Any], b: Sequence[Any]) -> Series:
    product: Series = [0] * len(a)
    right = [(j, y) for j, y in enumerate(b) if y != 0]
    for i, x in enumerate(a):
        if x != 0:
            for j, y in right:
                if i + j >= len(a):
                    break
                product[i + j] += x * y
    return product


def compose(outer: Sequence[Any], inner: Sequence[Any]) -> Series:
    """The sum of ``outer[k] * (inner - inner[0])**k``."""
    order = len(inner) - 1
    if order and all(value == 0 for value in inner[2:]):
        return [outer[k] * inner[1] ** k for k in range(order + 1)]
    shifted, total = [0, *inner[1:]], constant(0, order)
    for coefficient in reversed(outer[: order + 1]):
        total = multiply(total, shifted)
        total[0] = coefficient
    return total


def revert(series: Sequence[Any]) -> Series:
    """The series g with g(0) = 0 and ``series(g(h)) = series[0] + h``, by Lagrange's formula."""
    order = len(series) - 1
    if not order:
        return [0]
    scale = Fraction(1) / series[1]
    # The reciprocal of (series - series[0]) / h.
    reciprocal = [scale]
    for n in range(1, order):
        known = sum(series[k + 1] * reciprocal[n - k] for k in range(1, n + 1))
        reciprocal.append(-scale * known)
    inverse, power = [0], constant(1, order - 1)
    for n in range(1, order + 1):
        power = multiply(power, reciprocal)
        inverse.append(power[n - 1] * Fraction(1, n))
    return inverse


def exponential(inner: Sequence[Any]) -> Series:
    """exp(inner − inner[0]), from g′ = inner′ g."""
    found: Series = [1]
    for n in range(1, len(inner)):
        found.append(sum(Fraction(k, n) * inner[k] * found[n - k] for k in range(1, n + 1)))
    return found


def logarithm(inner: Sequence[Any]) -> Series:
    """log(inner) for inner[0] = 1, from inner g′ = inner′."""
    found: Series = [0]
    for n in range(1, len(inner)):
        known = sum(Fraction(k, n) * inner[n - k] * found[k] for k in range(1, n) if inner[n - k])
        found.append(inner[n] - known)
    return found

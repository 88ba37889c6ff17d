"""Linear combinations as dicts. Coefficients are ints, Fractions or any other ring's elements."""

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from math import lcm
from typing import Any

from ...runtime.progress import progress
from ...runtime.size_limits import require
from .letters import Letters

Vector = dict[Letters, Any]
Rational = int | Fraction


def add_into(total: dict[Any, Any], addend: Mapping[Any, Any], factor: Any = 1) -> None:
    """``total += factor * addend``. Zeros stay until ``without_zeros``."""
    if type(factor) is not int or factor != 1:
        addend = {key: factor * value for key, value in addend.items()}
    if not total:
        total.update(addend)
        return
    for key, value in addend.items():
        total[key] = total[key] + value if key in total else value


def without_zeros(vector: Mapping[Any, Any]) -> dict[Any, Any]:
    """Whole Fractions also become ints, which are many times faster."""
    if Fraction not in map(type, vector.values()):
        if 0 not in vector.values():
            return dict(vector)  # a copy hashes no key again
        return {key: value for key, value in vector.items() if value != 0}
    values = distinct(vector)
    kept = {
        key: value.numerator if type(value) is Fraction and value.denominator == 1 else value
        for key, value in values.items()
        if value != 0
    }
    if all(kept.get(key) is value for key, value in values.items()):
        return dict(vector)
    return {key: kept[id(value)] for key, value in vector.items() if id(value) in kept}


def distinct(vector: Mapping[Any, Any]) -> dict[int, Any]:
    """The coefficients by identity: long sums share a few, and hashing a Fraction is slow."""
    return dict(zip(map(id, vector.values()), vector.values(), strict=True))


def linear(on_word: Callable[[Letters], Mapping[Any, Any]], vector: Vector) -> dict[Any, Any]:
    """Extend a function of one word linearly."""
    total: dict[Any, Any] = {}
    for word, coefficient in vector.items():
        add_into(total, on_word(word), coefficient)
        require(len(total), "This sum")
    return total


def bilinear(on_words: Callable[[Letters, Letters], Vector], x: Vector, y: Vector) -> Vector:
    """Extend a function of two words bilinearly."""
    total: Vector = {}
    for u, a in progress(x.items(), "product") if len(x) > 20 else x.items():
        for v, b in y.items():
            add_into(total, on_words(u, v), a * b)
        require(len(total), "This product")
    return total


def concatenate(x: Vector, y: Vector) -> Vector:
    require(len(x) * len(y), "This concatenation")
    total: Vector = {}
    for u, a in x.items():
        add_into(total, {u + v: b for v, b in y.items()}, a)
    return total


def commutator(x: Vector, y: Vector) -> Vector:
    total = concatenate(x, y)
    add_into(total, concatenate(y, x), -1)
    return without_zeros(total)


def common_denominator(values: Iterable[Rational]) -> int:
    return lcm(*{value.denominator for value in values})


def as_integers(vector: Mapping[Any, Rational], denominator: int) -> dict[Any, int]:
    """The vector times a common denominator of its values."""
    return {key: x.numerator * (denominator // x.denominator) for key, x in vector.items()}


def ratio(numerator: int, denominator: int) -> Rational:
    """An int where possible, as ints are many times faster than Fractions."""
    quotient, rest = divmod(numerator, denominator)
    return Fraction(numerator, denominator) if rest else quotient


def divided(vector: Mapping[Any, int], denominator: int) -> dict[Any, Rational]:
    quotients = {value: ratio(value, denominator) for value in set(vector.values())}
    return {key: quotients[value] for key, value in vector.items()}

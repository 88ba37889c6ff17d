"""Reading the conditions of a conditional expectation as independent Gaussian variables."""

from collections.abc import Mapping
from fractions import Fraction
from math import comb, factorial
from typing import NamedTuple

from sympy import Expr, KroneckerDelta

from ...algebra.scalars.coefficients import Scalar, T, divide, size_of, to_scalar, to_sympy, total
from ...algebra.scalars.decisions import decide_zero, is_real
from ...algebra.scalars.exact import as_scalar, brief, require_plain_t, t
from ...kernel.words.letters import Letter
from ...kernel.words.vectors import Vector, add_into, without_zeros
from ...runtime.errors import InvalidTypeError, InvalidValueError
from ...runtime.progress import progress
from ..alphabets import Alphabet
from ..calculus import ITO
from ..conversions import in_words
from ..integrals import to_polynomial
from ..laws import random_symbols

# {(a, k): c} is the sum of c ∫ r**k dWᵃ, where r is the share of the step that is left.
Integrand = dict[tuple[Letter, int], Scalar]


class Gaussian(NamedTuple):
    """A centred condition, independent of those before it."""

    integrand: Integrand
    value: Scalar  # in the user's symbols
    variance: Scalar


def read_conditions(given: object) -> tuple[dict[Expr, Expr], dict[Expr, object]]:
    """{draw: its value} for the conditions that are draws, and {name: condition} for the rest."""
    if not isinstance(given, Mapping):
        raise InvalidTypeError('given maps symbols to conditions, as in given={W: Word("1")}.')
    draws, of_path = {}, {}
    for key, condition in given.items():
        name = as_scalar(key, "The name of a condition")
        require_plain_t(name)
        if name == t:
            raise InvalidValueError("t is the step length. Name the condition with another Symbol.")
        if not isinstance(condition, Expr) or not (held := random_symbols(condition)):
            of_path[name] = condition
        elif held == {condition} and condition not in draws:
            draws[condition] = name
        else:
            raise InvalidValueError(
                f"The condition {name} = {brief(condition)} holds a random variable that is not "
                "alone, or is given twice. Give each such variable as a condition of its own."
            )
    return draws, of_path


def independent_conditions(given: Mapping[Expr, object], setting: Alphabet) -> list[Gaussian]:
    """By Gram-Schmidt."""
    gaussians: list[Gaussian] = []
    for name, condition in progress(given.items(), "conditions"):
        mean, integrand = _mean_and_integrand(name, condition, setting)
        integrand, value = _normalised(name, integrand, to_scalar(name) - mean)
        for earlier in gaussians:
            share = divide(_covariance(integrand, earlier.integrand, setting), earlier.variance)
            add_into(integrand, earlier.integrand, -share)
            integrand, value = without_zeros(integrand), value - share * earlier.value
        variance = _covariance(integrand, integrand, setting)
        if decide_zero(variance):
            raise InvalidValueError(
                f"The condition {name} is a constant or is linearly dependent on those before it, "
                "so the answer would not be unique. Leave it out."
            )
        gaussians.append(Gaussian(integrand, value, variance))
    return gaussians


def _mean_and_integrand(
    name: Expr, condition: object, setting: Alphabet
) -> tuple[Scalar, Integrand]:
    mean: Scalar = 0
    integrand, higher = Integrand(), Vector()
    for word, value in in_words(to_polynomial(condition, setting), ITO, setting).items():
        noises = [place for place, letter in enumerate(word) if letter != 0]
        if not noises:
            mean += divide(value * T ** len(word), factorial(len(word)))
        elif len(noises) > 1:
            higher[word] = value
        else:
            # The zeros before and after the noise integrate to powers of t (1 - r) and of t r.
            before, after = noises[0], len(word) - 1 - noises[0]
            terms = {
                (word[before], after + j): (-1) ** j * comb(before, j) for j in range(before + 1)
            }
            scale = divide(value * T ** (before + after), factorial(before) * factorial(after))
            add_into(integrand, terms, scale)
    if not setting._driver.vanishes(ITO.polynomial(higher)):
        raise InvalidValueError(
            f"The condition {name} = {brief(condition)} is not Gaussian: it is not linear in the "
            'path. Use integrals with one Wiener letter, such as Word("1") or Word("10").'
        )
    return mean, {key: value for key, value in integrand.items() if not decide_zero(value)}


def _normalised(name: Expr, integrand: Integrand, value: Scalar) -> tuple[Integrand, Scalar]:
    """Divide by a coefficient, which keeps a common factor out of all the later arithmetic."""
    scale = divide(1, min(integrand.values(), key=size_of, default=1))
    integrand = {key: scale * coefficient for key, coefficient in integrand.items()}
    if any(is_real(coefficient) is False for coefficient in integrand.values()):
        raise InvalidValueError(
            f"The condition {name} is complex, so it fixes two real variables at once. Give its "
            "real and imaginary parts as two conditions."
        )
    return integrand, scale * value


def _covariance(x: Integrand, y: Integrand, setting: Alphabet) -> Scalar:
    value = T * total(
        rate * first * second * Fraction(1, j + k + 1)
        for (a, j), first in x.items()
        for (b, k), second in y.items()
        if (rate := setting._driver.covariance(a, b))
    )
    if to_sympy(value).has(KroneckerDelta):
        raise InvalidValueError(
            "Whether these conditions are independent hangs on whether their named letters are "
            "equal. Put in numbers, or use one named letter throughout."
        )
    return value

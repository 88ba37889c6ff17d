"""Means in closed form, of polynomials in random variables times exponentials of Gaussian ones.

If G is Gaussian and X is jointly so, E[e^G p(X)] = e^(E G + Var G / 2) E p(X + Cov(X, G)).
"""

from collections.abc import Iterator
from functools import cache, reduce
from itertools import product
from math import prod

from sympy import Add, Expr, I, Mul, S, cos, cosh, exp, preorder_traversal, sin, sinh

from ...algebra.scalars.coefficients import Scalar, generators_of, to_scalar, to_sympy, total
from ...algebra.scalars.exact import brief
from ...kernel.words.vectors import add_into, without_zeros
from ...runtime.errors import InvalidValueError
from ...runtime.progress import progress
from ...runtime.size_limits import require
from ...stochastic.alphabets import Alphabet
from ...stochastic.integrals import IteratedIntegral
from ...stochastic.laws import listed_values, random_symbols, sorted_draws
from ...stochastic.means import expectation

# {product of powers and exponentials of random variables: what multiplies it}
_RandomSum = dict[Expr, Scalar]


class NoClosedForm(InvalidValueError):
    """The input is good, and no closed form is known for its answer."""


class ClosedMeans:
    """Means under Brownian noise. Expressions that share their parts share the work."""

    def __init__(self, alphabet: Alphabet) -> None:
        self._alphabet = alphabet
        self._read, self._mean = cache(self._read_anew), cache(self._find_mean)

    def __call__(self, expr: Expr) -> Scalar:
        mean = total(
            chance * value * self._mean(random)
            for chance, outcome in _outcomes(expr)
            for random, value in progress(self._read(outcome).items(), "mean")
        )
        waves = {x: x.rewrite(exp, cos, deep=False) for x in generators_of(mean) if x.has(I)}
        return to_scalar(to_sympy(mean).xreplace(waves)) if waves else mean

    def _read_anew(self, expr: Expr) -> _RandomSum:
        if not (variables := random_variables(expr)):
            return without_zeros({S.One: to_scalar(expr)})
        if expr in variables:
            return {expr: 1}
        if expr.is_Add:
            found: _RandomSum = {}
            for term in expr.args:
                add_into(found, self._read(term))
            return without_zeros(found)
        if expr.is_Mul:
            return reduce(_multiply, map(self._read, expr.args))
        if _is_natural_power(expr):
            half = expr.exp // 2
            return _multiply(
                self._read(expr.base**half), self._read(expr.base ** (expr.exp - half))
            )
        if isinstance(expr, cos | sin | cosh | sinh):
            return self._read(expr.rewrite(expr.func, exp, deep=False))
        if isinstance(expr, exp):
            fixed, random = expr.exp.expand().as_independent(*variables, as_Add=True)
            return {exp(random): to_scalar(exp(fixed))}
        raise NoClosedForm(f"No closed form is known for a mean that holds {brief(expr)}.")

    def _find_mean(self, random: Expr) -> Scalar:
        exponent = Add(*(x.exp for x in Mul.make_args(random) if isinstance(x, exp)))
        polynomial = Mul(*(x for x in Mul.make_args(random) if not isinstance(x, exp)))
        if exponent == 0:
            return to_scalar(expectation(polynomial, self._alphabet))
        inside = random_variables(exponent)
        linear = exponent.as_poly(*inside)
        tied = inside | polynomial.atoms(IteratedIntegral)
        if linear is None or linear.total_degree() > 1 or not all(map(_is_gaussian, tied)):
            raise NoClosedForm(f"No closed form is known for the mean of {brief(random)}.")
        mean = expectation(exponent, self._alphabet)

        def covariance(x: Expr) -> Expr:
            return expectation(x * (exponent - mean), self._alphabet)

        shifted = polynomial.xreplace({x: x + covariance(x) for x in random_variables(polynomial)})
        scale = exp(mean + covariance(exponent) / 2)
        return to_scalar(scale * expectation(shifted, self._alphabet))


def random_variables(expr: Expr) -> set[Expr]:
    return expr.atoms(IteratedIntegral) | random_symbols(expr)


def _is_natural_power(expr: Expr) -> bool:
    return bool(expr.is_Pow and expr.exp.is_Integer and expr.exp > 0)


def _is_gaussian(variable: Expr) -> bool:
    if isinstance(variable, IteratedIntegral):
        return sum(map(bool, variable.letters)) == 1
    return type(variable.pspace.distribution).__name__ == "NormalDistribution"


def _multiply(x: _RandomSum, y: _RandomSum) -> _RandomSum:
    found: _RandomSum = {}
    for first, value in x.items():
        add_into(found, {first * second: other for second, other in y.items()}, value)
        require(len(found), "This mean")
    return without_zeros(found)


def _outcomes(expr: Expr) -> Iterator[tuple[Scalar, Expr]]:
    """At each value of the finite draws that stand inside a function, with its probability."""
    finite = {z: law for z in random_symbols(expr) if (law := listed_values(z))}
    inside: set[Expr] = set()
    for part in preorder_traversal(expr) if finite else ():
        if part.is_Function or (part.is_Pow and not _is_natural_power(part)):
            inside |= random_symbols(part) & finite.keys()
    draws = sorted_draws(inside)
    count = prod(len(finite[z]) for z in draws)
    for outcome in progress(product(*(finite[z] for z in draws)), "outcomes", count):
        values = {z: value for z, (value, _) in zip(draws, outcome, strict=True)}
        yield prod(to_scalar(chance) for _, chance in outcome), expr.xreplace(values)

"""A scheme's coefficients on a step of a given length, and samples of its own random variables."""

from collections.abc import Iterable, Set

import numpy as np
from sympy import Expr

from ....algebra.scalars.coefficients import to_sympy
from ....kernel.moments.states import product_weight
from ....runtime.errors import InvalidValueError
from ....stochastic.laws import listed_values, sorted_draws
from ....stochastic.polynomials import Polynomial, draws_of, words_of
from ..polynomials import FloatPolynomial, Powers, Sample, Variable
from .signatures import Integrals


def in_floats(polynomial: Polynomial, grade: int, h: float) -> FloatPolynomial:
    """A coefficient of this variance grade, given at t = 1, at t = h."""
    return {
        (*words_of(product).items(), *draws_of(product).items()): as_float(to_sympy(value))
        * h ** ((grade - product_weight(product)) / 2)
        for product, value in polynomial.items()
    }


def require_numbers(unknowns: Set[Expr]) -> None:
    if unknowns:
        names = ", ".join(sorted(map(str, unknowns)))
        raise InvalidValueError(
            f"Simulation needs numbers, but the method still has {names} in it. Give each a value "
            "with method.subs({parameter: value})."
        )


def as_float(number: Expr) -> float:
    require_numbers(number.free_symbols)
    if (value := complex(number)).imag:
        raise InvalidValueError(
            f"The scheme holds the complex number {number}, and paths are real. Use real "
            "coefficients."
        )
    return value.real


class Draws:
    """The ``sympy.stats`` variables among some monomials."""

    def __init__(self, monomials: Iterable[Powers]) -> None:
        found = {x for monomial in monomials for x, _ in monomial if not isinstance(x, tuple)}
        self.laws = {variable: _Law(variable) for variable in sorted_draws(found)}

    def beside(self, integrals: Integrals, paths: int, rng: np.random.Generator) -> Sample:
        """The integrals of one step, and a new value of each variable for each path."""
        drawn: dict[Variable, np.ndarray] = {x: law(paths, rng) for x, law in self.laws.items()}
        return drawn | integrals if drawn else integrals


class _Law:
    """``sympy.stats`` is imported on use, as it is slow to load and few schemes need it."""

    def __init__(self, variable: Expr) -> None:
        self.variable, self.table = variable, None
        if pairs := listed_values(variable):
            self.table = np.array(sorted((as_float(x), as_float(p)) for x, p in pairs)).T

    def __call__(self, paths: int, rng: np.random.Generator) -> np.ndarray:
        if self.table is not None:
            return rng.choice(self.table[0], paths, p=self.table[1])
        from sympy.stats import sample

        try:
            return np.asarray(sample(self.variable, size=(paths,), seed=rng), dtype=float)
        except (NameError, NotImplementedError, RuntimeError, TypeError, ValueError) as error:
            raise InvalidValueError(
                f"SymPy cannot sample {self.variable} ({error}). Use a FiniteRV with the same "
                "first moments, or a common law such as Normal or Uniform."
            ) from error

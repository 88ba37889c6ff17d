"""A scheme's coefficients on a step of a given length, and samples of its own random variables."""

from collections.abc import Iterable

import numpy as np
from sympy import Basic, Dummy, Expr, Interval, Symbol, Tuple

from ....algebra.scalars.coefficients import to_sympy
from ....kernel.moments.states import product_weight
from ....runtime.caches import bounded_cache
from ....runtime.errors import InvalidValueError
from ....stochastic.laws import listed_values, sorted_draws
from ....stochastic.polynomials import Polynomial, draws_of, words_of
from ...inputs import require_numeric
from ..fields.programs import Program
from ..polynomials import FloatPolynomial, Powers, Sample, Variable
from .signatures import Integrals

# A density is tabulated on this many cells, which must hold all its mass but this share.
_CELLS, _LOST_MASS = 2**16, 1e-6


def in_floats(polynomial: Polynomial, grade: int, h: float) -> FloatPolynomial:
    """A coefficient of this variance grade, given at t = 1, at t = h."""
    return {
        (*words_of(product).items(), *draws_of(product).items()): as_float(to_sympy(value))
        * h ** ((grade - product_weight(product)) / 2)
        for product, value in polynomial.items()
    }


def require_numbers(*parts: Basic, allowed: Iterable[Symbol] = ()) -> None:
    require_numeric(Tuple(*parts), "the method", "Simulation", allowed)


def as_float(number: Expr) -> float:
    if not number.is_Number:
        require_numbers(number)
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
        self.variable, self.table, self.quantiles = variable, None, _quantiles(variable)
        if pairs := listed_values(variable):
            self.table = np.array(sorted((as_float(x), as_float(p)) for x, p in pairs)).T

    def __call__(self, paths: int, rng: np.random.Generator) -> np.ndarray:
        if self.table is not None:
            return rng.choice(self.table[0], paths, p=self.table[1])
        if self.quantiles is not None:
            return np.asarray(np.interp(rng.random(paths), *self.quantiles))
        from sympy.stats import sample
        from sympy.stats.crv_types import NormalDistribution

        # The same numbers as SymPy draws, twenty times sooner.
        if isinstance(law := self.variable.pspace.distribution, NormalDistribution):
            return rng.normal(float(law.mean), float(law.std), paths)

        try:
            return np.asarray(sample(self.variable, size=(paths,), seed=rng), dtype=float)
        except (NameError, NotImplementedError, RuntimeError, TypeError, ValueError) as error:
            raise InvalidValueError(
                f"SymPy cannot sample {self.variable} ({error}). Use a FiniteRV with the same "
                "first moments, or a common law such as Normal or Uniform."
            ) from error


@bounded_cache(32)
def _quantiles(variable: Expr) -> tuple[np.ndarray, np.ndarray] | None:
    """The distribution function of a ContinuousRV, if a grid resolves it, and the grid.

    SymPy's sampler solves an equation with an integral for each value, which takes milliseconds.
    """
    from sympy.stats.crv_types import ContinuousDistributionHandmade

    law, x = variable.pspace.distribution, Dummy(real=True)
    if not isinstance(law, ContinuousDistributionHandmade) or not isinstance(law.set, Interval):
        return None
    angles = np.linspace(
        np.arctan(float(law.set.inf)), np.arctan(float(law.set.sup)), 2 * _CELLS + 1
    )
    edges, middles = np.tan(angles[::2]), np.tan(angles[1::2])
    with np.errstate(all="ignore"):
        (density,) = Program([x], [law.pdf(x)]).run(middles)
    masses = np.cumsum(np.append(0, density * (1 + middles**2) * (angles[2] - angles[0])))
    # An infinite range ends in the middle of its last cell.
    edges[[0, -1]] = np.where(np.abs(edges[[0, -1]]) > 1e15, middles[[0, -1]], edges[[0, -1]])
    return (masses / masses[-1], edges) if abs(masses[-1] - 1) < _LOST_MASS else None

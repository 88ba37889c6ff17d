"""Mean-square stability on dy = λy dt + μy dW (Itô), where every field is a multiple of y."""

from collections.abc import Iterable, Sequence
from math import prod

from sympy import Add, Dummy, Expr, S, exp, factor, powsimp, sqrt

from ...algebra.scalars.coefficients import Scalar, to_sympy
from ...algebra.scalars.exact import NOT_FINITE, as_expression, brief, t
from ...kernel.words.letters import Letters, weight
from ...runtime.errors import InvalidValueError, warn
from ...stochastic.alphabets import Alphabet
from ...stochastic.calculus import ITO, STRATONOVICH, as_calculus
from ...stochastic.integrals import polynomial_expression
from ...stochastic.polynomials import Polynomial
from ...stochastic.unit_step import at_unit_step, with_steps
from ..kinds.definition import Definition, Runner
from ..kinds.flows import Flows
from ..kinds.stages import Stages
from ..kinds.written_stages import WrittenStages
from ..series.closed_means import ClosedMeans, NoClosedForm, random_variables
from ..series.cut_integrators import CutIntegrator
from ..series.map_coefficients import Inversion

# λ and μ, on a step of length 1.
_RATE, _NOISE = Dummy("z", real=True), Dummy("mu", positive=True)


def stability_function(method: Definition, z: object, w: object) -> Expr:
    rate, variance = (as_expression(x, "a Symbol or a number as z and as w") for x in (z, w))
    if rate.is_real is False or variance.is_nonnegative is False:
        raise InvalidValueError(
            f"z = λt must be real and w = μ²t must not be negative, but they are {rate} and "
            f"{variance}. Give Symbols, or such numbers."
        )
    general = method.run(_MeanSquares(method, S.Zero if variance == 0 else _NOISE))
    general = general.replace(lambda x: x.is_Pow and x.base.is_Add and x.exp.is_even, _from_one)
    value = general.xreplace({_RATE: rate, _NOISE: sqrt(variance)})
    if value.has(*NOT_FINITE):
        raise InvalidValueError(
            f"At z = {rate} a stage of the implicit scheme has no solution. Take another step."
        )
    return value


def _from_one(square: Expr) -> Expr:
    """As (1 + (1 − θ)z)², and not as (θz − z − 1)²."""
    base = -square.base if square.base.as_coeff_Add()[0].is_negative else square.base
    return base.collect(_RATE) ** square.exp


def _by_powers_of_noise(value: Scalar) -> Expr:
    """As in (1 + z)² + w, if it is a polynomial in w."""
    expr = to_sympy(value)
    terms = polynomial.terms() if (polynomial := expr.as_poly(_NOISE)) else [((0,), expr)]
    return Add(*(powsimp(factor(x)) * _NOISE**power for (power,), x in terms))


class _MeanSquares(Runner[Expr]):
    """E y₁² from y₀ = 1. Noises other than the first have no field."""

    def __init__(self, method: Definition, noise: Expr) -> None:
        super().__init__(Alphabet(max([1, *method.letters])), is_autonomous=True)
        self._noise, self._mean = noise, ClosedMeans(self.alphabet)

    def choice(self, branches: Sequence[tuple[Scalar, Definition]]) -> Expr:
        return Add(*(to_sympy(chance) * part.run(self) for chance, part in branches))

    def series(self, method: Definition) -> Expr:
        raise NoClosedForm(
            f"A step of {brief(method)} is known only as a series, so its stability function has "
            "no closed form. For its first terms, use sde.mean(y**2, order, method)."
        )

    def flows(self, method: Definition, flows: Flows) -> Expr:
        """The fields commute, so brackets vanish and the flows merge."""
        terms = ((key, x) for flow in flows.flows for key, x in flow.items() if len(key) == 1)
        return self._square(exp(self._sum((key, _written(x, weight(key))) for key, x in terms)))

    def inversion(self, method: Definition, maps: Inversion) -> Expr:
        step = CutIntegrator(maps, Alphabet(1))
        if step.is_cut:
            warn(
                f"A step of {method} is an infinite series. This is for that series cut after the "
                f"grade {step.keep}, as sde.step gives it and as it is simulated on a linear "
                "equation."
            )
        terms = ((w, STRATONOVICH.polynomial(step.coefficient(w))) for w in step.words("A step"))
        return self._square(1 + self._sum((w, polynomial_expression(x)) for w, x in terms))

    def stages(self, method: Definition, stages: Stages) -> Expr:
        y = Dummy("y", real=True)
        columns = {a: [self._field(a, stages.calculus) * y] for a in stages.weights}
        (step,) = WrittenStages(stages, [y, Dummy()], columns, _written).step()
        try:
            return self._square(step.xreplace({y: S.One}))
        except NoClosedForm:
            raise NoClosedForm(
                "A stage of this scheme is implicit in the noise, so a step divides by a random "
                "number. With Gaussian noise its mean square is infinite for w > 0. Ask with "
                "w = 0, or give the scheme a bounded noise, such as a FiniteRV."
            ) from None

    def _field(self, letter: int, calculus: str = STRATONOVICH) -> Expr:
        if letter:
            return self._noise if letter == 1 else S.Zero
        return _RATE + to_sympy(ITO.drift_shift(as_calculus(calculus))) * self._noise**2

    def _sum(self, terms: Iterable[tuple[Letters, Expr]]) -> Expr:
        return Add(*(size * prod(map(self._field, word)) for word, size in terms))

    def _square(self, step: Expr) -> Expr:
        """What is not random, such as the denominator of an implicit scheme, stays a square."""
        fixed, random = step.as_independent(*random_variables(step), as_Add=False)
        mean = _by_powers_of_noise(at_unit_step(self._mean(random**2)))
        return powsimp(factor(fixed.xreplace({t: S.One})) ** 2 * mean)


def _written(coefficient: Polynomial, grade: int) -> Expr:
    return polynomial_expression(with_steps(coefficient, grade))

"""The global error from the second moments of one step.

Over one step the flow is a random matrix Φ and the scheme is Ψ. Steps are independent, so
E[y ⊗ y], E[y ⊗ ŷ] and E[ŷ ⊗ ŷ] are powers of E[Φ ⊗ Φ], E[Φ ⊗ Ψ] and E[Ψ ⊗ Ψ] applied to y0 ⊗ y0.
The matrices are scaled to a step of length 1.
"""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from math import inf
from typing import NamedTuple

from sympy import Expr, S, sqrt

from ....algebra.scalars.coefficients import Scalar, to_scalar
from ....kernel.moments.states import product_weight
from ....kernel.words.letters import Letters
from ....runtime.errors import InvalidValueError
from ....runtime.progress import progress
from ....schemes.kinds.definition import Definition
from ....schemes.kinds.flows import Flows
from ....schemes.kinds.stages import Stages
from ....schemes.series.basis import Basis
from ....schemes.series.cut_integrators import DEFAULT_KEEP, CutIntegrator
from ....schemes.series.exact_flows import ExactFlow
from ....schemes.series.map_coefficients import Inversion
from ....stochastic.calculus import CALCULI, ITO, STRATONOVICH, Calculus
from ....stochastic.polynomials import ONE, Polynomial, Product, joined
from ....stochastic.unit_step import Moments
from ...fields.vector_fields import VectorFields
from ...inputs import as_decimal
from ..orders.on_words import OrderSearch
from ..steps.graded import series_steps
from ..steps.runners import EquationRunner, Odds
from .flow_moments import FlowMoments
from .powers import exponential_times, power_times
from .precision import USUAL_GRADE, to_digits
from .random_matrices import RandomMatrices, RandomMatrix
from .rounded_matrices import Arithmetic, RoundedMatrix, places

# A matrix of second moments is held with its change from the identity, each also packed.
_COPIES = 4


class _LinearStep(NamedTuple):
    """``matrix`` is the step at one precision, from the fields of this calculus."""

    calculus: str
    matrix: Callable[[RandomMatrices, list[RoundedMatrix]], RandomMatrix]
    usual_grade: int = USUAL_GRADE
    is_flow: bool = False


class _LinearSteps(EquationRunner[_LinearStep]):
    def series(self, method: Definition) -> Odds[_LinearStep]:
        last = DEFAULT_KEEP if self.keep is None else self.keep
        found: Odds[_LinearStep] = []
        for chance, step in series_steps(self.fields, method.step_series(self.alphabet), last):
            terms = [(word, x) for i, x in step.terms() for word in step.basis.linear_word(i)]
            found.append((chance, _LinearStep(step.basis.calculus, partial(_of_words, terms))))
        return found

    def inversion(self, method: Definition, maps: Inversion) -> Odds[_LinearStep]:
        step = CutIntegrator(maps, self.fields.alphabet, self.keep)
        exact = ExactFlow(step.alphabet, Basis(False, step.alphabet.calculus))
        words = progress(step.words(f"A step of {method}"), "step")
        terms = [(w, exact.of_integrals(vector)) for w in words if (vector := step.coefficient(w))]
        return [(1, _LinearStep(exact.basis.calculus, partial(_of_words, terms), maps.depth))]

    def flows(self, method: Definition, flows: Flows) -> Odds[_LinearStep]:
        """An exponential in many variables has far more terms than they have values."""
        if self.keep is not None:
            return self.series(method)
        steps = ((p, partial(RandomMatrices.of_flows, flows=x)) for p, x in flows.outcomes())
        return [(p, _LinearStep(STRATONOVICH, matrix, is_flow=True)) for p, matrix in steps]

    def stages(self, method: Definition, stages: Stages) -> Odds[_LinearStep]:
        if self.keep is not None:
            return self.series(method)
        return [(1, _LinearStep(stages.calculus, partial(RandomMatrices.of_stages, stages=stages)))]

    def updates(self, method: Definition, updates: object) -> Odds[_LinearStep]:
        raise InvalidValueError(
            "The mean-square global error needs a scheme that is written in the vector fields, "
            "and this is a formula. Pass observable= for the error of a mean, or sample the error "
            "with convergence."
        )


def _of_words(
    terms: list[tuple[Letters, Polynomial]],
    algebra: RandomMatrices,
    fields: list[RoundedMatrix],
) -> RandomMatrix:
    return algebra.of_words(fields, [((), {ONE: 1}), *terms])


class MeanSquareError:
    """What all precisions share."""

    def __init__(
        self,
        fields: VectorFields,
        method: Definition,
        keep: object,
        y0: Sequence[Expr],
        h: Expr,
        steps: int,
    ) -> None:
        matrices = fields.given_matrices or []
        self.fields, self.method, self.size, self.steps = fields, method, len(matrices[0]), steps
        self.matrices = [[list(map(as_decimal, row)) for row in a] for a in matrices]
        self.scales, self.y0 = [h, *[sqrt(h)] * fields.noises], [*y0, S.One][: self.size]
        self.moments = Moments(fields.setting)
        self.covariance = {pair: to_scalar(x) for pair, x in fields.noise_pairs.items()}
        self.odds = method.run(_LinearSteps(fields, keep))

    def to_digits(self, digits: int) -> Expr:
        numbers = {*self.y0, *self.scales, *(x for a in self.matrices for row in a for x in row)}
        grade = max(step.usual_grade for _, step in self.odds)
        held = _COPIES * self.size**4
        return to_digits(
            self.error, digits, self.steps, numbers, held, grade, lambda: self.is_exact
        )

    @cached_property
    def is_exact(self) -> bool:
        """Hundreds of digits of an exponential are slow, so for flows a proof is tried first."""
        are_flows = all(step.is_flow for _, step in self.odds)
        return are_flows and OrderSearch(self.fields, self.method).is_exact()

    def error(self, arithmetic: Arithmetic) -> tuple[RoundedMatrix, float]:
        """The error, and log₂ of the size of the terms that cancel in it."""
        fields: dict[str, list[RoundedMatrix]] = {c: self._fields(arithmetic, c) for c in CALCULI}
        algebra = RandomMatrices(arithmetic.identity(self.size), self.moments)
        with_flow = FlowMoments(fields[ITO], self.covariance, self.moments)
        mixed, squared = [], []
        for chance, linear in self.odds:
            step = linear.matrix(algebra, fields[linear.calculus])
            partners = self._partners(algebra, step)
            for m in progress(sorted(step, key=product_weight), "global error"):
                weighted = arithmetic.sum([(chance, step[m])])
                mixed.append((with_flow(m), weighted))
                squared += [(arithmetic.sum(partners[m]), weighted)] if m in partners else []
        nothing = [(algebra.unit, arithmetic.sum([(0, algebra.unit)]))]
        generator = arithmetic.kronecker_sum(self._generator(fields[ITO]), True)
        half, whole = (self._start(arithmetic, symmetric) for symmetric in (True, False))
        ends = (
            exponential_times(arithmetic.sum([(self.steps, generator)]), half),
            power_times(arithmetic.kronecker_sum(mixed or nothing, False), self.steps, whole),
            power_times(arithmetic.kronecker_sum(squared or nothing, True), self.steps, half),
        )
        traces = [self._trace(end) for end in ends]
        error = arithmetic.sum(zip((1, -2, 1), traces, strict=True))
        return error, max((end.size for end in ends), default=-inf)

    def _fields(self, arithmetic: Arithmetic, calculus: Calculus) -> list[RoundedMatrix]:
        fields = [
            arithmetic.sum([(scale, arithmetic.matrix(rows))])
            for scale, rows in zip(self.scales, self.matrices, strict=True)
        ]
        if shift := self.fields.calculus.drift_shift(calculus):
            pairs = self.covariance.items()
            squares = [(shift * value, fields[a] @ fields[b]) for (a, b), value in pairs]
            fields[0] = arithmetic.sum([(1, fields[0]), *squares])
        return fields

    def _generator(self, fields: list[RoundedMatrix]) -> list[tuple[RoundedMatrix, RoundedMatrix]]:
        """The pairs (L, R) with d/dt E[y yᵀ] = Σ L E[y yᵀ] Rᵀ, from the fields in Itô form."""
        arithmetic = fields[0].arithmetic
        unit = arithmetic.identity(self.size)
        return [(fields[0], unit), (unit, fields[0])] + [
            (arithmetic.sum([(value, fields[a])]), fields[b])
            for (a, b), value in self.covariance.items()
        ]

    def _partners(
        self, algebra: RandomMatrices, step: RandomMatrix
    ) -> dict[Product, list[tuple[Scalar, RoundedMatrix]]]:
        """The terms of E[m Ψ], for each monomial m of Ψ."""
        found: dict[Product, list[tuple[Scalar, RoundedMatrix]]] = {}
        for first, second in algebra.significant_pairs(step, step):
            if mean := self.moments.of_product(joined(first, second)):
                found.setdefault(first, []).append((mean, step[second]))
        return found

    def _start(self, arithmetic: Arithmetic, symmetric: bool) -> RoundedMatrix:
        return arithmetic.matrix([self.y0[i] * self.y0[j]] for i, j in places(self.size, symmetric))

    def _trace(self, moment: RoundedMatrix) -> RoundedMatrix:
        listed = places(self.size, len(moment.rows) < self.size**2)
        return RoundedMatrix(moment.arithmetic, [[int(i == j) for i, j in listed]], 0) @ moment

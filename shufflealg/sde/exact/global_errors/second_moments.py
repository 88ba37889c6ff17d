"""The global error from the second moments of one step.

Over one step the flow is a random matrix Φ and the scheme is Ψ. Steps are independent, so
E[y ⊗ y], E[y ⊗ ŷ] and E[ŷ ⊗ ŷ] are powers of E[Φ ⊗ Φ], E[Φ ⊗ Ψ] and E[Ψ ⊗ Ψ] applied to y0 ⊗ y0.
The matrices are scaled to a step of length 1.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from math import ceil, inf, log2

from sympy import Expr, Float, S, sqrt

from ....algebra.scalars.coefficients import Scalar, divide, to_scalar
from ....runtime.progress import progress
from ....schemes.kinds.recipes import Flows, Stages
from ....schemes.scheme import as_scheme
from ....schemes.series.random_polynomials import ONE, Monomial, monomial_product
from ...fields.vector_fields import VectorFields
from ...inputs import as_decimal
from ..orders import OrderSearch
from ..scheme_cases import Case
from .path_moments import FlowMoments, PathMoments
from .powers import (
    exponential_times,
    generic_matrix,
    growth_rate,
    power_times,
    products_for_power,
    series_length,
)
from .random_matrices import RandomMatrices, RandomMatrix
from .rounded_matrices import Arithmetic, RoundedMatrix, Work, places

_BITS_IN_A_DIGIT = log2(10)
_GUARD_BITS, _AGREED_BITS = 20, 8
# An error that still drowns in rounding at this many spare digits is zero.
_DIGITS_OF_ZERO = 200
# What a pair of monomials costs, in products of two integers.
_COST_OF_A_PAIR = 60


def global_error(
    fields: VectorFields,
    cases: Sequence[Case],
    y0: Sequence[Expr],
    duration: Expr,
    steps: int,
    digits: int,
) -> Expr:
    """The three terms nearly cancel, so the precision grows until two runs agree.

    Rounding errors shrink with the precision. So if a run agrees with the next in its first
    digits, the next is right in as many more as it has spare.
    """
    problem = _Problem(fields, cases, y0, duration / steps, steps)
    spare = ceil(digits * _BITS_IN_A_DIGIT) + _GUARD_BITS
    lost = (max(case.usual_grade for case in cases) + 1) * steps.bit_length()
    bits = lost + 2 * _GUARD_BITS
    last = bits + spare + _DIGITS_OF_ZERO * _BITS_IN_A_DIGIT + problem.spread
    problem.require_room(bits + spare)
    previous = None
    while True:
        error, scale = problem.error(bits)
        if error.size <= scale + steps.bit_length() + _GUARD_BITS // 2 - bits:
            if bits >= last or problem.is_exact:
                return S.Zero
            previous, bits = None, 2 * bits
            continue
        gap = previous and error.arithmetic.sum([(1, error), (-1, previous)])
        if gap is not None and gap.size < error.size - _AGREED_BITS:
            return _as_float(error, digits)
        previous, bits = error, bits + max(spare, bits // 3)


class _Problem:
    """What all precisions share."""

    def __init__(
        self, fields: VectorFields, cases: Sequence[Case], y0: Sequence[Expr], h: Expr, steps: int
    ) -> None:
        matrices = fields.given_matrices or []
        self.size, self.steps, self.cases = len(matrices[0]), steps, cases
        self.work = Work(f"The global error of this equation of size {self.size}")
        self.work.expect(50 * self.size**4)
        self.matrices = [[list(map(as_decimal, row)) for row in a] for a in matrices]
        self.scales = [h, *[sqrt(h)] * fields.noises]
        self.y0, self.is_ito = [*y0, S.One][: self.size], fields.is_ito
        covariance = {pair: to_scalar(value) for pair, value in fields.noise_pairs.items()}
        self.moments = PathMoments(covariance, self.work)
        self.terms = [case.terms_on_linear_fields() for case in cases]

    @cached_property
    def is_exact(self) -> bool:
        """Hundreds of digits of an exponential are slow, so for flows a proof is tried first."""
        return all(
            isinstance(case.recipe, Flows)
            and case.keep is None
            and OrderSearch(case.fields, as_scheme(case.scheme)).is_exact()
            for case in self.cases
        )

    @property
    def spread(self) -> float:
        """How many bits may separate the sizes of two terms of the error."""
        arithmetic = Arithmetic(_GUARD_BITS, self.work)
        numbers = {*self.y0, *self.scales, *(x for a in self.matrices for row in a for x in row)}
        sizes = [abs(arithmetic.matrix([[x]]).size) for x in numbers if x != 0]
        return 4 * (max(case.usual_grade for case in self.cases) + 3) * max(sizes)

    def require_room(self, bits: int) -> None:
        """Refuse at once what two runs would not finish."""
        Arithmetic(bits, self.work).expect(bits)  # a series has about as many terms as digits
        rough = Arithmetic(2 * _GUARD_BITS, self.work)
        pairs = self._generator(self._fields(rough, ito=True))
        rate = growth_rate(
            lambda x: rough.sum((self.steps, a @ x @ b.transposed()) for a, b in pairs),
            generic_matrix(rough, self.size, self.size),
        )
        length, entries = series_length(rate, bits), self.size**2
        powers = min(length, products_for_power(entries, self.steps))
        flow = min(length, entries * (bits // 8 + ceil(log2(rate + 1))) // 2)
        monomials = sum(len({m for _, x in terms or () for m in x}) for terms in self.terms)
        # The two symmetric moments have a quarter of the entries, and the first run is shorter.
        products = entries**2 * (flow + 5 * powers + 6 * monomials) * 2 // 5
        Arithmetic(bits, self.work).expect(products + 10 * length)

    def error(self, bits: int) -> tuple[RoundedMatrix, float]:
        """The error, and log₂ of the size of the terms that cancel in it."""
        arithmetic = Arithmetic(bits, self.work)
        fields = {ito: self._fields(arithmetic, ito) for ito in (False, True)}
        algebra = RandomMatrices(arithmetic.identity(self.size), self.moments)
        with_flow = FlowMoments(fields[True], self.moments)
        mixed, squared = [], []
        for chance, step in self._steps(algebra, fields):
            partners = self._partners(algebra, step)
            for m in progress(sorted(step, key=lambda m: m.weight), "global error"):
                weighted = arithmetic.sum([(chance, step[m])])
                mixed.append((with_flow(m), weighted))
                squared += [(arithmetic.sum(partners[m]), weighted)] if m in partners else []
        nothing = [(algebra.unit, arithmetic.sum([(0, algebra.unit)]))]
        generator = arithmetic.kronecker_sum(self._generator(fields[True]), True)
        half, whole = (self._start(arithmetic, symmetric) for symmetric in (True, False))
        ends = (
            exponential_times(arithmetic.sum([(self.steps, generator)]), half),
            power_times(arithmetic.kronecker_sum(mixed or nothing, False), self.steps, whole),
            power_times(arithmetic.kronecker_sum(squared or nothing, True), self.steps, half),
        )
        traces = [self._trace(end) for end in ends]
        error = arithmetic.sum(zip((1, -2, 1), traces, strict=True))
        return error, max((end.size for end in ends), default=-inf)

    def _steps(
        self, algebra: RandomMatrices, fields: dict[bool, list[RoundedMatrix]]
    ) -> Iterator[tuple[Scalar, RandomMatrix]]:
        """Each step that the scheme may take, with its probability."""
        for case, terms in zip(self.cases, self.terms, strict=True):
            own = fields[case.is_ito]
            if terms is not None:
                yield case.probability, algebra.of_words(own, [((), {ONE: 1}), *terms])
            elif isinstance(case.recipe, Flows):
                # An exponential in many variables has far more terms than they have values.
                for chance, flows in case.recipe.outcomes():
                    yield case.probability * chance, algebra.of_flows(own, flows)
            else:
                assert isinstance(case.recipe, Stages)
                yield case.probability, algebra.of_stages(own, case.recipe)

    def _fields(self, arithmetic: Arithmetic, ito: bool) -> list[RoundedMatrix]:
        fields = [
            arithmetic.sum([(scale, arithmetic.matrix(rows))])
            for scale, rows in zip(self.scales, self.matrices, strict=True)
        ]
        if ito != self.is_ito:
            pairs, sign = self.moments.covariance.items(), 2 if ito else -2
            squares = [(divide(value, sign), fields[a] @ fields[b]) for (a, b), value in pairs]
            fields[0] = arithmetic.sum([(1, fields[0]), *squares])
        return fields

    def _generator(self, fields: list[RoundedMatrix]) -> list[tuple[RoundedMatrix, RoundedMatrix]]:
        """The pairs (L, R) with d/dt E[y yᵀ] = Σ L E[y yᵀ] Rᵀ, from the fields in Itô form."""
        arithmetic = fields[0].arithmetic
        unit = arithmetic.identity(self.size)
        return [(fields[0], unit), (unit, fields[0])] + [
            (arithmetic.sum([(value, fields[a])]), fields[b])
            for (a, b), value in self.moments.covariance.items()
        ]

    def _partners(
        self, algebra: RandomMatrices, step: RandomMatrix
    ) -> dict[Monomial, list[tuple[Scalar, RoundedMatrix]]]:
        """The terms of E[m Ψ], for each monomial m of Ψ."""
        found: dict[Monomial, list[tuple[Scalar, RoundedMatrix]]] = {}
        for first, second in algebra.significant_pairs(step, step):
            self.work.spend(_COST_OF_A_PAIR)
            if mean := self.moments.mean(monomial_product(first, second)):
                found.setdefault(first, []).append((mean, step[second]))
        return found

    def _start(self, arithmetic: Arithmetic, symmetric: bool) -> RoundedMatrix:
        return arithmetic.matrix([self.y0[i] * self.y0[j]] for i, j in places(self.size, symmetric))

    def _trace(self, moment: RoundedMatrix) -> RoundedMatrix:
        listed = places(self.size, len(moment.rows) < self.size**2)
        return RoundedMatrix(moment.arithmetic, [[int(i == j) for i, j in listed]], 0) @ moment


def _as_float(number: RoundedMatrix, digits: int) -> Float:
    return Float(
        Float(number.rows[0][0], digits + 5) * Float(2, digits + 5) ** number.exponent, digits
    )

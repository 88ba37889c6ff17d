"""One step on a linear equation, as a polynomial in random variables with matrix coefficients."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from math import inf, log2

from mpmath import MPContext
from sympy import Float

from ....algebra.scalars.coefficients import Coefficient, Scalar, to_sympy
from ....kernel.lie.brackets import Brackets
from ....kernel.words.letters import Letters
from ....runtime.errors import InvalidValueError
from ....runtime.progress import progress
from ....schemes.kinds.flows import Flows
from ....schemes.kinds.stages import Stages
from ....stochastic.polynomials import ONE, Polynomial, Product, joined
from ....stochastic.unit_step import Moments
from .powers import exponential_times
from .rounded_matrices import Number, RoundedMatrix

RandomMatrix = dict[Product, RoundedMatrix]

_MOST_TERMS_OF_AN_EXPONENTIAL = 150
_BITS_OF_NOISE = 10
# The lists and objects around a matrix take as much memory as this many of its integers.
_INTEGERS_IN_A_MATRIX_OBJECT = 12


class RandomMatrices:
    """Arithmetic that drops the terms whose root mean square is below the precision."""

    def __init__(self, unit: RoundedMatrix, moments: Moments) -> None:
        self.arithmetic, self.unit, self.moments = unit.arithmetic, unit, moments
        self._log_norms: dict[Product, float] = {}

    def of_words(
        self, fields: Sequence[RoundedMatrix], terms: Iterable[tuple[Letters, Polynomial]]
    ) -> RandomMatrix:
        """Σ coefficient V_w."""

        @cache
        def product(word: Letters) -> RoundedMatrix:
            """The matrices of V_w multiply in the reverse of the word's order."""
            return fields[word[-1]] @ product(word[:-1]) if word else self.unit

        return self._gathered((m, c, product(w)) for w, x in terms for m, c in x.items())

    def of_flows(self, fields: Sequence[RoundedMatrix], flows: Flows) -> RandomMatrix:
        step, brackets = {ONE: self.unit}, Brackets()
        for flow in flows.flows:
            terms = (
                (word, {m: count * c for m, c in coefficient.items()})
                for key, coefficient in flow.items()
                for word, count in brackets(key).items()
            )
            step = self._product(self._exponential(self.of_words(fields, terms)), step)
        return step

    def of_stages(self, fields: Sequence[RoundedMatrix], stages: Stages) -> RandomMatrix:
        order = [stage for block in stages.blocks for stage in block]

        def blocks(stage: int, count: int) -> list[RandomMatrix]:
            """What multiplies each of the first stages."""
            rows = stages.rows(stage).items()
            return [self.of_words(fields, (((a,), x[j]) for a, x in rows)) for j in order[:count]]

        points: list[RandomMatrix] = []
        if stages.is_explicit:
            for stage in order:
                points.append(self._advanced(blocks(stage, len(points)), points))
        else:
            points = self._solved([blocks(stage, len(order)) for stage in order])
        return self._advanced(blocks(stages.size, len(order)), points)

    def significant_pairs(
        self, x: RandomMatrix, y: RandomMatrix, floor: float = -inf
    ) -> Iterator[tuple[Product, Product]]:
        left, right = self._by_size(x), self._by_size(y)
        if left and right:
            floor = max(floor, left[0][0] + right[0][0] - self.arithmetic.bits)
        for a, first in left:
            for b, second in right:
                if a + b < floor:
                    break
                yield first, second

    def _by_size(self, x: RandomMatrix) -> list[tuple[float, Product]]:
        """Largest first, with log₂ of the root mean square."""
        for m in x.keys() - self._log_norms.keys():
            self._log_norms[m] = _log(self.moments.of_product(joined(m, m))) / 2
        sizes = [(matrix.size + self._log_norms[m], m) for m, matrix in x.items()]
        return sorted((item for item in sizes if item[0] > -inf), key=lambda item: -item[0])

    def _gathered(self, terms: Iterable[tuple[Product, Number, RoundedMatrix]]) -> RandomMatrix:
        groups: dict[Product, list[tuple[Number, RoundedMatrix]]] = {}
        size = len(self.unit.rows) ** 2 + _INTEGERS_IN_A_MATRIX_OBJECT
        for count, (monomial, number, matrix) in enumerate(progress(terms, "global error")):
            self.arithmetic.require_room(count * size)
            groups.setdefault(monomial, []).append((number, matrix))
        sums = {monomial: self.arithmetic.sum(group) for monomial, group in groups.items()}
        return {monomial: matrix for monomial, matrix in sums.items() if matrix.top}

    def _sum(self, parts: Iterable[RandomMatrix]) -> RandomMatrix:
        return self._gathered((m, 1, matrix) for x in parts for m, matrix in x.items())

    def _product(
        self, x: RandomMatrix, y: RandomMatrix, factor: Number = 1, floor: float = -inf
    ) -> RandomMatrix:
        pairs = self.significant_pairs(x, y, floor)
        return self._gathered((joined(a, b), factor, x[a] @ y[b]) for a, b in pairs)

    def _exponential(self, x: RandomMatrix) -> RandomMatrix:
        if x.keys() == {ONE}:
            return {ONE: exponential_times(x[ONE], self.unit)}
        terms, bits = [{ONE: self.unit}], self.arithmetic.bits
        while terms[-1]:
            if len(terms) > max(_MOST_TERMS_OF_AN_EXPONENTIAL, bits):
                raise InvalidValueError(
                    "At this step size the mean square of a flow of the scheme is infinite or out "
                    "of reach. Take more steps, or pass keep= to cut the scheme's series."
                )
            terms.append(self._product(x, terms[-1], Fraction(1, len(terms)), -bits))
        return self._sum(terms)

    def _advanced(self, blocks: list[RandomMatrix], stages: list[RandomMatrix]) -> RandomMatrix:
        return self._sum([{ONE: self.unit}, *map(self._product, blocks, stages)])

    def _solved(self, blocks: list[list[RandomMatrix]]) -> list[RandomMatrix]:
        """Y = 1 + (D + R) Y, for D fixed and R random, is Σ (G R)**k G 1 with G = 1/(1 − D)."""

        def apply(matrix: list[list[RandomMatrix]], x: list[RandomMatrix]) -> list[RandomMatrix]:
            return [self._sum(map(self._product, row, x)) for row in matrix]

        inverse = self._fixed_inverse(blocks)
        random = [[{m: x[m] for m in x if m != ONE} for x in row] for row in blocks]
        terms = [apply(inverse, [{ONE: self.unit}] * len(blocks))]
        while any(terms[-1]):
            if len(terms) > len(blocks) * len(self.unit.rows):
                raise InvalidValueError(
                    "A stage of this scheme is implicit in the noise, so a step divides by a "
                    "random number and in general has no mean square. Pass keep= to cut the "
                    "scheme's series, or use local_error."
                )
            terms.append(apply(inverse, apply(random, terms[-1])))
        return [self._sum(parts) for parts in zip(*terms, strict=True)]

    def _fixed_inverse(self, blocks: list[list[RandomMatrix]]) -> list[list[RandomMatrix]]:
        """G, by elimination without exchanges of stages, which keeps the blocks that are zero."""
        places, unit = range(len(blocks)), {ONE: self.unit}
        rows = [[{ONE: x[ONE]} if ONE in x else {} for x in row] for row in blocks]
        # After round k, rows holds the sum over all chains of stages that pass only through 0..k.
        for k in places:
            loop = self.arithmetic.sum([(1, self.unit), *((-1, x) for x in rows[k][k].values())])
            repeated = {ONE: _inverse(loop)}
            onward = [self._product(repeated, x) for x in rows[k]]
            rows = [
                [self._sum([row[j], self._product(row[k], onward[j])]) for j in places]
                for row in rows
            ]
        return [[self._sum([rows[i][j], unit if i == j else {}]) for j in places] for i in places]


def _inverse(matrix: RoundedMatrix) -> RoundedMatrix:
    numbers = MPContext()
    numbers.prec = matrix.arithmetic.bits
    try:
        inverse = numbers.inverse(numbers.matrix(matrix.rows)) * numbers.ldexp(1, -matrix.exponent)
    except (ZeroDivisionError, TypeError):  # mpmath raises the second on a column of zeros
        inverse = None
    # Rounding turns a singular matrix into one whose inverse is as large as the precision.
    if inverse is None or numbers.mnorm(inverse) > 2 ** (numbers.prec - _BITS_OF_NOISE):
        raise InvalidValueError(
            "At this step size a stage of the implicit scheme has no solution. Take more steps."
        )
    return matrix.arithmetic.matrix(
        [Float(x._mpf_, precision=numbers.prec) for x in row] for row in inverse.tolist()
    )


def _log(value: Scalar) -> float:
    if isinstance(value, Coefficient):
        value = Fraction(str(to_sympy(value).evalf(5)))
    return log2(value.numerator) - log2(value.denominator) if value > 0 else -inf

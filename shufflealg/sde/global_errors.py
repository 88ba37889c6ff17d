"""The mean-square error of a linear equation after many steps, without sampling.

Over one step the flow is a random matrix Φ and the method is Ψ. Steps are independent, so
E[y ⊗ y], E[y ⊗ ŷ] and E[ŷ ⊗ ŷ] are powers of E[Φ ⊗ Φ], E[Φ ⊗ Ψ] and E[Ψ ⊗ Ψ] applied to y0 ⊗ y0.
The matrices are scaled to a step of length 1.
"""

from collections.abc import Iterable, Sequence
from itertools import count
from math import log10
from typing import Any

from mpmath import MPContext
from sympy import Expr, Float, S, sqrt

from ..algebra.coefficients import to_sympy
from ..kernel.letters import Letters
from ..kernel.vectors import Vector
from ..runtime.progress import progress
from ..runtime.size_limits import require
from .fields import word_products
from .step_coefficients import StepCoefficients
from .word_moments import moment_rows

_GUARD_DIGITS = 20
# An error that still drowns in rounding at this many spare digits is zero.
_DIGITS_OF_ZERO = 200


def global_error(
    matrices: Sequence[Any],
    scheme: StepCoefficients,
    y0: Sequence[Expr],
    duration: Expr,
    steps: int,
    digits: int,
) -> Float:
    """The three terms nearly cancel, so the precision grows until two runs agree."""
    size, h = len(y0), duration / steps
    products = min(steps, size**2 * steps.bit_length()) + len(scheme.words) + 100
    require(2 * size**4 * products, f"The global error for {size} components", "entries")
    scaled = [matrices[0] * h, *(matrix * sqrt(h) for matrix in matrices[1:])]
    coefficients = {w: c for w in scheme.words if (c := scheme.coefficient(w))}
    integrals = sorted({u for vector in coefficients.values() for u in vector})
    moments = dict(moment_rows(integrals, integrals))
    precision = digits + _GUARD_DIGITS + int((scheme.method.depth + 1) * log10(steps))
    # A series has about as many terms as there are digits, and each is that long.
    require(precision**2 * len(integrals) // 100, f"Working to {precision:,} digits")
    spread = max((abs(_magnitude(x)) for x in [*y0, *(x for m in scaled for x in m)]), default=0)
    last = precision + _DIGITS_OF_ZERO + 2 * (scheme.keep + 2) * spread
    previous = None
    while True:
        run = _Run(precision, scaled, coefficients, moments)
        error, scale = run.error(y0, steps)
        if abs(error) <= scale * steps * run.numbers.mpf(10) ** (_GUARD_DIGITS // 2 - precision):
            if precision >= last:
                return S.Zero
            previous, precision = None, 2 * precision
        elif previous is not None and abs(error - previous) * 10 ** (digits + 3) < abs(error):
            return Float(run.numbers.nstr(error, digits + 3), digits)
        else:
            previous, precision = error, precision + max(_GUARD_DIGITS, precision // 3)


def _magnitude(number: Expr) -> int:
    """About log10 of the size, or 0 for 0."""
    _, mantissa, exponent, bits = Float(number.evalf(5))._mpf_
    return int((exponent + bits) * log10(2)) if mantissa else 0


class _Matrix:
    """A dense matrix of mpmath numbers. mpmath's own is a dict, and several times slower."""

    def __init__(self, numbers: MPContext, rows: list[list[Any]]) -> None:
        self.numbers, self.rows = numbers, rows

    def __matmul__(self, other: "_Matrix") -> "_Matrix":
        columns, dot = list(zip(*other.rows, strict=True)), self.numbers.fdot
        return _Matrix(self.numbers, [[dot(row, c) for c in columns] for row in self.rows])

    def norm(self) -> Any:
        return max(self.numbers.fsum(row, absolute=True) for row in self.rows)


def _power_times(matrix: _Matrix, power: int, vector: _Matrix) -> _Matrix:
    # A squaring costs as much as one product with the vector for each row.
    squarings = (power // len(matrix.rows)).bit_length()
    for _ in progress(range(squarings), "matrix power"):
        vector = matrix @ vector if power % 2 else vector
        matrix, power = matrix @ matrix, power // 2
    for _ in range(power):
        vector = matrix @ vector
    return vector


class _Run:
    """The whole computation at one precision, in a context of its own."""

    def __init__(
        self,
        precision: int,
        matrices: Sequence[Any],
        coefficients: dict[Letters, Vector],
        moments: dict[Letters, dict[Letters, Any]],
    ) -> None:
        self.numbers = MPContext()
        self.numbers.dps = precision
        self.moments, self.size = moments, matrices[0].rows
        self.fields = [self._matrix(matrix.tolist()) for matrix in matrices]
        self.unit = self._identity(self.size)
        squares = [(0.5, matrix @ matrix) for matrix in self.fields[1:]]
        self.ito_drift = self._sum([(1, self.fields[0]), *squares])
        product = word_products(self.fields, self.unit)
        parts: dict[Letters, list[tuple[Any, _Matrix]]] = {}
        for word, vector in coefficients.items():
            for integral, value in vector.items():
                parts.setdefault(integral, []).append((self._number(value), product(word)))
        #: Ψ = Σ J_u step[u].
        self.step = {integral: self._sum(terms) for integral, terms in parts.items()}

    def error(self, y0: Sequence[Expr], steps: int) -> tuple[Any, Any]:
        """The error, and the size of the terms that cancel in it."""
        start = self._matrix([[a * b] for a in y0 for b in y0])
        ends = (
            self._flow_moment(steps, start),
            _power_times(self._mixed_moment(), steps, start),
            _power_times(self._step_moment(), steps, start),
        )
        flow, mixed, method = (
            self.numbers.fsum(row[0] for row in end.rows[:: self.size + 1]) for end in ends
        )
        return flow - 2 * mixed + method, abs(flow) + abs(method)

    def _flow_moment(self, steps: int, start: _Matrix) -> _Matrix:
        """exp(steps L) start, where L generates the second moments."""
        pairs = [(self.ito_drift, self.unit), (self.unit, self.ito_drift)]
        generator = self._kronecker_sum(pairs + [(a, a) for a in self.fields[1:]])
        parts = int(generator.norm() * steps) + 1
        short = self._sum([(self.numbers.mpf(steps) / parts, generator)])
        if parts > self.size**2:
            return _power_times(self._exp_times(short, self._identity(self.size**2)), parts, start)
        for _ in progress(range(parts), "global error"):
            start = self._exp_times(short, start)
        return start

    def _exp_times(self, exponent: _Matrix, factor: _Matrix) -> _Matrix:
        terms, negligible = [factor], self.numbers.eps * factor.norm()
        while terms[-1].norm() > negligible:
            terms.append(self._sum([(self.numbers.one / len(terms), exponent @ terms[-1])]))
        return self._sum((1, term) for term in terms)

    def _step_moment(self) -> _Matrix:
        return self._kronecker_sum(
            (self.step[u], self._sum((self._number(m), self.step[v]) for v, m in row.items()))
            for u, row in progress(self.moments.items(), "global error")
        )

    def _mixed_moment(self) -> _Matrix:
        """Σ E[Φ J_u] ⊗ step[u], by the Taylor series of the ODEs that Itô's formula gives."""
        prefixes = {u[:cut] for u in self.step for cut in range(len(u) + 1)}
        rate = self.ito_drift.norm()
        require(int(3 * rate + 1) ** 2 * len(prefixes), "A step this stiff")
        totals: dict[Letters, list[_Matrix]] = {u: [] for u in prefixes}
        terms = {(): self.unit}
        for order in progress(count(1), "global error"):
            for u, term in terms.items():
                totals[u].append(term)
            if order > rate and all(term.norm() < self.numbers.eps for term in terms.values()):
                break
            share = self.numbers.one / order
            rates = {u: self._rates(u, terms) for u in prefixes}
            terms = {u: self._sum((c * share, m) for c, m in r) for u, r in rates.items() if r}
        return self._kronecker_sum(
            (self._sum((1, term) for term in totals[u]), matrix) for u, matrix in self.step.items()
        )

    def _rates(self, u: Letters, terms: dict[Letters, _Matrix]) -> list[tuple[Any, _Matrix]]:
        """The parts of d/dt E[Φ J_u]."""
        rates: list[tuple[Any, _Matrix]] = []
        if u in terms:
            rates.append((1, self.ito_drift @ terms[u]))
        if u and u[:-1] in terms:
            rates.append((1, self.fields[u[-1]] @ terms[u[:-1]] if u[-1] else terms[u[:-1]]))
        if len(u) > 1 and u[-1] == u[-2] != 0 and u[:-2] in terms:
            rates.append((0.5, terms[u[:-2]]))
        return rates

    def _number(self, value: Any) -> Any:
        if hasattr(value, "denominator"):
            return self.numbers.mpf(int(value.numerator)) / int(value.denominator)
        return self.numbers.mpf(to_sympy(value).evalf(self.numbers.dps + 5))

    def _matrix(self, rows: Iterable[Iterable[Any]]) -> _Matrix:
        return _Matrix(self.numbers, [[self._number(x) for x in row] for row in rows])

    def _identity(self, size: int) -> _Matrix:
        return self._matrix([[int(i == j) for j in range(size)] for i in range(size)])

    def _sum(self, terms: Iterable[tuple[Any, _Matrix]]) -> _Matrix:
        """Σ number × matrix."""
        listed = list(terms) or [(0, self.unit)]
        factors = [self.numbers.convert(factor) for factor, _ in listed]
        rows = zip(*(matrix.rows for _, matrix in listed), strict=True)
        dot = self.numbers.fdot
        return _Matrix(
            self.numbers, [[dot(factors, x) for x in zip(*row, strict=True)] for row in rows]
        )

    def _kronecker_sum(self, pairs: Iterable[tuple[_Matrix, _Matrix]]) -> _Matrix:
        """Σ left ⊗ right."""
        listed, places = list(pairs), range(self.size)
        left = [[[a.rows[i][j] for a, _ in listed] for j in places] for i in places]
        right = [[[b.rows[i][j] for _, b in listed] for j in places] for i in places]
        dot = self.numbers.fdot
        rows = [[dot(x, y) for x in upper for y in lower] for upper in left for lower in right]
        return _Matrix(self.numbers, rows)

"""The limit of a scheme's global error as the step h tends to 0, under Brownian noise.

Let the remainder R start on the variance grade p and have no mean there. Then the error over
h**((p − 1)/2) tends to the solution U of the linearised Itô equation, forced by
Σ F(w)(y) (b_w dt + dM_w). Here b is the mean of R on the grade p + 1, and M is a Brownian motion
that has, with the noises, the joint covariance of R on the grade p (all at t = 1).
"""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import combinations_with_replacement

from ...algebra.scalars.coefficients import Scalar, divide, total
from ...algebra.scalars.decisions import decide_zero
from ...kernel.words.letters import Letters, weight
from ...kernel.words.vectors import without_zeros
from ...runtime.errors import InvalidValueError
from ...runtime.size_limits import require
from ...stochastic.calculus import ITO
from ...stochastic.polynomials import Polynomial
from ...stochastic.unit_step import of_words
from ..series.basis import Index, noise_covariance
from ..series.branches import Reduce
from ..series.step_series import StepSeries
from .failures import strong_failures
from .orders import first_level


def has_forcing(series: StepSeries, grade: int) -> bool:
    """Whether the remainder on this grade, or its mean on the next, is not 0."""
    return any(strong_failures(series, grade - 1))


class Forcing:
    """b and the covariances. Each M is named by its index, and each noise by its letter."""

    def __init__(self, series: StepSeries, grade: int, reduce: Reduce[Index] | None = None) -> None:
        alike = series.by_patterns()
        if any(has_forcing(alike, lower) for lower in range(first_level(series) + 1, grade)):
            raise InvalidValueError(
                f"The global error of this scheme is larger than h**({grade - 1}/2), or does not "
                "tend to 0, so it has no such limit. Compare schemes of strong order 1/2 or more."
            )
        series = replace(series, functions=reduce)
        self.series, self.grade = series, grade
        self.means = without_zeros(dict(series.mean_remainders(grade + 1)))
        self.remainders = dict(sorted(series.remainders(grade), key=lambda item: item[0]))
        self._variables: dict[Hashable, list[Polynomial]] = dict(self.remainders.items())
        for noise in series.alphabet._noise_letters:
            self._variables[noise] = [of_words({(noise,): 1})] * len(series.branches)
        self._covariances: dict[frozenset[Hashable], Scalar] = {}

    def covariance(self, a: Hashable, b: Hashable) -> Scalar:
        if (pair := frozenset((a, b))) not in self._covariances:
            variables = self._variables[a], self._variables[b]
            self._covariances[pair] = self.series.mean_product(*variables)
        return self._covariances[pair]

    def independent_part(self) -> dict[tuple[Index, Index], Scalar]:
        """Σ: the covariance of what is left of M after regression on the noises."""
        noises = self.series.alphabet._noise_letters
        names = [*noises, *self.remainders]
        left = {pair: self.covariance(*pair) for pair in combinations_with_replacement(names, 2)}
        for noise in noises:
            row = {b: left.pop((a, b)) for a, b in list(left) if a == noise}
            if not decide_zero(variance := row.pop(noise)):
                for a, b in combinations_with_replacement(without_zeros(row), 2):
                    left[a, b] -= divide(row[a] * row[b], variance)
        return without_zeros(left)


# The iterated integral of a word, or with True the limit of its error.
_Process = tuple[bool, Letters]


class WordLimits:
    """E[U_u U_v] at T = 1, where U_u is the limit for the iterated integral of u.

    A linear equation's solution is Σ J_u V_u y0, so its limit is Σ U_u V_u y0. Each of these
    means is one power of T, whose derivative Itô's formula gives in lower ones.
    """

    def __init__(self, forcing: Forcing) -> None:
        self._forcing, series = forcing, forcing.series
        self._corrections = (
            {} if series.basis.calculus == ITO else noise_covariance(series.alphabet)
        )
        self._means: dict[tuple[_Process, _Process], Scalar] = {((False, ()), (False, ())): 1}

    def __call__(self, u: Letters, v: Letters) -> Scalar:
        return self._mean((True, u), (True, v))

    def mean_square(self, vector: Mapping[Letters, Scalar]) -> Scalar:
        """Of the limit for Σ vector[u] J_u."""
        return total(a * b * self(u, v) for u, a in vector.items() for v, b in vector.items())

    def _grade(self, process: _Process) -> int:
        return weight(process[1]) - (self._forcing.grade - 1 if process[0] else 0)

    def _mean(self, x: _Process, y: _Process) -> Scalar:
        grade = self._grade(x) + self._grade(y)
        if grade % 2 or any(z[0] and self._grade(z) <= 0 for z in (x, y)):
            return 0
        if (pair := (min(x, y), max(x, y))) not in self._means:
            require(len(self._means), "These limits of global errors")
            rates = [c * self._mean(z, y) for z, c in self._drift(x)]
            rates += [c * self._mean(x, z) for z, c in self._drift(y)]
            rates += [
                covariance * self._mean(first, second)
                for a, first in self._integrands(x)
                for b, second in self._integrands(y)
                if (covariance := self._forcing.covariance(a, b))
            ]
            self._means[pair] = divide(total(rates), grade // 2)
        return self._means[pair]

    def _drift(self, process: _Process) -> Iterator[tuple[_Process, Scalar]]:
        is_error, word = process
        if word[-1:] == (0,):
            yield (is_error, word[:-1]), 1
        if word[-2:] in self._corrections:
            yield (is_error, word[:-2]), self._corrections[word[-2:]] * Fraction(1, 2)
        for cut in range(len(word) if is_error else 0):
            if word[cut:] in self._forcing.means:
                yield (False, word[:cut]), self._forcing.means[word[cut:]]

    def _integrands(self, process: _Process) -> Iterator[tuple[Hashable, _Process]]:
        """Each Brownian motion that drives the process, with what multiplies its increment."""
        is_error, word = process
        if word and word[-1] != 0:
            yield word[-1], (is_error, word[:-1])
        for cut in range(len(word) if is_error else 0):
            if word[cut:] in self._forcing.remainders:
                yield word[cut:], (False, word[:cut])

"""A Lévy process with all its moments, given by its cumulant function."""

from collections.abc import Iterable, Mapping
from itertools import combinations_with_replacement

from sympy import ImmutableMatrix, Lambda

from ...algebra.scalars.coefficients import Scalar, to_scalar, to_sympy, total
from ...algebra.scalars.decisions import decide_zero
from ...algebra.scalars.echelon import Echelon
from ...kernel.moments.jumps import jump_mean
from ...kernel.moments.states import HeldProduct
from ...kernel.words.letters import Letter, Letters
from ...kernel.words.vectors import Vector, without_zeros
from ...printing.texts import Text
from ...runtime.errors import InvalidValueError
from ..facts import Fact
from .covariances import open_conditions, require_real, semidefinite_conditions
from .cumulant_functions import CumulantFunction
from .independent_increments import IndependentIncrements, polynomial_in_t

_ADVICE = (
    "It is the second derivative of the cumulant function at 0. Give log E exp(u X), and not a "
    "characteristic exponent, which has I*u in place of u."
)


class LevyProcess(IndependentIncrements):
    """Its Stratonovich integrals are those of Marcus, so they multiply by the shuffle."""

    def __init__(self, noises: Letters, function: Lambda) -> None:
        self.noises = noises
        self.psi = CumulantFunction(function)
        self.parameters = frozenset(function.free_symbols)
        self._cumulants: dict[Letters, Scalar] = {}
        self._brackets: dict[Letters, Vector | None] = {}
        self.matrix = self._cumulant_matrix([(a,) for a in noises])
        self.conditions = semidefinite_conditions(self.matrix, "The covariance", _ADVICE)
        require_real((to_sympy(self.cumulant((a,))) for a in noises), "The mean of this process")
        # A fourth cumulant is the mean rate of the fourth powers of the jumps.
        fourth = ImmutableMatrix.diag(*(to_sympy(self.cumulant((a,) * 4)) for a in noises))
        self.conditions = tuple(dict.fromkeys(self.conditions + (open_conditions(fourth) or ())))

    def description(self) -> Text:
        return Text("the Lévy process with cumulant function %s", self.psi.function)

    def noise_cumulant(self, noises: Letters) -> Scalar:
        if noises not in self._cumulants:
            self._cumulants[noises] = to_scalar(self.psi.at_zero(self._places(noises)))
        return self._cumulants[noises]

    def _places(self, noises: Letters) -> tuple[int, ...]:
        return tuple(map(self.noises.index, noises))

    def _cumulant_matrix(self, words: list[Letters]) -> ImmutableMatrix:
        return ImmutableMatrix([[to_sympy(self.cumulant(u + v)) for v in words] for u in words])

    def peeled_mean(self, polynomial: Mapping[HeldProduct, int]) -> Scalar:
        growth = jump_mean(polynomial, self.noise_cumulant, self._is_dead_end, self.peeling_cost)
        return polynomial_in_t(growth)

    def _is_dead_end(self, noises: Letters) -> bool:
        return bool(noises) and self.psi.derivative_vanishes(self._places(noises))

    def is_kept_by(self, renaming: Mapping[Letter, Letter], negated: Letters) -> bool:
        variable = dict(zip(self.noises, self.psi.variables, strict=True))
        images = {
            u: -u if a in negated else variable[renaming.get(a, a)] for a, u in variable.items()
        }
        return decide_zero(self.psi.expr.xreplace(images) - self.psi.expr) is True

    def own_facts(self) -> Iterable[Fact]:
        if self._may_be_a_process():
            yield Fact.POSITIVE
        pairs = combinations_with_replacement(self.noises, 2)
        if all(self._closed_bracket(pair) is not None for pair in pairs):
            yield Fact.CLOSED_BRACKETS

    def _may_be_a_process(self) -> bool:
        """Two tests that every Lévy process passes. Formal cumulants still have formal moments."""
        polynomial = self.psi.expr.as_poly(*self.psi.variables)
        if polynomial is not None:
            return bool(polynomial.total_degree() <= 2)  # Marcinkiewicz's theorem
        # The covariance of a noise and of the sums of the squares and cubes of its jumps.
        powers = ([(a,) * n for n in (1, 2, 3)] for a in self.noises)
        return all(open_conditions(self._cumulant_matrix(words)) is not None for words in powers)

    def bracket(self, a: Letter, b: Letter) -> Vector:
        self.require_known((a, b))
        if a == 0 or b == 0:
            return {}
        if (found := self._closed_bracket(tuple(sorted((a, b))))) is None:
            raise InvalidValueError(
                f"The bracket [{a}, {b}] of this Lévy process does not close on the alphabet: it "
                "is not shown to be a combination of the noises and time. So a product of Itô "
                "integrals is no sum of words, and they cannot be convolved or converted. Moments "
                'still work, and so does calculus="stratonovich".'
            )
        return found

    def _closed_bracket(self, pair: Letters) -> Vector | None:
        """[a, b] = Σ cₖ k + c₀ 0 exactly if ∂ₐ∂ᵦψ = Σ cₖ ∂ₖψ + c₀.

        The only candidate is the regression of the bracket on the noises.
        """
        if pair not in self._brackets:
            equations = Echelon[int](lambda key: (key != 0, -key))  # the key 0 is the right side
            for m in self.noises:
                row = {k: self.cumulant((k, m)) for k in self.noises}
                equations.add({**row, 0: -self.cumulant((*pair, m))})
            shares = {k: row.get(0, 0) for k, row in equations.solved().items() if k != 0}
            drift = self.cumulant(pair) - total(c * self.cumulant((k,)) for k, c in shares.items())
            residual = self.psi.derivative(self._places(pair)) - to_sympy(drift)
            for k, share in shares.items():
                residual -= to_sympy(share) * self.psi.derivative(self._places((k,)))
            found = without_zeros({(k,): c for k, c in {**shares, 0: drift}.items()})
            self._brackets[pair] = found if decide_zero(residual) else None
        return self._brackets[pair]

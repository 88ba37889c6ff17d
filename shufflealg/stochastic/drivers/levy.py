"""A Lévy process with all its moments, given by its cumulant function."""

from collections.abc import Callable, Iterable, Mapping
from itertools import combinations_with_replacement
from typing import Any

from sympy import Basic, Dummy, Expr, ImmutableMatrix, Lambda, Symbol, default_sort_key
from sympy.core.relational import Relational

from ...algebra.scalars.coefficients import Scalar, to_scalar, to_sympy, total
from ...algebra.scalars.decisions import decide_zero
from ...algebra.scalars.echelon import Echelon
from ...kernel.words.letters import Letter, Letters
from ...kernel.words.vectors import Vector, without_zeros
from ...printing.texts import Text
from ..facts import Fact
from .covariances import is_indefinite, open_conditions, require_real, require_semidefinite
from .cumulant_functions import CumulantFunction, refusing_deep_nesting
from .driver import Json
from .independent_increments import IndependentIncrements

_ADVICE = (
    "It is the second derivative of the cumulant function at 0. Give log E exp(u X), and not a "
    "characteristic exponent, which has I*u in place of u."
)


class LevyProcess(IndependentIncrements, saved_as="cumulants"):
    """Its Stratonovich integrals are those of Marcus, so they multiply by the shuffle."""

    @refusing_deep_nesting()
    def __init__(self, noises: Letters, function: Lambda) -> None:
        super().__init__(noises, function)
        self.psi = CumulantFunction(function)
        self._place = {a: place for place, a in enumerate(noises)}
        self._cumulants: dict[Letters, Scalar] = {}
        self._brackets: dict[Letters, Vector | None] = {}
        second, fourth = list[Relational](), list[Relational]()
        for group in self._distinct_groups():
            matrix = self.cumulant_matrix([(a,) for a in group])
            require_semidefinite(matrix, _ADVICE)
            second += open_conditions(matrix)
            require_real((to_sympy(self.cumulant((a,))) for a in group), "The mean of this process")
            # A fourth cumulant is the mean rate of the fourth powers of the jumps.
            rates = ImmutableMatrix.diag(*(to_sympy(self.cumulant((a,) * 4)) for a in group))
            fourth += () if is_indefinite(rates) else open_conditions(rates)
        in_order = (x for found in (second, fourth) for x in sorted(found, key=default_sort_key))
        self.conditions = tuple(dict.fromkeys(in_order))

    def _distinct_groups(self) -> list[Letters]:
        """The groups of noises that are independent of each other, one for each law."""
        groups = {self.psi.located(group): group for group in self.psi.groups}
        return [tuple(self.noises[place] for place in group) for group in groups.values()]

    def _identity(self) -> tuple[object, ...]:
        return self.noises, self.psi.function.as_dummy()

    def description(self) -> Text:
        return Text("the Lévy process with cumulant function %s", self.psi.function)

    def saved_arguments(self, write: Callable[[Basic], Json]) -> list[Json]:
        names = [
            Symbol(f"_{x.name}{place}") if isinstance(x, Dummy) else x
            for place, x in enumerate(self.psi.function.variables)
        ]
        return [list(map(write, names)), write(self.psi.function(*names))]

    @classmethod
    def restored(
        cls, noises: Letters, read: Callable[[Json], Basic], *saved: Json
    ) -> dict[str, Any]:
        names, body = saved
        return {"cumulants": Lambda(tuple(map(read, names)), read(body))}

    def _located(self, noises: Letters) -> Any:
        return self.psi.located(tuple(map(self._place.__getitem__, noises)))

    def noise_cumulant(self, noises: Letters) -> Scalar:
        if noises not in self._cumulants:
            found = self._located(noises)
            self._cumulants[noises] = to_scalar(found[0].at_zero(found[1])) if found else 0
        return self._cumulants[noises]

    def _derivative(self, noises: Letters) -> Expr:
        """For noises of one group, in the variables of its part."""
        part, places = self._located(noises)
        return part.derivative(places)

    def cumulant_matrix(self, words: list[Letters]) -> ImmutableMatrix:
        return ImmutableMatrix([[to_sympy(self.cumulant(u + v)) for v in words] for u in words])

    def is_dead_end(self, noises: Letters) -> bool:
        if not noises:
            return False
        found = self._located(noises)
        return not found or bool(found[0].derivative_vanishes(found[1]))

    def is_kept_by(self, renaming: Mapping[Letter, Letter], negated: Letters) -> bool:
        order = (self._place[renaming.get(a, a)] for a in self.noises)
        return self.psi.is_even_in(map(self._place.__getitem__, negated)) and (
            not renaming or self.psi.is_kept_by(order)
        )

    def own_facts(self) -> Iterable[Fact]:
        groups = self._distinct_groups()
        if all(map(self._may_be_a_process, groups)):
            yield Fact.POSITIVE
        pairs = (pair for group in groups for pair in combinations_with_replacement(group, 2))
        if all(self._closed_bracket(pair) is not None for pair in pairs):
            yield Fact.CLOSED_BRACKETS

    def _may_be_a_process(self, group: Letters) -> bool:
        """Two tests that every Lévy process passes. Formal cumulants still have formal moments."""
        if (degrees := self._located(group)[0].degrees) is not None:
            return bool(max(degrees, default=0) <= 2)  # Marcinkiewicz's theorem
        # The covariance of a noise and of the sums of the squares and cubes of its jumps.
        powers = ([(a,) * n for n in (1, 2, 3)] for a in group)
        return not any(is_indefinite(self.cumulant_matrix(words)) for words in powers)

    def bracket(self, a: Letter, b: Letter) -> Vector:
        self.require_known((a, b))
        found = None if 0 in (a, b) else self._closed_bracket(tuple(sorted((a, b))))
        return super().bracket(a, b) if found is None else found

    def _closed_bracket(self, pair: Letters) -> Vector | None:
        """[a, b] = Σ cₖ k + c₀ 0 exactly if ∂ₐ∂ᵦψ = Σ cₖ ∂ₖψ + c₀.

        The only candidate is the regression of the bracket on the noises.
        """
        if not self._located(pair):
            return {}
        if pair not in self._brackets:
            group = [self.noises[place] for place in self.psi.group_of(self._place[pair[0]])]
            equations = Echelon[int](lambda key: (key != 0, -key))  # the key 0 is the right side
            for m in group:
                row = {k: self.cumulant((k, m)) for k in group}
                equations.add({**row, 0: -self.cumulant((*pair, m))})
            shares = {k: row.get(0, 0) for k, row in equations.solved().items() if k != 0}
            drift = self.cumulant(pair) - total(c * self.cumulant((k,)) for k, c in shares.items())
            residual = self._derivative(pair) - to_sympy(drift)
            for k, share in shares.items():
                residual -= to_sympy(share) * self._derivative((k,))
            found = without_zeros({(k,): c for k, c in {**shares, 0: drift}.items()})
            self._brackets[pair] = found if decide_zero(residual) else None
        return self._brackets[pair]

"""The verdict on a statement that has hypotheses, or that is not linear in its inner products."""

from collections.abc import Sequence
from concurrent.futures import Executor
from contextlib import suppress
from functools import partial

from sympy import Basic, Eq, Expr, Set, Tuple
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from ...algebra.maps.user import LinearMap, Pointwise
from ...algebra.scalars.exact import t
from ...printing.texts import Text
from ...runtime.errors import InvalidValueError
from ...stochastic.facts import Fact
from ...stochastic.spaces import WordSpace
from ..all_orders.cases import whole_case
from ..all_orders.derivations import derive, derived_on
from ..all_orders.given import Given
from ..all_orders.rewriting import Rewriter
from ..all_orders.rulebook import RULES
from ..decisions import decide
from ..finite.draws import with_draws
from ..statements.assumptions import space_symbols, symbols_in
from ..statements.claims import Subject, depends_on_v, read_claim
from ..statements.parameters import AllowedValues
from ..statements.premises import divisors
from ..statements.small_cases import small_cases
from ..steps import Derivation
from ..verdicts import Verdict, revised
from .arguments import Arguments
from .counterexamples import Search
from .hypotheses import comparison_of
from .passages import Unproved
from .problems import Contradiction, Problem, prepared

# A statement about scalars alone says the same on every space.
_ANY_SPACE = WordSpace([1], 0)


def judge(
    statement: Relational,
    space: WordSpace | None,
    hypotheses: Sequence[Boolean],
    executor: Executor | None,
) -> Verdict:
    """The hypotheses head what the verdict assumes, however it comes out."""
    try:
        problem = prepared(statement, space, hypotheses)
        found = _Judge(problem, executor).verdict()
        values = problem.in_own_symbols(found.values) if found.holds is False else {}
        found = revised(found, values=values, statement=statement, space=space)
        found = with_draws(found, hypotheses)
    except Contradiction:
        scope = "the hypotheses contradict each other, so they prove nothing"
        found = Verdict(None, scope, statement, space)
    return revised(found, assumes=[*map(Text.of, hypotheses), *found.assumes])


class _Judge:
    def __init__(self, problem: Problem, executor: Executor | None) -> None:
        self.problem, self.space = problem, problem.space or _ANY_SPACE
        self.executor, self.decide = executor, partial(decide, executor=executor, refutes=False)
        self.whole = Tuple(problem.statement, *problem.hypotheses)
        # An equation under field relations, or on the values of a user's function, is not one
        # between the values on each word.
        is_wordwise = Fact.FREE_FIELDS in self.space.alphabet._facts and (
            self.space._single_grade is not None or not self.whole.has(LinearMap)
        )
        self.given = Given(problem.equations if is_wordwise else (), problem.signs.conditions)
        self.arguments = self._arguments()

    def verdict(self) -> Verdict:
        problem = self.problem
        if self._is_contradictory():
            raise Contradiction
        plain = self.decide(problem.statement, problem.space)
        if plain.holds and not problem.has_values:
            return plain
        if plain.holds:  # a certificate records the assumptions of symbols, but no value
            return revised(plain, scope=plain.scope + ", from the hypotheses", certificate=None)
        if plain.holds is False and not problem.hypotheses:
            return plain
        failing = self._outside_the_region(plain)
        if failing is None:
            found = self._proof()
            found = self._witness({}) if found is None else found
        elif failing.is_empty:
            where = Text(" on the words of %s", problem.space.describe()) if problem.space else ""
            scope = Text("checked%s: its region holds all that the hypotheses allow", where)
            region = {"region": plain.region, "parameter": plain.parameter}
            found = Verdict(True, scope, assumes=plain.assumes, **region)
        else:  # a proof is unlikely, so it is tried last
            found = self._witness({plain.parameter: failing})
            found = self._proof() if found is None else found
        if found is not None:
            return found
        sources = "the hypotheses and the rules" if problem.hypotheses else "the rules"
        return Verdict(None, f"{sources} do not give it, and no small case refutes it")

    def _arguments(self) -> Arguments | None:
        """None if the rules cannot read the statement, as when a series has an unknown centre."""
        binds = (x for x in self.whole.atoms(Expr) if getattr(x, "bound_symbols", ()))
        with suppress(InvalidValueError):
            is_plain = not self.whole.has(Pointwise) and not any(map(depends_on_v, binds))
            if is_plain and divisors(self.whole) is not None:
                return Arguments(self.whole, self.space, self.given, self._checked)
        return None

    def _checked(self, statement: Basic) -> Verdict | None:
        found = self.decide(statement, self.space) if self.space._has_numbered_lengths else None
        return found if found is not None and found.holds else None

    def _is_contradictory(self) -> bool:
        with suppress(InvalidValueError):  # the rules do not come to an end
            if any(map(self._fails_always, range(len(self.problem.equations)))):
                return True
            return self.arguments is not None and self.arguments.contradict(self.problem.known)
        return False

    def _fails_always(self, place: int) -> bool:
        """Whether the equations before this one leave of it a definite one that cannot hold."""
        X, facts = self.problem.equations[place][0], self.space.alphabet._facts
        if X._has_unknowns:
            case = whole_case(self.whole, self.space)
            earlier = Given(self.given.equations[:place]).within(case).rules(case.domain, facts)
            X = Rewriter([*earlier, *RULES], facts).normal(X, case.domain)
        sizes = space_symbols(self.space)
        if X._has_unknowns or not set(symbols_in(X, self.space)) <= set(sizes):
            return False
        cases = small_cases(Eq(X, 0, evaluate=False), self.space)
        failures = (self.decide(instance, finite).holds is False for instance, finite, _ in cases)
        return next(failures, False) and all(failures) if sizes else any(failures)

    def _outside_the_region(self, plain: Verdict) -> Set | None:
        """The allowed values of the one parameter at which a finite check found the claim false."""
        symbol = plain.parameter
        if plain.region is None or not (symbol == t or symbol.is_real):
            return None
        rest = self.problem.signs.allowed(symbol) - plain.region
        if rest.is_FiniteSet:  # a statement says nothing at a pole
            defined = AllowedValues(self.problem.statement, self.space).is_defined_at
            return rest.func(*(x for x in rest if defined({symbol: x})))
        return rest

    def _witness(self, failing: dict[Basic, Set]) -> Verdict | None:
        problem = self.problem
        if (found := Search(problem, self.space, self.executor, failing).witness()) is None:
            return None
        scope = found.scope + ("; the hypotheses hold there" if problem.hypotheses else "")
        instance = None if problem.space in (None, found.instance) else found.instance
        return revised(found, scope=scope, instance=instance, certificate=None)

    def _proof(self) -> Verdict | None:
        problem, claim = self.problem, read_claim(self.problem.statement)
        scope = derived_on(self.space) if problem.space else Text("derived")
        scope += ", from the hypotheses" if problem.hypotheses else ""
        if self.arguments is None:
            return None
        is_linear_equation = claim.difference is not None and claim.relation == "=="
        if is_linear_equation and (found := derive(claim, self.space, None, self.given)):
            return revised(found, scope=scope)
        with suppress(Unproved, InvalidValueError):  # the rules may not come to an end
            if claim.subject is Subject.FORMS:
                proof = self.arguments.prove(comparison_of(problem.statement), problem.known)
                steps = Derivation(proof.steps, proof.lemma)
                stated = problem.statement, problem.space
                return Verdict(True, scope, *stated, steps=steps, assumes=proof.assumes)
        return None

"""The verdict on a statement that has hypotheses, or that is not linear in its inner products."""

from collections.abc import Sequence
from concurrent.futures import Executor
from contextlib import suppress
from functools import partial

from sympy import Basic, Eq, Set, Symbol, Tuple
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
from ..statements.assumptions import space_symbols, symbols_in
from ..statements.claims import Subject, read_claim
from ..statements.parameters import AllowedValues
from ..statements.premises import divisors
from ..statements.small_cases import small_cases
from ..verdicts import Verdict, revised
from .arguments import Arguments
from .counterexamples import Search
from .hypotheses import Contradiction, Problem, comparison_of, prepared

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
        renamed = {old: new.xreplace(found.values) for old, new in problem.renamed.items()}
        values = {key: x for key, x in found.values.items() if key not in problem.renamed.values()}
        found = revised(found, values=values | renamed if found.holds is False else {})
    except Contradiction:
        found = Verdict(None, "the hypotheses contradict each other, so they prove nothing")
    found = revised(found, statement=statement, space=space)
    return revised(found, assumes=[*map(Text.of, hypotheses), *found.assumes])


class _Judge:
    def __init__(self, problem: Problem, executor: Executor | None) -> None:
        self.problem, self.space = problem, problem.space or _ANY_SPACE
        self.decide = partial(decide, executor=executor, refutes=False)
        self.whole = Tuple(problem.statement, *problem.hypotheses)
        # An equation under field relations, or on the values of a user's function, is not one
        # between the values on each word.
        is_wordwise = Fact.FREE_FIELDS in self.space.alphabet._facts and (
            self.space._single_grade is not None or not self.whole.has(LinearMap)
        )
        self.given = Given(problem.equations if is_wordwise else (), problem.signs.conditions)

    def verdict(self) -> Verdict:
        problem, statement = self.problem, self.problem.statement
        arguments = self._arguments()
        with suppress(InvalidValueError):  # the rules do not come to an end
            if self._equations_conflict() or (arguments and arguments.contradict(problem.known)):
                raise Contradiction
        plain = self.decide(statement, problem.space)
        if plain.holds:
            # A certificate records the assumptions of symbols, but no value that was put in.
            is_same = all(
                getattr(new, "name", None) == old.name for old, new in problem.renamed.items()
            )
            return (
                plain
                if is_same
                else revised(plain, scope=plain.scope + ", from the hypotheses", certificate=None)
            )
        outside = self._outside_the_region(plain)
        if outside is not None and outside.is_empty:
            where = Text(" on the words of %s", problem.space.describe()) if problem.space else ""
            scope = Text("checked%s: its region holds all that the hypotheses allow", where)
            return Verdict(
                True, scope, assumes=plain.assumes, region=plain.region, parameter=plain.parameter
            )
        # Where the region shows a failure, a proof is unlikely, so it is tried last.
        failing = {} if outside is None else {plain.parameter: outside}
        attempts = [
            partial(self._proved, arguments),
            Search(problem, self.space, self.decide, failing).witness,
        ]
        results = (attempt() for attempt in (attempts[::-1] if failing else attempts))
        found = next((x for x in results if x is not None), None)
        if found is not None and found.holds:
            return found
        if found is None:
            sources = "the hypotheses and the rules" if problem.hypotheses else "the rules"
            return Verdict(None, f"{sources} do not give it, and no small case refutes it")
        scope = found.scope + ("; the hypotheses hold there" if problem.hypotheses else "")
        return revised(
            found,
            scope=scope,
            instance=None
            if found.instance == problem.space or not problem.space
            else found.instance,
        )

    def _arguments(self) -> Arguments | None:
        """None if the rules cannot read the statement, as when a series has an unknown centre."""
        try:
            if self.whole.has(Pointwise) or divisors(self.whole) is None:
                return None
            return Arguments(self.whole, self.space, self.given, self._checked)
        except InvalidValueError:
            return None

    def _checked(self, statement: Basic) -> Verdict | None:
        found = self.decide(statement, self.space) if self.space._has_numbered_lengths else None
        return found if found is not None and found.holds else None

    def _equations_conflict(self) -> bool:
        """Whether they leave an equation between definite maps that fails in every small case."""
        case, facts = whole_case(self.whole, self.space), self.space.alphabet._facts
        for place, (X, _) in enumerate(self.problem.equations):
            earlier = Given(self.given.equations[:place]).within(case)
            if X._has_unknowns:
                X = Rewriter([*earlier.rules(case.domain, facts), *RULES], facts).normal(
                    X, case.domain
                )
            if not X._has_unknowns and {*symbols_in(X, self.space)} <= {*space_symbols(self.space)}:
                cases = small_cases(Eq(X, 0, evaluate=False), self.space)
                answers = (self.decide(instance, finite).holds for instance, finite, _ in cases)
                if not space_symbols(self.space):
                    answers = filter(lambda answer: answer is False, answers)  # one is enough
                if next(answers, None) is False and all(answer is False for answer in answers):
                    return True
        return False

    def _outside_the_region(self, plain: Verdict) -> Set | None:
        """The allowed values of the one parameter at which a finite check found the claim false."""
        symbol: Symbol = plain.parameter
        if plain.region is None or not (symbol == t or symbol.is_real):
            return None
        rest = self.problem.signs.allowed(symbol) - plain.region
        if rest.is_FiniteSet:  # a statement says nothing at a pole
            defined = AllowedValues(self.problem.statement, self.space).is_defined_at
            return rest.func(*(x for x in rest if defined({symbol: x})))
        return rest

    def _proved(self, arguments: Arguments | None) -> Verdict | None:
        claim, problem = read_claim(self.problem.statement), self.problem
        if arguments is None:
            return None
        is_linear_equation = claim.difference is not None and claim.relation == "=="
        if is_linear_equation and (found := derive(claim, self.space, None, self.given)):
            return revised(found, scope=self._scope())
        if claim.subject is not Subject.FORMS:
            return None
        try:
            proof = arguments.prove(comparison_of(problem.statement), problem.known)
        except InvalidValueError:  # the rules do not come to an end
            return None
        if proof is None:
            return None
        return Verdict(
            True,
            self._scope(),
            problem.statement,
            problem.space,
            steps=proof.steps,
            assumes=proof.assumes,
        )

    def _scope(self) -> Text:
        scope = derived_on(self.space) if self.problem.space else Text("derived")
        return scope + (", from the hypotheses" if self.problem.hypotheses else "")

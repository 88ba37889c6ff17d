"""Deriving a statement for every length: the cases, the lemma, and what the verdict assumes."""

from collections.abc import Callable, Set

from sympy import Basic, Expr, Ge, S

from ...algebra.maps.endomorphism import Endomorphism
from ...algebra.maps.named import reversal
from ...algebra.maps.user import LinearMap, Pointwise
from ...printing.texts import Text
from ...runtime.errors import InvalidTypeError, InvalidValueError
from ...stochastic.best_approximation import ProductProjection
from ...stochastic.facts import Fact
from ...stochastic.inner_products import InnerProduct
from ...stochastic.means import expectation
from ...stochastic.spaces import WordSpace
from ..statements.claims import Claim, Subject, on_both_sides, read_claim
from ..statements.premises import divisors
from ..steps import Derivation, ProofStep
from ..verdicts import Verdict
from .attempts import Attempt, readable
from .cases import LengthCase, by_grade, finer, whole_case, within
from .given import NOTHING, Given
from .reversal_lemma import reversal_lemma

#: Whether a statement was worked out, and found true, on a space of one numbered grade.
Check = Callable[[Basic, WordSpace], bool]

_MOST_ATTEMPTS = 40
_LONGEST_CHECKED = 6
CHECKED = "finite check"


def derive(
    claim: Claim,
    space: WordSpace,
    check: Check | None = None,
    given: Given = NOTHING,
) -> Verdict | None:
    """A true verdict with its steps, or None if the rules do not reach the statement."""
    keys = () if claim.subject is Subject.MAPS else claim.difference
    if claim.statement.has(Pointwise) or not knows_projections(claim.statement, space):
        return None
    if any(key != 1 and not isinstance(key, InnerProduct) for key in keys):
        return None
    proof = _Proof(claim, space, None if claim.statement.has(LinearMap) else check, given)
    try:
        whole = whole_case(claim.statement, space)
        if not proof.covers(within(whole, claim.statement, given.conditions)):
            return None
    except (InvalidValueError, InvalidTypeError):  # a case is undefined
        return None
    lemma, facts = resting_on(proof.needs, space)
    steps = Derivation(lemma if lemma and _is_the_lemma(claim) else proof.steps, lemma)
    scope = derived_on(space)
    if any(step.rule == CHECKED for step in steps):
        scope += ", with some short words checked one by one"
    assumes = [*proof.conditions, *facts]
    return Verdict(True, scope, claim.statement, space, steps=steps, assumes=assumes)


def resting_on(needs: Set[Fact], space: WordSpace) -> tuple[tuple[ProofStep, ...], list[Text]]:
    """The reversal lemma, if it is needed and can be derived, and the facts that then remain."""
    needs, lemma = needs - {Fact.SHUFFLE}, tuple[ProofStep, ...]()
    if Fact.REVERSIBLE in needs and Fact.INDEPENDENT_INCREMENTS in space.alphabet._facts:
        lemma = reversal_lemma()
        needs = needs - {Fact.REVERSIBLE} | {Fact.INDEPENDENT_INCREMENTS}
    return lemma, [fact.phrase for fact in Fact if fact in needs]


def _is_the_lemma(claim: Claim) -> bool:
    difference = expectation @ reversal - expectation
    return claim.subject is Subject.MAPS and claim.difference in (difference, -difference)


def knows_projections(expr: Basic, space: WordSpace) -> bool:
    """Whether each projection onto products is the orthogonal one on this space."""
    alphabet = space.alphabet
    return all(
        Fact.POSITIVE in alphabet._facts
        and (not letters or (alphabet._is_finite and all(a in letters for a in alphabet)))
        for _, letters in (best.args for best in expr.atoms(ProductProjection))
    )


def facts_for(expr: Basic, space: WordSpace) -> frozenset[Fact]:
    """The facts that the rules may use on this expression."""
    facts = space.alphabet._facts
    return facts if knows_projections(expr, space) else facts - {Fact.POSITIVE}


class _Proof:
    """Collects the steps of the cases, and what they rest on."""

    def __init__(self, claim: Claim, space: WordSpace, check: Check | None, given: Given) -> None:
        self.claim, self.space, self.check, self.given = claim, space, check, given
        self.steps: list[ProofStep] = []
        self.needs: set[Fact] = set()
        self.conditions: list[Text] = []
        self.attempts = 0

    def covers(self, case: LengthCase) -> bool:
        """Try the rules, then a finite check, then finer cases."""
        self.attempts += 1
        if self.attempts > _MOST_ATTEMPTS:
            return False
        whole = self.claim.statement
        statement = on_both_sides(whole, lambda side: side.xreplace(case.values))
        if (difference := read_claim(statement).difference) is None:
            return False
        given = self.given.within(case)
        attempt = Attempt(difference, case.domain, self.space.alphabet._facts, given)
        poles = divisors(statement)
        if poles is not None and attempt.reaches(self.claim.relation):
            self._add(case, attempt, attempt.steps, poles)
            return True
        if poles is not None and self._is_checked(case, statement):
            end = S.Zero if self.claim.relation == "==" else Ge(attempt.start, 0, evaluate=False)
            self._add(
                case, attempt, [ProofStep(CHECKED, Text("by a check on every word"), end)], poles
            )
            return True
        if case.grades.exact is None and attempt.is_about_maps:
            parts = by_grade(case, whole)
        else:
            parts = finer(case, whole, attempt.rest)
        return bool(parts) and all(self.covers(part) for part in parts if not part.is_empty)

    def _is_checked(self, case: LengthCase, statement: Basic) -> bool:
        grade = case.grades.exact
        if self.check is None or not case.is_split or grade is None or not grade.is_Integer:
            return False
        if grade > _LONGEST_CHECKED or self.claim.relation == ">":
            return False
        if any(X._has_symbolic_grade for X in statement.atoms(Endomorphism)):
            return False
        return self.check(statement, WordSpace(self.space.alphabet, grade, self.space.grading))

    def _add(
        self, case: LengthCase, attempt: Attempt, steps: list[ProofStep], poles: list[Expr]
    ) -> None:
        larger = "left" if self.claim.relation == "==" else "larger"
        smaller = "right" if self.claim.relation == "==" else "smaller"
        start = readable(attempt.start, case.domain)
        if case.is_split:
            lead = Text("if %s, the %s side minus the %s is", case.describe(), larger, smaller)
            opening = ProofStep(f"case {case.describe()}", lead, start)
        else:
            opening = ProofStep("goal", Text("the %s side minus the %s is", larger, smaller), start)
        self.steps += [opening, *steps]
        self.needs |= attempt.needs
        where = Text(" if %s", case.describe()) if case.is_split else Text()
        for pole in poles:
            is_of_case = bool(pole.free_symbols & set(case.symbols))
            self.conditions.append(Text("$%s ≠ 0$", pole) + (where if is_of_case else ""))
        self.conditions += real_coefficients(attempt.real_maps)


def derived_on(space: WordSpace) -> Text:
    orders = "" if space._has_numbered_lengths else " for all orders,"
    return Text("derived%s on words of %s", orders, space.describe())


def real_coefficients(maps: set[Endomorphism]) -> list[Text]:
    return [Text("%s has real coefficients", X) for X in sorted(maps, key=str)]

"""A comparison of global errors for every depth, or for every number of noises.

Take two methods of depth n by length that add the means of two more lengths. Then b = 0 for both.
If the difference of their remainders on length n + 1 is orthogonal to the noises, they also have
the same c, and Σ ≤ Σ′ is the comparison of their local errors. If instead the first remainder is
itself orthogonal to the noises, then (b, c) = 0, and Σ ≤ Σ′ says that it is no larger than the
rival's remainder less any linear function of the noises.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product

from sympy import Basic, Eq, Expr, Integer, Le, S, Symbol

from ...algebra.maps.named import projection
from ...algebra.maps.user import EndomorphismSymbol
from ...algebra.scalars.decisions import allowed_values
from ...printing.texts import Text, listed
from ...proofs import decisions
from ...proofs.steps import Derivation, ProofStep
from ...proofs.verdicts import Method, Verdict, revised
from ...runtime.errors import InvalidValueError
from ...stochastic.alphabets import Alphabet
from ...stochastic.inner_products import InnerProduct
from ...stochastic.spaces import WordSpace
from ..kinds.definition import Definition
from ..kinds.map_methods import MapMethod
from .global_terms import LIMIT_THEOREM, GlobalLimit

Decide = Callable[[Definition, Definition, Alphabet], Verdict]

_SMALL_VALUES = [Integer(n) for n in (1, 2, 3)]
_MOST_SMALL_NOISES = 2

_PLAN = (
    "The method's remainder has no mean through the grade %s. By the limit theorem it is enough "
    "that %s. Only words of length %s without the letter 0 count, and $X$ is any map. For the "
    "first claim"
)
_SAME_COVARIANCE = Text(
    "the two remainders have the same covariance with the noises, and that the method's has no "
    "larger a variance"
)
_ORTHOGONAL = Text(
    "it is orthogonal to the noises, and no larger than the rival's less any linear function "
    "of them"
)


def open_symbols(method: Definition, rival: Definition, alphabet: Alphabet) -> list[Symbol]:
    """Those in the depths and in the number of noises."""
    depths = [part.depth for m in (method, rival) for part in m.atoms(MapMethod)]
    return sorted({x for size in (*depths, alphabet.noises) for x in S(size).free_symbols}, key=str)


def for_all_orders(
    method: Definition, rival: Definition, alphabet: Alphabet, decide: Decide
) -> Verdict:
    """Derived, or else refuted in a small case by ``decide``, or else undecided."""
    if not (isinstance(method, MapMethod) and isinstance(rival, MapMethod)):
        raise InvalidValueError(
            "Only integrators can be compared for every depth or number of noises. Give numbers, "
            "as in Alphabet(2)."
        )
    grade = S(method.depth) + 1
    sides = (GlobalLimit(m, grade, "words", alphabet.calculus) for m in (method, rival))
    statement, space = Le(*sides, evaluate=False), WordSpace(alphabet, grade, method.grading)
    if premises := _premises(method, rival, space):
        scope = Text(
            "derived for the limit of the scaled error as the step tends to 0, on every equation "
            "over %s and at every time",
            alphabet.describe(),
        )
        lemma = max((premise.steps.lemma for premise in premises), key=len)
        steps = Derivation((step for premise in premises for step in premise.steps), lemma)
        facts = [fact for premise in premises for fact in premise.assumes]
        return Verdict(
            True,
            scope,
            statement,
            space,
            steps=steps,
            assumes=(*facts, LIMIT_THEOREM),
            method=Method.DERIVED,
        )
    for values in _small_cases(method, rival, alphabet):
        found = decide(method.substituted(values), rival.substituted(values), alphabet.subs(values))
        if found.holds is False:
            where = listed(Text("$%s = %s$", *item) for item in values.items())
            scope = Text("for %s, %s", where, found.scope)
            return revised(found, scope=scope, values={**values, **found.values})
    reason = (
        "no small case refutes it, and the rules cover only methods of one depth by length that "
        "add the means of two more lengths, and whose covariance with the noises is 0 or equal"
    )
    return Verdict(None, reason, statement, space)


def _premises(method: MapMethod, rival: MapMethod, space: WordSpace) -> list[Verdict]:
    """The two statements that the argument needs, if it applies and they hold."""
    if method.depth != rival.depth:
        return []
    if {method.grading, rival.grading} != {"length"} or method.added_mean_grades < 2:
        return []
    own, other = method.remainder, rival.remainder
    noises = projection(1, "variance") @ EndomorphismSymbol("X")
    # What must be orthogonal to the noises, and what must be no smaller than the remainder.
    arguments = [(own, other - noises, _ORTHOGONAL)]
    if rival.added_mean_grades >= 2:
        arguments.insert(0, (own - other, other, _SAME_COVARIANCE))
    # A word of length n + 1 that holds the letter 0 is of a higher grade.
    without_time = WordSpace(space.alphabet._replace(drift=False), S(method.depth) + 1)
    prove = partial(decisions.decide, space=without_time, refutes=False)
    for orthogonal, larger, enough in arguments:
        errors = (InnerProduct(x, x, centered=True) for x in (own, larger))
        first = prove(Eq(InnerProduct(orthogonal, noises, True), 0, evaluate=False))
        if first.holds and (second := prove(Le(*errors, evaluate=False))).holds:
            lead = Text(_PLAN, S(method.depth) + 2, enough, S(method.depth) + 1)
            return [_introduced(first, lead), _introduced(second, "For the second")]
    return []


def _introduced(premise: Verdict, lead: str) -> Verdict:
    """With these words before the first sentence of its proof."""
    first, *others = premise.steps or [ProofStep("goal", "it is checked", premise.statement)]
    first = first._replace(reason=Text("%s, %s", lead, first.reason))
    steps = Derivation([first, *others], premise.steps.lemma)
    return revised(premise, steps=steps)


def _small_cases(
    method: Definition, rival: Definition, alphabet: Alphabet
) -> Iterator[dict[Basic, Expr]]:
    symbols = open_symbols(method, rival, alphabet)
    for numbers in sorted(product(*(allowed_values(x, _SMALL_VALUES) for x in symbols)), key=sum):
        values = dict(zip(symbols, numbers, strict=True))
        if values.get(alphabet.noises, 1) <= _MOST_SMALL_NOISES:
            yield values

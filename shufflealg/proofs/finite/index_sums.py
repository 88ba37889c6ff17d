"""Deciding statements that hold sums over the letters from 1 to d."""

from collections.abc import Callable
from functools import partial

from sympy import Add, Basic, Expr, Ge, Integer, Sum, Symbol
from sympy.core.relational import Relational

from ...algebra.expansions.field_series import Expansion
from ...algebra.scalars.exact import holds_non_scalar
from ...algebra.words.index_sums import has_index_sums, through_index_sums
from ...algebra.words.products import shuffle
from ...printing.texts import Text
from ...stochastic.alphabets import Alphabet
from ...stochastic.conversions import to_stratonovich, to_words
from ...stochastic.facts import Fact
from ...stochastic.gram_entries import Gram
from ...stochastic.inner_products import InnerProduct
from ...stochastic.integrals import IteratedIntegral
from ...stochastic.spaces import WordSpace
from ..statements.assumptions import admitted
from ..statements.claims import on_both_sides, require_relation
from ..statements.small_cases import space_at
from ..statements.summed_entries import numbered_forms
from ..verdicts import Method, Verdict, refuted_at, revised

_MOST_NOISES = 4


def has_summed_letters(statement: object) -> bool:
    sides = statement.args if isinstance(statement, Relational) else ()
    return any(_is_summed_series(side) or has_index_sums(side) for side in sides)


def _is_summed_series(x: Basic) -> bool:
    return isinstance(x, Expansion) and x._context.is_summed


def check_index_sums(
    statement: Relational,
    space: WordSpace | None,
    decide: Callable[[Basic, WordSpace | None], Verdict],
    as_variables: bool,
) -> Verdict:
    """True for every d by the normal form of the sums or by their squares, and false by a
    numbered d."""
    require_relation(statement)
    bounds = sorted({x for side in statement.args for x in _bounds(side)}, key=str)
    if not bounds:
        return revised(decide(_with_numbers(statement, {}), space), statement=statement)
    as_variables = as_variables or statement.has(IteratedIntegral)
    if len(bounds) == 1 and statement.rel_op == "==" and _vanishes(statement, space, as_variables):
        scope = Text("the sums over letters agree term by term, for every %s", bounds[0])
        return Verdict(True, scope, statement, space, method=Method.PATTERNS)
    if len(bounds) == 1 and statement.rel_op in ("<=", ">="):
        forms = _as_forms(_without_products(statement.gts - statement.lts, space))
        checks = [decide(Ge(form, 0, evaluate=False), None) for form in forms or ()]
        if forms is not None and all(check.holds for check in checks):
            scope = Text("the margin is a sum of squares over the letters, for every %s", bounds[0])
            assumes = [fact for check in checks for fact in check.assumes]
            return Verdict(True, scope, statement, space, assumes=assumes, method=Method.PATTERNS)
    numbers, tried = map(Integer, range(1, _MOST_NOISES + 1)), 0
    for number in admitted(bounds[0], numbers) if len(bounds) == 1 else ():
        values = {bounds[0]: number}
        instance = None if space is None else space_at(space, values)
        found = decide(_with_numbers(statement, values), instance)
        if found.holds is False:
            return refuted_at(values, found, statement=statement, space=space, instance=instance)
        tried += found.holds is True
    reason = f"its sums over letters are not settled in general; it holds in {tried} small cases"
    return Verdict(None, reason, statement, space)


def _bounds(x: Expr) -> set[Symbol]:
    if _is_summed_series(x):
        return set(x.alphabet.noises.free_symbols)
    sums = filter(has_index_sums, x.atoms(Sum))
    return {
        s for node in sums for _, *ends in node.limits for end in ends for s in end.free_symbols
    }


def _with_numbers(statement: Relational, values: dict[Symbol, Expr]) -> Relational:
    instance = on_both_sides(statement, lambda side: side.subs(values))
    return on_both_sides(instance, lambda x: through_index_sums(x) if has_index_sums(x) else x)


def _vanishes(statement: Relational, space: WordSpace | None, as_variables: bool) -> bool:
    difference, alphabet = statement.lhs - statement.rhs, None if space is None else space.alphabet
    if isinstance(difference, Expansion):
        alphabet = difference.alphabet
    if alphabet is not None and Fact.STANDARD not in alphabet._facts:
        return False
    normal = partial(_in_words, as_variables=as_variables, alphabet=alphabet)
    if isinstance(difference, Expansion):
        return not difference.in_words().applyfunc(normal).items()
    return bool(through_index_sums(_without_products(difference, space), normal).expand() == 0)


def _without_products(x: Expr, space: WordSpace | None) -> Expr:
    """With the inner products worked out that can be for every d."""
    if (
        space is None
        or not space._has_numbered_lengths
        or Fact.STANDARD not in space.alphabet._facts
    ):
        return x
    products = x.atoms(InnerProduct)
    if any(X._has_unknowns or not X._ignores_names for p in products for X in p.args[:2]):
        return x
    return x.xreplace({product: product.on(space) for product in products})


def _as_forms(margin: Expr) -> list[Expr] | None:
    """Sums of numbered Gram entries. If none is ever negative, the margin never is."""
    if holds_non_scalar(margin) or margin.has(InnerProduct):
        return None
    if (found := numbered_forms(through_index_sums(margin))) is None:
        return None
    forms = [Add(*(c * Gram(*pair) for pair, c in form.items())) for form in found[1].values()]
    return None if any(form.has(Sum) for form in forms) else forms


def _in_words(x: Expr, as_variables: bool, alphabet: Alphabet | None) -> Expr:
    if not holds_non_scalar(x):
        return x
    return to_words(to_stratonovich(x, alphabet)) if as_variables else shuffle(x)

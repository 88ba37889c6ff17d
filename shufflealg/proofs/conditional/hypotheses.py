"""Reading ``assuming=``, and the relations between scalars that a proof may then use."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from sympy import Abs, And, Derivative, Expr, Ne, S, Subs, default_sort_key
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean, BooleanAtom

from ...algebra.maps.arithmetic import is_map
from ...algebra.scalars.exact import brief
from ...printing.texts import Text, listed
from ...runtime.errors import InvalidTypeError, InvalidValueError
from ...stochastic.spaces import WordSpace
from ..statements.claims import Subject, depends_on_v, located, read_claim, require_space
from ..statements.signs import Comparison, Signs


def read_hypotheses(assuming: Any, space: WordSpace | None) -> list[Boolean]:
    """One relation or several. Those that SymPy has found to be true are left out."""
    is_many = isinstance(assuming, Iterable) and not isinstance(assuming, str | Mapping)
    found = []
    for place, item in enumerate(assuming if is_many else [assuming] * (assuming is not None), 1):
        with located(f"Hypothesis {place}"):
            found += [_read(x, space) for x in (item.args if isinstance(item, And) else [item])]
    return [x for x in dict.fromkeys(found) if x is not S.true]


def _read(item: Any, space: WordSpace | None) -> Boolean:
    if isinstance(item, BooleanAtom):
        return item
    if not isinstance(item, Relational | bool):
        raise InvalidTypeError(
            f"{brief(item)} is no relation. Write Eq(lhs, rhs), Ne(lhs, rhs) or an inequality."
        )
    is_unequal = getattr(item, "rel_op", "") == "!="
    claim = read_claim(item.negated if is_unequal and not isinstance(item, bool) else item)
    require_space(claim, space)
    is_held = claim.statement.has(Derivative, Subs)
    if claim.subject is Subject.VALUES or (is_unequal and claim.subject is Subject.MAPS) or is_held:
        raise InvalidValueError(
            "A hypothesis is an equation between maps, or a relation between scalars in inner "
            f"products and parameters at the step t, and {brief(item)} is neither."
        )
    return Ne(*claim.statement.args, evaluate=False) if is_unequal else claim.statement


def is_about_maps(relation: Relational) -> bool:
    return any(map(is_map, relation.args))


def comparison_of(relation: Relational) -> Comparison:
    larger, smaller = relation.args[::-1] if "<" in relation.rel_op else relation.args
    return Comparison(larger - smaller, relation.rel_op.replace("<", ">"))


def with_both_signs(comparison: Comparison) -> list[Comparison]:
    """It, and what follows from it: |x| ≤ y gives x ≤ y and −x ≤ y."""
    margin, relation = comparison
    for size in sorted(margin.atoms(Abs), key=default_sort_key):
        weight = margin.coeff(size)
        if ">" in relation and weight.is_negative and not (margin - weight * size).has(size):
            halves = (margin.xreplace({size: sign * size.args[0]}) for sign in (1, -1))
            following = (with_both_signs(Comparison(x, relation)) for x in halves)
            return sum(following, [comparison])
    return [comparison]


class Known(NamedTuple):
    """``margin relation 0``, which a proof may use, and how it cites that."""

    margin: Expr
    relation: str
    text: Text


def by(used: Iterable[Known]) -> Text:
    return Text("by %s", listed(dict.fromkeys(x.text for x in used)))


def signs_under(known: Iterable[Known]) -> Signs:
    """What follows from the relations between parameters alone."""
    return Signs([Comparison(x.margin, x.relation) for x in known if not depends_on_v(x.margin)])

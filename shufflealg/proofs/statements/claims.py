"""Reading a SymPy relation as a claim that some difference is zero, or is not negative."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from enum import Enum
from itertools import pairwise
from math import prod
from typing import Any, NamedTuple

from sympy import Add, Basic, Expr, Mul, Rel, S, Sum, factor, preorder_traversal
from sympy.core.relational import Relational

from ...algebra.expansions.field_series import Expansion
from ...algebra.maps.arithmetic import as_map, is_map
from ...algebra.maps.endomorphism import AppliedMap, Endomorphism
from ...algebra.scalars.coefficients import to_scalar, to_sympy
from ...algebra.scalars.exact import as_scalar, brief, holds_non_scalar, require_plain_t
from ...kernel.words.vectors import add_into
from ...runtime.errors import InvalidTypeError, InvalidValueError
from ...runtime.size_limits import require
from ...stochastic.gram_entries import Gram
from ...stochastic.inner_products import InnerProduct
from .quadratic_terms import WORDS, QuadraticTerm

# {an InnerProduct, a Gram entry, a QuadraticTerm or 1: its scalar}
Linear = dict[Expr, Expr]


class Subject(Enum):
    MAPS = "maps"
    FORMS = "inner products"
    VALUES = "words or integrals"


class Claim(NamedTuple):
    """``difference`` is lhs − rhs for an equation, and larger − smaller for an inequality."""

    statement: Relational
    subject: Subject
    relation: str  # "==", ">=" or ">"
    difference: Any  # an Endomorphism, a Linear (None if not linear) or an expression

    @property
    def maps(self) -> list[Endomorphism]:
        if self.subject is Subject.MAPS:
            return [self.difference]
        return [X for product in self.statement.atoms(InnerProduct) for X in product.args[:2]]

    @property
    def has_unknowns(self) -> bool:
        return any(X._has_unknowns for X in self.maps)


def require_relation(statement: Any) -> None:
    if isinstance(statement, bool):
        raise InvalidTypeError(
            f"verify got the Python value {statement}: == compares how two things are written. "
            "State an equation with SymPy's Eq(lhs, rhs)."
        )
    if not isinstance(statement, Relational) or statement.rel_op == "!=":
        raise InvalidTypeError(
            f"verify needs Eq(lhs, rhs), lhs <= rhs or lhs >= rhs, but got {brief(statement)}."
        )
    require_plain_t(statement)


@contextmanager
def located(where: str) -> Iterator[None]:
    """A refusal of one item of a list says which item it was."""
    try:
        yield
    except (InvalidTypeError, InvalidValueError) as error:
        raise type(error)(f"{where}: {error}") from None


def on_both_sides(relation: Relational, change: Callable[[Expr], Expr]) -> Relational:
    """SymPy does not get to judge the result."""
    return relation.func(*map(change, relation.args), evaluate=False)


def written_out(x: Basic) -> Any:
    """With each ``Sum`` of inner products between two numbers as its terms."""

    def is_numbered(node: Basic) -> bool:
        is_scalar = isinstance(node, Sum) and node.is_commutative and node.has(InnerProduct)
        return is_scalar and all(end.is_Integer for _, *ends in node.limits for end in ends)

    def terms(node: Sum) -> Expr:
        require(prod(abs(int(high - low)) + 1 for _, low, high in node.limits), "This sum")
        return node.doit(deep=False)

    return x.replace(is_numbered, terms)


def read_claim(statement: Any) -> Claim:
    require_relation(statement)
    if statement.has(Sum):
        statement = on_both_sides(statement, written_out)
    first, second = statement.args[::-1] if "<" in statement.rel_op else statement.args
    if is_map(first) or is_map(second):
        first, second = as_map(first), as_map(second)
        statement = on_both_sides(statement, lambda side: as_map(side) if is_map(side) else side)
    relation = statement.rel_op.replace("<", ">")
    if isinstance(first, Expansion) or isinstance(second, Expansion):
        subject, difference = Subject.VALUES, first - second
    elif not (first.is_commutative and second.is_commutative):
        subject, difference = Subject.MAPS, as_map(first) - as_map(second)
    elif holds_non_scalar(first) or holds_non_scalar(second):
        subject, difference = Subject.VALUES, first - second
    else:
        subject, difference = Subject.FORMS, linear_form(first - second)
    if relation != "==" and subject is not Subject.FORMS:
        raise InvalidValueError(
            f"There is no order on {subject.value}. Compare their norms: "
            "InnerProduct(X, X) <= InnerProduct(Y, Y)."
        )
    if subject is Subject.VALUES and difference.has(AppliedMap):
        raise InvalidValueError("State this about the maps, as in Eq(X, Y), not about X(w).")
    return Claim(statement, subject, relation, difference)


def linear_form(expr: Expr) -> Linear | None:
    """A scalar as a combination of inner products, Gram entries and 1, if it is one."""
    found = _linear_parts(expr)
    if found is None:
        return None
    bases = [x.bases if isinstance(x, QuadraticTerm) else WORDS for x in found if x is not S.One]
    if bases and not frozenset.intersection(*bases):
        raise InvalidValueError(
            "This statement mixes words and trees, or the drifts of two calculi, which are not "
            "independent. Compare the schemes with efficiency or excess."
        )
    values = {key: to_sympy(to_scalar(value)) for key, value in found.items()}
    return {key: value for key, value in values.items() if value != 0}


def depends_on_v(expr: Expr) -> bool:
    return any(
        isinstance(node, InnerProduct | Gram | QuadraticTerm) for node in preorder_traversal(expr)
    )


def _linear_parts(expr: Expr) -> Linear | None:
    if isinstance(expr, InnerProduct | Gram | QuadraticTerm):
        is_nested = isinstance(expr, InnerProduct) and any(map(depends_on_v, expr.args))
        return None if is_nested else {expr: S.One}
    if not depends_on_v(expr):
        return {S.One: as_scalar(expr)}
    total: Linear = {}
    for term in expr.args if expr.is_Add else (expr,):
        varying = list(filter(depends_on_v, Mul.make_args(term)))
        if varying == [expr] or len(varying) > 1:
            return None
        parts = _linear_parts(varying[0]) if varying else {S.One: S.One}
        if parts is None:
            return None
        add_into(
            total, parts, as_scalar(Mul(*(f for f in Mul.make_args(term) if f not in varying)))
        )
    return total


def from_linear(linear: Linear) -> Expr:
    return Add(*(factor(scalar) * key for key, scalar in linear.items()))


def require_space(claim: Claim, space: object) -> None:
    if space is None and claim.maps:
        raise InvalidTypeError(
            "A statement about maps needs a space: verify(statement, WordSpace(Alphabet(2), 3))."
        )


def conclusion_of(links: Sequence[Relational]) -> Relational:
    """What a chain of relations says of its two ends."""
    relations = {link.rel_op for link in links}
    joined = all(first.rhs == second.lhs for first, second in pairwise(links))
    if not joined or {"<", ">"} <= {relation[0] for relation in relations}:
        raise InvalidValueError("The links do not form a chain in one direction.")
    strongest = next(x for x in (">", "<", ">=", "<=", "==") if x in relations)
    return Rel(links[0].lhs, links[-1].rhs, strongest, evaluate=False)

"""A user's own calculation: terms joined by =, ≥ or ≤, of which each link is verified."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from sympy import Basic, Expr, Float, Rel
from sympy.core.relational import Relational

from ..algebra.expansions.field_series import Expansion
from ..algebra.maps.arithmetic import as_map, is_map
from ..algebra.scalars.exact import as_expression, as_scalar, brief, holds_non_scalar
from ..printing.texts import Text, listed
from ..runtime.errors import InvalidTypeError, InvalidValueError
from ..runtime.progress import progress
from ..stochastic.spaces import WordSpace
from .certificates.evidence import ChainCertificate
from .statements.claims import conclusion_of, depends_on_v, located
from .verdicts import Method, Verdict, revised

_RELATIONS = {"=": "==", "≥": ">=", "≤": "<=", **{x: x for x in ("==", ">=", "<=", ">", "<")}}
_NO_ORDER = "maps and words have no order. Compare norms, such as InnerProduct(X, X)."
_MAP, _WORDS = "a map", "a sum of words or integrals"


class Link(NamedTuple):
    statement: Relational
    reason: str


def read_chain(items: Sequence[object]) -> list[Link]:
    """Errors count the items from 1."""
    links, terms, relation = list[Link](), dict[int, Expr](), None
    for place, item in enumerate(items, 1):
        with located(f"Item {place} of the chain"):
            if isinstance(item, str):
                is_between = terms and relation is None and place < len(items)
                relation = _read_relation(item, links)
                if not is_between:
                    raise InvalidValueError(f"{item!r} does not stand between two terms.")
                if relation != "==" and _kind(terms[place - 1]) in (_MAP, _WORDS):
                    raise InvalidValueError(_NO_ORDER)
                continue
            term, reason = _read_term(item)
            _require_one_kind(terms, term, relation)
            if terms:
                last = terms[max(terms)]
                links.append(Link(Rel(last, term, relation or "==", evaluate=False), reason))
            elif reason:
                raise InvalidValueError("no link leads to the first term, so it takes no reason.")
            terms[place], relation = term, None
    if not links:
        raise InvalidValueError(
            f"A chain needs at least two terms, and this one has {len(terms)}: item "
            f"{len(items) + 1} is missing. Write [a, b] for a = b, or [a, '>=', b]."
        )
    return links


def _read_relation(text: str, links: list[Link]) -> str:
    if (relation := _RELATIONS.get(text.strip())) is None:
        raise InvalidValueError(
            f"{brief(text)} is not one of =, >=, <=, > and <. A reason goes with its term, as in "
            '(x, "by Lemma 3"), and a word is Word("12").'
        )
    if {"<", ">"} <= {relation[0], *(link.statement.rel_op[0] for link in links)}:
        raise InvalidValueError("the chain mixes ≥ and ≤, so nothing follows. Split it in two.")
    return relation


def _read_term(item: object) -> tuple[Expr, str]:
    term, reason = item if isinstance(item, tuple | list) and len(item) == 2 else (item, "")
    if not isinstance(reason, str) or isinstance(term, Relational | tuple | list | str):
        raise InvalidTypeError(
            f"{brief(item)} is not a term, or a term and its reason. Write a = b ≥ c as "
            '[a, (b, "by Lemma 3"), ">=", c], and put what is given in assuming=.'
        )
    if not isinstance(term, Expansion):
        term = as_expression(term, "a map, a scalar, a sum of words or a series")
    for number in term.atoms(Float):
        as_scalar(number)
    return as_map(term) if is_map(term) else term, " ".join(reason.split())


def _kind(term: Expr) -> str | None:
    """0 is of every kind, and another number is no map."""
    if is_map(term):
        return _MAP
    if isinstance(term, Expansion) or holds_non_scalar(term):
        return _WORDS
    return "a scalar in inner products" if depends_on_v(term) else None if term == 0 else "a scalar"


def _require_one_kind(terms: dict[int, Expr], term: Expr, relation: str | None) -> None:
    for place, other in terms.items():
        kinds = {_kind(term), _kind(other)} - {None}
        if len(kinds) > 1 and (_MAP in kinds or "a scalar" not in kinds):
            raise InvalidTypeError(
                f"it is {_kind(term)}, and item {place} is {_kind(other)}. For a multiple of the "
                "unit map write c*unit, and for the norm of a map InnerProduct(X, X)."
            )
    if relation not in (None, "==") and _kind(term) in (_MAP, _WORDS):
        raise InvalidValueError(_NO_ORDER)


def verify_chain(
    links: Sequence[Link], space: WordSpace | None, verify: Callable[[Basic], Verdict]
) -> Verdict:
    """If every link holds, so does the conclusion. Otherwise it is verified by itself.

    So it is for words and series too, since its scope says how they were compared, and how far.
    """
    verdicts = [verify(link.statement) for link in progress(links, "links")]
    statement = conclusion_of([link.statement for link in links])
    reasons = tuple(link.reason for link in links)
    all_hold = all(verdict.holds for verdict in verdicts)
    if all_hold and not any(_kind(x) == _WORDS for link in links for x in link.statement.args):
        found = _all_hold(len(links), space and Text("on words of %s", space.describe()))
    else:
        conclusion = verdicts[0] if len(links) == 1 else verify(statement)
        if all_hold and conclusion.holds:
            found = _all_hold(len(links), conclusion.scope)
        else:
            found = _broken(verdicts, conclusion)
    certificates = tuple(verdict.certificate for verdict in verdicts)
    is_certified = all(
        c is not None and c.space == space and c.statement == link.statement
        for c, link in zip(certificates, links, strict=True)
    )
    return revised(
        found,
        statement=statement,
        space=space,
        assumes=[fact for verdict in verdicts for fact in verdict.assumes],
        certificate=ChainCertificate(certificates, reasons) if is_certified else None,
        links=verdicts,
        reasons=reasons,
    )


def _all_hold(count: int, where: object) -> Verdict:
    few = {1: "its one link holds", 2: "both links hold, and so does the conclusion"}
    links = few.get(count, f"all {count} links hold, and so does the conclusion")
    return Verdict(True, Text(", ").join([links, where] if where else [links]), method=Method.LINKS)


def _broken(verdicts: list[Verdict], conclusion: Verdict) -> Verdict:
    """It takes the witness of the first false link, or else that of the conclusion."""
    clauses = []
    for holds, one, many in ((False, "fails", "fail"), (None, "is undecided", "are undecided")):
        if places := [str(k) for k, verdict in enumerate(verdicts, 1) if verdict.holds is holds]:
            clauses.append(
                f"links {listed(places)} {many}" if places[1:] else f"link {places[0]} {one}"
            )
    ending = {True: "holds all the same", False: "is false", None: "is undecided"}[conclusion.holds]
    scope = "; ".join([*clauses, f"the conclusion {ending}"])
    false = next((x for x in (*verdicts, conclusion) if x.holds is False), None)
    if false is None:
        return Verdict(None, scope)
    is_shown = false is not conclusion or len(verdicts) == 1
    notes = () if is_shown else [("conclusion", false.scope), *false._details]
    return revised(false, scope=scope, region=None, parameter=None, notes=notes)

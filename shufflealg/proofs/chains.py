"""A user's own calculation: terms joined by =, ≥ or ≤, of which each link is verified."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from sympy import Basic, Expr, Rel
from sympy.core.relational import Relational

from ..algebra.maps.arithmetic import as_map, is_map
from ..algebra.scalars.exact import as_expression, brief, holds_non_scalar
from ..printing.texts import Text, listed
from ..runtime.errors import InvalidTypeError, InvalidValueError, ShuffleAlgError, TooLargeError
from ..runtime.progress import progress
from ..stochastic.spaces import WordSpace
from .certificates.evidence import ChainCertificate
from .statements.claims import conclusion_of, depends_on_v
from .verdicts import Method, Verdict, revised

_RELATIONS = {"=": "==", "≥": ">=", "≤": "<=", **{x: x for x in ("==", ">=", "<=", ">", "<")}}


class Link(NamedTuple):
    statement: Relational
    reason: str


def read_chain(items: Sequence[object]) -> list[Link]:
    """Errors count the items from 1."""
    links, terms, relation = list[Link](), list[tuple[int, Expr]](), None
    for place, item in enumerate(items, 1):
        if isinstance(item, str):
            if relation is not None or not terms or place == len(items):
                _read_relation(item, place, links)
                raise _refusal(place, f"{item!r} does not stand between two terms")
            relation = _read_relation(item, place, links)
            continue
        term, reason = _read_term(item, place)
        if terms:
            _require_one_kind(terms, term, place, relation)
            links.append(Link(Rel(terms[-1][1], term, relation or "==", evaluate=False), reason))
        elif reason:
            raise _refusal(
                place, "no link leads to the first term. Give the reason with the second"
            )
        terms.append((place, term))
        relation = None
    if not links:
        raise InvalidValueError(
            f"A chain needs at least two terms, and this one has {len(terms)}: item "
            f"{len(items) + 1} is missing. Write [a, b] for a = b, or [a, '>=', b]."
        )
    return links


def _refusal(place: int, reason: str, kind: type[Exception] = InvalidValueError) -> Exception:
    return kind(f"Item {place} of the chain: {reason.rstrip('.')}.")


def _read_relation(text: str, place: int, links: list[Link]) -> str:
    if (relation := _RELATIONS.get(text.strip())) is None:
        raise _refusal(
            place,
            f"{brief(text)} is not one of =, >=, <=, > and <. A reason goes with its term, as in "
            '(x, "by Lemma 3"), and a word is Word("12")',
        )
    if {"<", ">"} <= {relation[0], *(link.statement.rel_op[0] for link in links)}:
        raise _refusal(place, "the chain mixes ≥ and ≤, so nothing follows. Split it in two")
    return relation


def _read_term(item: object, place: int) -> tuple[Expr, str]:
    term, reason = item if isinstance(item, tuple | list) and len(item) == 2 else (item, "")
    if not isinstance(reason, str) or isinstance(term, Relational | tuple | list):
        wanted = 'a term, or a term and its reason, as in (x, "by Lemma 3")'
        raise _refusal(place, f"{brief(item)} is not {wanted}", InvalidTypeError)
    try:
        term = as_expression(term, "a map, a scalar or a sum of words")
        return as_map(term) if is_map(term) else term, str(reason)
    except TooLargeError:
        raise
    except ShuffleAlgError as error:
        raise _refusal(place, str(error), type(error)) from None


def _kind(term: Expr) -> str | None:
    """0 is of every kind, and another number is no map."""
    if is_map(term):
        return "a map"
    if holds_non_scalar(term):
        return "a sum of words or integrals"
    return "a scalar in inner products" if depends_on_v(term) else None if term == 0 else "a scalar"


def _require_one_kind(
    terms: list[tuple[int, Expr]], term: Expr, place: int, relation: str | None
) -> None:
    for other_place, other in terms:
        kinds = {_kind(term), _kind(other)} - {None}
        if len(kinds) > 1 and ("a map" in kinds or "a scalar" not in kinds):
            raise _refusal(
                place,
                f"it is {_kind(term)}, and item {other_place} is {_kind(other)}. For a multiple of "
                "the unit map write c*unit, and for the norm of a map InnerProduct(X, X)",
                InvalidTypeError,
            )
    if relation not in (None, "==") and any(map(holds_non_scalar, (term, terms[-1][1]))):
        raise _refusal(
            place - 1, "maps and words have no order. Compare norms, such as InnerProduct(X, X)"
        )


def verify_chain(
    items: Sequence[object], space: WordSpace | None, verify: Callable[[Basic], Verdict]
) -> Verdict:
    """If every link holds, so does the conclusion. Otherwise it is verified by itself."""
    links = read_chain(items)
    verdicts = [verify(link.statement) for link in progress(links, "links")]
    statement = conclusion_of([link.statement for link in links])
    reasons = tuple(link.reason for link in links)
    if all(verdict.holds for verdict in verdicts):
        found = Verdict(True, _all_hold(len(links), space), method=Method.LINKS)
    else:
        found = _broken(verdicts, verdicts[0] if len(links) == 1 else verify(statement))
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
        certificate=ChainCertificate(certificates, reasons) if is_certified else None,  # type: ignore[arg-type]
        links=verdicts,
        reasons=reasons,
    )


def _all_hold(count: int, space: WordSpace | None) -> Text:
    few = {1: "its one link holds", 2: "both links hold, and so does the conclusion"}
    links = few.get(count, f"all {count} links hold, and so does the conclusion")
    return Text("%s, on words of %s", links, space.describe()) if space else Text.of(links)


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

"""Phrases that say what a check covered."""

from collections.abc import Mapping

from sympy import Basic

from ...printing.texts import Text
from ...stochastic.spaces import WordSpace
from .claims import Claim
from .quadratic_terms import QuadraticTerm


def _own_description(statement: Basic, space: WordSpace | None) -> Text | None:
    described = (term.describe(space) for term in statement.atoms(QuadraticTerm))
    return min(filter(None, described), default=None)


def indices_of(statement: Basic, space: WordSpace) -> Text:
    """As in "words of length 3 over {1, 2}"."""
    return _own_description(statement, space) or Text("words of %s", space.describe())


def on_all(claim: Claim, space: WordSpace | None) -> Text:
    """As in " on all 8 words of length 3 over {1, 2}"."""
    if own := _own_description(claim.statement, space):
        return Text(" on all %s", own)
    if space is None or not space._is_finite:
        return Text()
    return Text(" on %s of %s", all_the(space.dimension, "word"), space.describe())


def all_the(count: int, noun: str) -> str:
    return f"the one {noun}" if count == 1 else f"all {count:,} {noun}s"


def on_some(claim: Claim, space: WordSpace | None) -> Text:
    """As in " on length 3 over {1, 2}"."""
    described = _own_description(claim.statement, space) or (space and space.describe())
    return Text(" on %s", described) if described else Text()


def equalities(values: Mapping[Basic, Basic]) -> Text:
    """As in "n = 1, d = 2"."""
    return Text(", ").join(Text("$%s = %s$", key, value) for key, value in values.items())

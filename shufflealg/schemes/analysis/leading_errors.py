"""The local mean-square error at its lowest power of t, and the comparison of two schemes by it."""

from itertools import combinations_with_replacement
from typing import Any

from sympy import Expr, S

from ...algebra.scalars.arguments import as_count
from ...algebra.scalars.coefficients import Scalar, T
from ...algebra.scalars.exact import t
from ...kernel.words.vectors import add_into, without_zeros
from ...printing.spelling import Speller, Spelling
from ...printing.texts import Text
from ...proofs.certificates.statement_json import saved_as
from ...runtime.errors import InvalidValueError
from ...runtime.progress import progress
from ...runtime.size_limits import require
from ...stochastic.alphabets import Alphabet
from ...stochastic.calculus import as_calculus
from ...stochastic.spaces import WordSpace, as_space
from ..kinds.definition import Definition
from ..series.basis import Index, common_basis
from ..series.differentials import gram_entries_sum, shown_index
from ..series.step_series import StepSeries
from .orders import first_grade
from .scheme_terms import SchemeTerm


def common_series(method: Definition, rival: Definition, alphabet: Alphabet) -> list[StepSeries]:
    """The two schemes on one basis."""
    both = [method.step_series(alphabet), rival.step_series(alphabet)]
    basis = common_basis({series.basis for series in both}, alphabet)
    return [series.in_basis(basis) for series in both]


def lowest_grade(*schemes: StepSeries) -> int | None:
    """The first grade on which one of them has a remainder, or None if all are exact."""
    return first_grade(
        schemes,
        lambda series, grade: any(series.components(x) for _, x in series.remainders(grade)),
    )


def error_entries(series: StepSeries, grade: int) -> dict[tuple[Index, Index], Scalar]:
    """The coefficient of each Gram(u, v) in the mean square of the remainder on one grade."""
    is_alike, blocks = series.by_patterns().is_by_patterns, dict[object, list[Any]]()
    for index, x in sorted(series.remainders(grade), key=lambda item: item[0]):
        blocks.setdefault(is_alike and series.odd_noises(index), []).append((index, x))
    entries = {}
    for block in progress(blocks.values(), "leading error"):
        for (u, x), (v, y) in progress(combinations_with_replacement(block, 2), "leading error"):
            if mean := series.mean_product(x, y):
                entries[u, v] = (1 if u == v else 2) * mean * T**grade
                require(len(entries), "This leading error")
    return entries


def leading_error(series: StepSeries) -> Expr:
    grade = lowest_grade(series)
    return S.Zero if grade is None else gram_entries_sum(series, error_entries(series, grade))


def excess(method: Definition, rival: Definition, alphabet: Alphabet) -> Expr:
    own, other = common_series(method, rival, alphabet)
    if (grade := lowest_grade(own, other)) is None:
        return S.Zero
    margin = error_entries(other, grade)
    add_into(margin, error_entries(own, grade), -1)
    kept = {pair: own.significant(other.significant(value)) for pair, value in margin.items()}
    return gram_entries_sum(own, without_zeros(kept))


def held_errors(
    method: Definition, rival: Definition, alphabet: Alphabet
) -> tuple[Expr, Expr, WordSpace]:
    """The two errors at the lowest power of t that either has, and a space for ``verify``."""
    own, other = common_series(method, rival, alphabet)
    grade = lowest_grade(own, other) or 1
    place = grade, "trees" if own.on_trees else "words", str(own.calculus)
    space = WordSpace(alphabet, grade, "variance")
    return LocalError(method, *place), LocalError(rival, *place), space


@saved_as("local error")
class LocalError(SchemeTerm):
    """The term in t**grade of a scheme's local mean-square error, which has no lower term."""

    @property
    def bases(self) -> frozenset[str]:  # type: ignore[override]
        return frozenset({f"{self.calculus} trees" if str(self.args[2]) == "trees" else "words"})

    def entries(self, space: WordSpace | None) -> dict[tuple[Any, Any], Scalar]:
        alphabet, grade = as_space(space).alphabet, as_count(self.args[1], "The grade")
        series = self.series(alphabet)
        if not series.on_trees and series.calculus != alphabet.calculus:
            raise InvalidValueError("The words of an error have the calculus of the alphabet.")
        if any(error_entries(series, lower) for lower in range(1, grade)):
            raise InvalidValueError(f"The local error of this scheme is larger than {t**grade}.")
        entries = error_entries(series, grade)
        if not series.on_trees:
            return dict(entries)
        return {
            (shown_index(series, u), shown_index(series, v)): c for (u, v), c in entries.items()
        }

    def describe(self, space: WordSpace | None) -> Text:
        _, grade, indices, calculus = self.args
        return Text(
            "the %s %s of variance grade %s over %s",
            *(as_calculus(calculus).label, str(indices), grade),
            as_space(space).alphabet.describe(),
        )

    def _spell(self, speller: Speller) -> str:
        return speller.fill(_ERROR, str(self.args[1]), speller.show(self.args[0]))


_ERROR = Spelling("local_error[t**%s](%s)", "error[t^%s](%s)", r"\operatorname{error}_{t^{%s}}(%s)")

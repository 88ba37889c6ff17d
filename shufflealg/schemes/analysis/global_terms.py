"""The two inequalities that decide a comparison of global errors, as held terms for ``verify``."""

from functools import partial
from itertools import combinations_with_replacement
from typing import Any

from sympy import Expr, Integer

from ...algebra.scalars.arguments import as_count
from ...algebra.scalars.coefficients import Scalar
from ...kernel.words.vectors import without_zeros
from ...printing.spelling import Spelled, Speller, Spelling
from ...printing.texts import Text
from ...proofs.certificates.statement_json import saved_as
from ...runtime.progress import progress
from ...stochastic.alphabets import Alphabet
from ...stochastic.spaces import WordSpace, as_space
from ..series.differentials import shown_index
from .global_limits import Forcing, WordLimits
from .nilpotent_equations import survives_on_linear_fields
from .scheme_terms import SchemeTerm

LIMIT_THEOREM = Text(
    "the limit theorem for the normalised global error (Kurtz–Protter), for smooth fields whose "
    "errors converge in mean square"
)


class _GlobalTerm(SchemeTerm):
    """Its grade is the p of the limit."""

    _spelling: Spelling

    @property
    def assumes(self) -> tuple[Text, ...]:  # type: ignore[override]
        return LIMIT_THEOREM, *super().assumes

    def _spell(self, speller: Speller) -> str:
        return speller.fill(
            self._spelling, speller.show(self.args[1] - 1), speller.show(self.args[0])
        )


@saved_as("global forcing")
class GlobalForcing(_GlobalTerm):
    """The matrix Σ beside the matrix g gᵀ, where g lists b and the covariances c with the noises.

    One scheme's is below another's just if Σ ≤ Σ′ and g = λ g′ with |λ| ≤ 1. The limit of the
    error is a part that grows with Σ plus an uncorrelated part that is linear in g.
    """

    _spelling = Spelling(
        "global_forcing[h**%s](%s)", "forcing[h^%s](%s)", r"\operatorname{forcing}_{h^{%s}}(%s)"
    )

    def entries(self, space: WordSpace | None) -> dict[tuple[Any, Any], Scalar]:
        series = self.series(as_space(space).alphabet)
        forcing = Forcing(series, as_count(self.args[1], "The grade"))
        shown = partial(shown_index, series)
        g = {ForcingEntry(shown(index), Integer(0)): b for index, b in forcing.means.items()}
        for index in forcing.remainders:
            for noise in series.alphabet._noise_letters:
                g[ForcingEntry(shown(index), Integer(noise))] = forcing.covariance(index, noise)
        pairs = combinations_with_replacement(without_zeros(g), 2)
        name = shown if series.on_trees else tuple
        return _folded(
            {(name(u), name(v)): value for (u, v), value in forcing.independent_part().items()}
            | {(x, y): g[x] * g[y] for x, y in pairs}
        )

    def describe(self, space: WordSpace | None) -> Text:
        grades = self.args[1], self.args[1] + 1
        alphabet = as_space(space).alphabet.describe()
        return Text(
            "the %s of variance grades %s and %s over %s", str(self.args[2]), *grades, alphabet
        )


@saved_as("forcing entry")
class ForcingEntry(Spelled, Expr):
    """The place in g of an index's mean, for the letter 0, or of its covariance with a noise."""

    is_commutative = True
    is_number = False

    def _spell(self, speller: Speller) -> str:
        return speller.fill(_ENTRY, str(self.args[1]), speller.show(self.args[0]))


_ENTRY = Spelling("g[%s](%s)", "g[%s](%s)", r"g_{%s}(%s)")


@saved_as("global limit")
class GlobalLimit(_GlobalTerm):
    """The limit at T = 1 of the mean-square error over h**(p − 1), for the output Σ J_w V_w of a
    linear equation. The sum is over the words of the space."""

    _spelling = Spelling(
        "global_error[h**%s](%s)",
        "global error[h^%s](%s)",
        r"\operatorname{global\,error}_{h^{%s}}(%s)",
    )

    def limits(self, alphabet: Alphabet) -> WordLimits:
        series = self.series(alphabet)
        grade, reduce = as_count(self.args[1], "The grade"), series.basis.linear_word
        return WordLimits(Forcing(series, grade, reduce))

    def entries(self, space: WordSpace | None) -> dict[tuple[Any, Any], Scalar]:
        alphabet = as_space(space).alphabet
        words = [
            w for w in as_space(space)._letter_tuples if survives_on_linear_fields(w, alphabet)
        ]
        limits, pairs = self.limits(alphabet), list(combinations_with_replacement(words, 2))
        return _folded({pair: limits(*pair) for pair in progress(pairs, "global errors")})


def _folded(upper: dict[tuple[Any, Any], Scalar]) -> dict[tuple[Any, Any], Scalar]:
    """An entry off the diagonal stands for its mirror image too."""
    return {(i, j): value if i == j else 2 * value for (i, j), value in upper.items() if value}

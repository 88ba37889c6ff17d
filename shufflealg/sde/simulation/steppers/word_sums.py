"""An integrator's sums Σ coefficient(w) V_w y, at a cost that follows the patterns of letters."""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import pairwise

from ....kernel.words.letters import GRADINGS, Letters, rearrangements, sorted_words, weight
from ....kernel.words.vectors import Vector
from ....runtime.progress import progress
from ....runtime.size_limits import require, term_cost
from ....schemes.series.map_coefficients import Inversion
from ....stochastic.facts import Fact
from ....stochastic.unit_step import of_words
from ..fields.field_sums import FieldSum
from ..fields.float_fields import FloatFields
from ..noise.draws import in_floats
from ..polynomials import FloatPolynomial

_WordMap = Callable[[Letters], Vector]


class WordSums:
    """Where the method and the driver treat all noises alike, a coefficient is worked out once for
    each pattern. A pattern keeps the order of the letters, and so keeps Lyndon words Lyndon.
    """

    def __init__(self, fields: FloatFields, maps: Inversion, name: str, h: float) -> None:
        self.fields, self.grade, self.h = fields, GRADINGS[maps.grading], h
        self.last_mean, self.work = maps.last_mean, f"A step of {name} on this equation"
        self.is_symmetric = Fact.EXCHANGEABLE in fields.alphabet._facts and all(
            X._ignores_names for X in (maps.series, maps.flow)
        )

    def through(self, mixed: int, coefficient: _WordMap) -> FieldSum:
        return self._sum(mixed, mixed, coefficient)

    def with_means(self, mixed: int, coefficient: _WordMap) -> FieldSum:
        """Past the grade ``mixed`` the coefficients are means."""
        return self._sum(mixed, max(mixed, self.last_mean), coefficient)

    def _sum(self, mixed: int, last: int, coefficient: _WordMap) -> FieldSum:
        @cache
        def of_pattern(pattern: Letters) -> FloatPolynomial:
            return in_floats(of_words(coefficient(pattern)), weight(pattern), self.h)

        def of_word(word: Letters) -> FloatPolynomial:
            if not self.is_symmetric:
                return of_pattern(word)
            letters = sorted({0, *word})
            return {
                tuple((tuple(letters[a] for a in u), power) for u, power in monomial): value
                for monomial, value in of_pattern(tuple(map(letters.index, word))).items()
            }

        words = progress(self._words(mixed, last, of_word), "step")
        return self.fields.sum({word: found for word in words if (found := of_word(word))})

    def _words(
        self, mixed: int, last: int, of_word: Callable[[Letters], FloatPolynomial]
    ) -> list[Letters]:
        """V_aw y is a derivative of V_w y, so a word that does not move ends none that does."""
        levels: list[list[Letters]] = [[()]]
        terms = 0
        for level in range(1, last + 1):
            if not any(levels[-2:]):
                break
            levels.append([])
            for group, ending in progress(list(self._groups(levels, level)), "words"):
                # Most words of the last means have no coefficient, and one shows it for its group.
                if level == last > mixed and not of_word((group[0], *ending)):
                    continue
                for word in filter(self.fields.moves, ((a, *ending) for a in group)):
                    levels[-1].append(word)
                    # Through ``mixed``, a coefficient may hold every rearrangement of its word.
                    terms += term_cost(rearrangements(word) if level <= mixed else 1, level)
                require(terms, self.work)
        return sorted_words(word for words in levels[1:] for word in words)

    def _groups(self, levels: list[list[Letters]], level: int) -> Iterator[tuple[range, Letters]]:
        """The first letters and the endings of words of this grade. A range has one pattern."""
        if self.fields.alphabet.drift and (below := level - self.grade((0,))) >= 0:
            yield from ((range(1), ending) for ending in levels[below])
        end = self.fields.noises + 1
        for ending in levels[level - 1]:
            noises = set(ending) - {0} if self.is_symmetric else range(1, end)
            cuts = sorted({1, end, *noises, *(a + 1 for a in noises)})
            yield from ((range(*ends), ending) for ends in pairwise(cuts))

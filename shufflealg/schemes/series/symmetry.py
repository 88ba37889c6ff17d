"""Whether a step treats its noises alike, so that one word can stand for all of its pattern."""

from collections.abc import Iterable, Mapping
from functools import cache

from ...kernel.words.letters import Letters
from ...stochastic.polynomials import (
    Polynomial,
    Product,
    linear_combination,
    split_draws,
    times_powers,
    words_of,
)
from ...stochastic.unit_step import of_words

#: Σ coefficient V_w, by word.
FieldSum = Mapping[Letters, Polynomial]


def treat_noises_alike(sums: Iterable[FieldSum], noises: Letters) -> bool:
    """Whether each sum is kept when the noises are renamed or negated along with their fields.

    A swap, a cycle and one change of sign generate all such changes.
    """
    swap = dict(zip(noises[:2], noises[:2][::-1], strict=True))
    cycle = dict(zip(noises, noises[1:] + noises[:1], strict=True))
    changes = _Change(swap), _Change(cycle), _Change({}, noises[0])
    return all(change.keeps(terms) for terms in sums for change in changes)


class _Change:
    def __init__(self, names: Mapping[int, int], negated: int | None = None) -> None:
        self._names, self._negated = names, negated
        self._product = cache(self._find_product)

    def keeps(self, terms: FieldSum) -> bool:
        return all(
            terms.get(self._renamed(word)) == self._changed(x, self._sign(word))
            for word, x in terms.items()
            if x
        )

    def _renamed(self, word: Letters) -> Letters:
        return tuple(self._names.get(letter, letter) for letter in word)

    def _sign(self, word: Letters) -> int:
        return -1 if word.count(self._negated) % 2 else 1

    def _changed(self, x: Polynomial, sign: int) -> Polynomial:
        return linear_combination((self._product(m), sign * value) for m, value in x.items())

    def _find_product(self, product: Product) -> Polynomial:
        words = words_of(product).items()
        powers = ((of_words({self._renamed(word): self._sign(word)}), n) for word, n in words)
        return times_powers({split_draws(product)[0]: 1}, powers)

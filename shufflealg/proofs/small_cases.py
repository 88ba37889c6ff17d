"""Looking for a small counterexample to a statement about all lengths, noises or maps."""

from collections.abc import Iterator
from itertools import islice, product
from typing import Any

from sympy import Basic, Expr, Integer

from ..algebra.decisions import allowed_values
from ..algebra.maps.arithmetic import unit
from ..algebra.maps.base import Endomorphism
from ..algebra.maps.named import antipode, augmentation, identity, projection, reversal
from ..algebra.maps.user import EndomorphismSymbol, linear_map
from ..algebra.products import concat
from ..algebra.words import Word
from ..runtime.errors import InvalidValueError
from ..stochastic.means import expectation
from ..stochastic.spaces import Alphabet, WordSpace

_LARGEST_VALUE = 5
_MOST_WORDS = 250
_MOST_WORDS_WITH_SAMPLES = 40
_MOST_SAMPLES = 100


def small_cases(statement: Any, space: WordSpace) -> Iterator[tuple[Any, WordSpace, str]]:
    """Finite instances, smallest first, each with the values that were put in."""
    unknowns = sorted(statement.atoms(EndomorphismSymbol), key=str)
    most = _MOST_WORDS_WITH_SAMPLES if unknowns else _MOST_WORDS
    cases = sorted(_spaces(space), key=lambda case: (case[0].dimension, case[0].lengths))
    for place, (finite, values) in enumerate(cases):
        if place and finite.dimension > most:
            return
        choices = product(_sample_maps(finite.alphabet), repeat=len(unknowns))
        for maps in islice(choices, _MOST_SAMPLES):
            chosen = values | dict(zip(unknowns, maps, strict=True))
            try:
                sides = [_put_in(side, chosen) for side in statement.args]
            except InvalidValueError:  # the statement means nothing here, as with 0**-1
                continue
            shown = ", ".join(
                f"{getattr(key, 'name', key)} = {value}" for key, value in chosen.items()
            )
            yield statement.func(*sides, evaluate=False), finite, shown


def _put_in(side: Expr, chosen: dict[Any, Any]) -> Expr:
    return side.subs({key: value for key, value in chosen.items() if side.has(key)})


def _spaces(space: WordSpace) -> Iterator[tuple[WordSpace, dict[Any, Any]]]:
    lengths, noises = space.lengths, space.alphabet.noises
    symbols = sorted(
        {s for x in (lengths, noises) if isinstance(x, Basic) for s in x.free_symbols}, key=str
    )
    small = [Integer(n) for n in range(_LARGEST_VALUE + 1)]
    for numbers in product(*(allowed_values(symbol, small) for symbol in symbols)):
        values = dict(zip(symbols, numbers, strict=True))
        if values.get(noises) == 0:  # a counterexample without noise would convince nobody
            continue
        try:
            alphabet = (
                space.alphabet
                if space.alphabet.is_finite
                else Alphabet(values[noises], space.alphabet.drift)
            )
            chosen = lengths.subs(values) if isinstance(lengths, Basic) else lengths
            if isinstance(chosen, Basic) and not isinstance(chosen, Expr):
                starts = [list(islice(chosen, k + 1)) for k in range(_LARGEST_VALUE)]
                runs = [list(chosen)] if chosen.is_finite_set else starts
            else:
                runs = [chosen]
            for run in runs:
                yield WordSpace(alphabet, run, space.grading), values
        except InvalidValueError:  # such as a negative length
            continue


def _sample_maps(alphabet: Alphabet) -> list[Endomorphism]:
    """Between them they change the length, the order, the letters and the constant term."""
    letter = Word.from_letters(alphabet.letters[-1:])
    append = linear_map(lambda w: concat(w, letter), f"(w -> w{alphabet.letters[-1]})")
    return [
        identity,
        unit,
        projection(1),
        append,
        identity + append,
        reversal,
        expectation,
        antipode + augmentation**2,
    ]

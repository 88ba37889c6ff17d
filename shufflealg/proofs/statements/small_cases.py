"""Small instances of a statement about all lengths, noises or maps.

Each is a true instance, so that a failure in one refutes the statement.
"""

from collections.abc import Iterator, Sequence
from itertools import islice, product

from sympy import Basic, Expr, Integer, Symbol
from sympy.core.relational import Relational

from ...algebra.maps.arithmetic import unit
from ...algebra.maps.endomorphism import Endomorphism
from ...algebra.maps.evaluation import Evaluation
from ...algebra.maps.named import antipode, augmentation, identity, projection, reversal
from ...algebra.maps.user import EndomorphismSymbol
from ...algebra.scalars.exact import NOT_FINITE
from ...algebra.words.bridge import to_vector
from ...algebra.words.word import Word
from ...kernel.words.letters import Letters
from ...kernel.words.vectors import Vector
from ...printing.spelling import Speller, Spelling
from ...runtime.errors import InvalidValueError
from ...stochastic.alphabets import Alphabet
from ...stochastic.gram_entries import Gram
from ...stochastic.means import expectation
from ...stochastic.spaces import WordSpace
from .assumptions import admitted, space_symbols
from .quadratic_terms import QuadraticTerm

_LARGEST_VALUE = 5
_MOST_WORDS = 250
_MOST_WORDS_WITH_SAMPLES = 40
_MOST_SAMPLES = 100

Choice = dict[Basic, Basic]


def small_cases(
    statement: Relational, space: WordSpace
) -> Iterator[tuple[Relational, WordSpace, Choice]]:
    """Finite instances, smallest first, each with the values that were put in."""
    unknowns = sorted(statement.atoms(EndomorphismSymbol), key=str)
    most = _MOST_WORDS_WITH_SAMPLES if unknowns else _MOST_WORDS
    entries = statement.atoms(Gram) - statement.atoms(QuadraticTerm)
    named = {word for entry in entries for word in entry.pair}
    cases = sorted(_spaces(space, named), key=lambda case: (case[0].dimension, case[0].lengths))
    for place, (finite, values) in enumerate(cases):
        if place and finite.dimension > most:
            return
        choices = product(_sample_maps(finite.alphabet), repeat=len(unknowns))
        for maps in islice(choices, _MOST_SAMPLES):
            samples = dict(zip(unknowns, maps, strict=True))
            try:
                # Numbers go in first, as they must reach inside a user's function too.
                sides = [side.subs(values).xreplace(samples) for side in statement.args]
            except InvalidValueError:  # the statement means nothing here, as with 0**-1
                continue
            if not any(side.has(*NOT_FINITE) for side in sides):
                yield statement.func(*sides, evaluate=False), finite, values | samples


def _spaces(space: WordSpace, named: set[Letters]) -> Iterator[tuple[WordSpace, Choice]]:
    """``named`` holds the words of the statement's Gram entries."""
    symbols, alphabet = space_symbols(space), space.alphabet
    small = [Integer(n) for n in range(_LARGEST_VALUE + 1)]
    for numbers in product(*(admitted(symbol, small) for symbol in symbols)):
        values = dict(zip(symbols, numbers, strict=True))
        if values.get(alphabet.noises) == 0:  # a counterexample without noise would convince nobody
            continue
        try:
            letters = alphabet.subs(values) if values else alphabet
            if alphabet._is_finite or {0, *letters.letters}.issuperset(set().union(*named)):
                for lengths in _lengths(space, values, named):
                    yield WordSpace(letters, lengths, space.grading), values
        except InvalidValueError:  # such as a negative length
            continue


def _lengths(
    space: WordSpace, values: dict[Symbol, Expr], named: set[Letters]
) -> list[Expr | Sequence[int]]:
    if space._has_numbered_lengths:
        return [space.lengths]
    chosen = space.lengths.subs(values)
    if isinstance(chosen, Expr):
        return [chosen]
    if chosen.is_finite_set:
        return [list(chosen)]
    # Stopping early sets V_w = 0 for longer words, which no relation or Gram entry may contradict.
    relations = space.alphabet._options.get("fields", ())
    for relation in () if isinstance(relations, str) else relations:
        if len(set(map(space._grade_of, to_vector(relation)))) > 1:
            return []
    highest = max(map(space._grade_of, named), default=0)
    starts = [list(islice(chosen, k + 1)) for k in range(_LARGEST_VALUE)]
    return [start for start in starts if start[-1] >= highest]


class Appending(Endomorphism):
    """The map that puts one letter at the end of a word."""

    _keeps_letters = _ignores_names = False

    def _word_image(self, word: Letters, evaluation: Evaluation) -> Vector:
        return {word + self.args[0].letters: 1}

    def _spell(self, speller: Speller) -> str:
        spelling = Spelling("(w -> w%s)", "(w ↦ w%s)", r"\left(w \mapsto w%s\right)")
        return speller.fill(spelling, speller.index(self.args[0].letters))


def _sample_maps(alphabet: Alphabet) -> list[Endomorphism]:
    """Between them they change the length, the order, the letters and the constant term."""
    append = Appending(Word.from_letters(alphabet.letters[-1:]))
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

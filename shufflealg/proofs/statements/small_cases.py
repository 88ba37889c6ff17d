"""Small instances of a statement about all lengths, noises or maps.

Each is a true instance, so that a failure in one refutes the statement.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, product

from sympy import Basic, Expr, Integer, Symbol
from sympy.core.relational import Relational

from ...algebra.maps.arithmetic import unit
from ...algebra.maps.endomorphism import Endomorphism
from ...algebra.maps.evaluation import Evaluation
from ...algebra.maps.named import antipode, augmentation, identity, projection, reversal
from ...algebra.maps.series import MapSeries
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
from .assumptions import admitted, space_symbols, symbols_in
from .claims import on_both_sides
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
    for finite, values in small_choices(statement, space):
        if (instance := put_in(statement, values)) is not None:
            yield instance, finite, values


def small_choices(
    expr: Basic, space: WordSpace, more_maps: Sequence[Endomorphism] = ()
) -> Iterator[tuple[WordSpace, Choice]]:
    """Finite spaces, with values for the symbols of the space and for the unknown maps."""
    unknowns = sorted(expr.atoms(EndomorphismSymbol), key=str)
    most = _MOST_WORDS_WITH_SAMPLES if unknowns else _MOST_WORDS
    entries = expr.atoms(Gram) - expr.atoms(QuadraticTerm)
    named = {word for entry in entries for word in entry.pair}
    cases = sorted(_spaces(space, named), key=lambda case: (case[0].dimension, case[0].lengths))
    for place, (finite, values) in enumerate(cases):
        if place and finite.dimension > most:
            return
        samples = [*more_maps, *_sample_maps(finite.alphabet)]
        for maps in islice(product(samples, repeat=len(unknowns)), _MOST_SAMPLES):
            yield finite, values | dict(zip(unknowns, maps, strict=True))


def put_in(statement: Relational, values: Choice) -> Relational | None:
    """None if the statement means nothing for these values, as with 0**-1."""
    maps = {key: value for key, value in values.items() if isinstance(key, EndomorphismSymbol)}
    numbers = {key: value for key, value in values.items() if key not in maps}
    try:
        # Numbers go in first, as they must reach inside a user's function too.
        instance = on_both_sides(statement, lambda side: side.subs(numbers).xreplace(maps))
    except InvalidValueError:
        return None
    terms = {x: x.function for x in instance.atoms(MapSeries)}  # their bounds may be infinite
    return None if any(x.xreplace(terms).has(*NOT_FINITE) for x in instance.args) else instance


def space_at(space: WordSpace, values: Mapping[Symbol, Expr]) -> WordSpace:
    own = {x: values[x] for x in symbols_in(None, space) if x in values}
    lengths = space.lengths if space._has_numbered_lengths else space.lengths.subs(own)
    return WordSpace(space.alphabet.subs(own), lengths, space.grading) if own else space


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

    def __new__(cls, letter: Word) -> "Appending":
        return Expr.__new__(cls, letter)

    def _word_image(self, word: Letters, evaluation: Evaluation) -> Vector:
        return {word + self.args[0].letters: 1}

    def _spell(self, speller: Speller) -> str:
        spelling = Spelling("(w -> w%s)", "(w ↦ w%s)", r"\left(w \mapsto w%s\right)")
        return speller.fill(spelling, speller.index(self.args[0].letters))


def _sample_maps(alphabet: Alphabet) -> list[Endomorphism]:
    """Between them they change the length, the order, the letters and the constant term."""
    append = Appending(Word._from_letters(alphabet.letters[-1:]))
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

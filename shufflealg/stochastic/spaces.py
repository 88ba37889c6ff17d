"""Alphabets, and the spaces of words on which statements are made."""

from collections.abc import Iterable
from functools import cached_property
from itertools import product
from typing import Any

from sympy import Expr, Range, S, Symbol

from ..algebra.arguments import as_count, as_grade
from ..algebra.bridge import to_vector
from ..algebra.scalars import brief
from ..algebra.word_input import as_letter, read_letters
from ..algebra.words import Word, word_sum
from ..kernel.letters import GRADINGS, Letters, letter_order, require_grading, sorted_words
from ..kernel.vectors import Vector
from ..kernel.word_algebras import SHUFFLE, WordAlgebra
from ..printing.spelling import Speller, Spelling
from ..printing.values import PrintedValue
from ..runtime.errors import InvalidTypeError, InvalidValueError
from ..runtime.size_limits import ASTRONOMICAL, capped_power, require, term_cost


class Alphabet(PrintedValue):
    """Time and d Wiener processes: {0, 1, ..., d}, or {1, ..., d} with ``drift=False``.

    A Symbol d stands for every d. A list gives the letters themselves.

    >>> Alphabet(2).letters, Alphabet(2, drift=False).letters
    ((0, 1, 2), (1, 2))
    """

    def __init__(self, noises: Any, drift: bool = True) -> None:
        if not isinstance(drift, bool):
            raise InvalidTypeError(f"drift is True or False, not {drift!r}.")
        self._letters: Letters | None = None
        if isinstance(noises, Symbol):
            self.noises, self.drift = as_grade(noises, "The number of noises"), drift
            return
        if isinstance(noises, Iterable):
            listed = read_letters((noises,)) if isinstance(noises, str) else map(_letter, noises)
            letters = sorted(listed, key=letter_order)
            if len(set(letters)) < len(letters) or (0 in letters and not drift):
                raise InvalidValueError(
                    f"The alphabet {letters} repeats a letter, or holds 0 although drift=False. "
                    "List each letter once."
                )
        else:
            count = as_count(noises, "The number of noises")
            require(count, "This alphabet")
            letters = list(range(0 if drift else 1, count + 1))
        if not letters:
            raise InvalidValueError("This alphabet has no letters. Give it a noise, or drift.")
        self._letters, self.drift = tuple(letters), 0 in letters
        self.noises = len(letters) - self.drift

    @property
    def is_finite(self) -> bool:
        return self._letters is not None

    @property
    def letters(self) -> Letters:
        if self._letters is None:
            raise InvalidValueError(
                f"{self} stands for every number of noises, so its letters cannot be listed. Give "
                "a number, as in Alphabet(2), or make a statement and pass it to verify."
            )
        return self._letters

    def __iter__(self) -> Any:
        return iter(self.letters)

    @property
    def algebra(self) -> WordAlgebra:
        return SHUFFLE

    def read_words(self, x: object) -> Vector:
        return to_vector(x)

    def write_words(self, vector: Vector) -> Expr:
        return word_sum(vector)

    def is_standard(self) -> bool:
        return not self.is_finite or self.letters[self.drift :] == tuple(range(1, self.noises + 1))

    def constructor_arguments(self) -> tuple[Any, ...]:
        return (self.noises, self.drift) if self.is_standard() else (self.letters,)

    def spell(self, speller: Speller) -> str:
        if speller.dialect == "python":
            if not self.is_standard():
                return f"Alphabet([{', '.join(self._listing(speller.show, ''))}])"
            return f"Alphabet({speller.show(S(self.noises))}{', drift=False' * (not self.drift)})"
        return speller.fill(
            Spelling("", "{%s}", r"\{%s\}"),
            ", ".join(self._listing(speller.show, speller.fill(_DOTS))),
        )

    def _listing(self, show: Any, dots: str) -> list[str]:
        if self.is_finite and (self.noises < 6 or not self.is_standard()):
            return [show(letter) if isinstance(letter, Symbol) else str(letter) for letter in self]
        return ["0"] * self.drift + ["1", dots, show(S(self.noises))]

    def describe(self) -> str:
        text = "{" + ", ".join(self._listing(str, "...")) + "}"
        return text if self.is_finite else f"{text} for every {self.noises}"


_DOTS = Spelling("...", "…", r"\dots")


def _letter(item: Any) -> Any:
    is_one_letter = isinstance(item, Word) and len(item.letters) == 1
    return item.letters[0] if is_one_letter else as_letter(item)


def as_alphabet(alphabet: Any) -> Alphabet:
    if isinstance(alphabet, Alphabet):
        return alphabet
    if not isinstance(alphabet, Iterable):
        raise InvalidTypeError(
            f"{brief(alphabet)} is not an alphabet. Write Alphabet(2) for {{0, 1, 2}}, or list "
            "the letters: [1, 2]."
        )
    return Alphabet(alphabet)


class WordSpace(PrintedValue):
    """The span of the words of one length, or of several.

    ``lengths`` is a number, a range or list of numbers, an expression in Symbols (every such
    length, one at a time), or SymPy's ``Range(n + 1)`` or ``S.Naturals0`` (lengths together).
    With ``grading="variance"`` they are variance grades.

    >>> WordSpace([1, 2], range(3)).words
    [1, Word("1"), Word("2"), Word("11"), Word("12"), Word("21"), Word("22")]
    """

    def __init__(self, alphabet: Any, lengths: Any, grading: str = "length") -> None:
        self.alphabet = as_alphabet(alphabet)
        self.grading = require_grading(grading)
        #: A sorted tuple of ints, or else an expression or a SymPy set.
        self.lengths: Any = _read_lengths(lengths)

    @property
    def has_numbered_lengths(self) -> bool:
        return isinstance(self.lengths, tuple)

    @property
    def is_finite(self) -> bool:
        return self.has_numbered_lengths and self.alphabet.is_finite

    @property
    def single_grade(self) -> Expr | None:
        if self.has_numbered_lengths:
            return S(self.lengths[0]) if len(self.lengths) == 1 else None
        return self.lengths if isinstance(self.lengths, Expr) else None

    @property
    def dimension(self) -> int:
        """The number of words, found without listing them."""
        if not self.has_numbered_lengths:
            raise InvalidValueError(
                f"{self} stands for infinitely many lengths, so its words cannot be listed. Give "
                "a number, or make a statement and pass it to verify."
            )
        letters = len(self.alphabet.letters)
        if not self._time_counts_twice:
            return sum(capped_power(letters, n) for n in self.lengths)
        counts = [1, letters - 1]
        while len(counts) <= self.lengths[-1] and counts[-1] < ASTRONOMICAL:
            counts.append((letters - 1) * counts[-1] + counts[-2])
        return sum(counts[n] if n < len(counts) else ASTRONOMICAL for n in self.lengths)

    def grade_of(self, word: Letters) -> int:
        return GRADINGS[self.grading](word)

    @property
    def _time_counts_twice(self) -> bool:
        return self.grading == "variance" and self.alphabet.drift

    @cached_property
    def letter_tuples(self) -> list[Letters]:
        require(term_cost(self.dimension, self.lengths[-1]), f"Listing {self}")
        letters = self.alphabet.letters
        if not self._time_counts_twice:
            return [word for n in self.lengths for word in product(letters, repeat=n)]
        by_grade: list[list[Letters]] = [[()]]
        for grade in range(1, self.lengths[-1] + 1):
            timed = [(*word, 0) for word in by_grade[-2]] if grade > 1 else []
            by_grade.append(timed + [(*word, a) for word in by_grade[-1] for a in letters[1:]])
        return sorted_words(word for n in self.lengths for word in by_grade[n])

    @property
    def words(self) -> list[Expr]:
        """The words by length, then lexicographic."""
        return [Word.from_letters(word) for word in self.letter_tuples]

    def describe(self) -> str:
        """The space in words, as in "length 3 over {0, 1, 2}"."""
        name = "length" if self.grading == "length" else "variance grade"
        lengths = self.lengths
        if self.single_grade is not None:
            text = f"{name} {self.single_grade}"
        elif not self.has_numbered_lengths:
            text = f"any {name}" if lengths == S.Naturals0 else f"{name} in {lengths}"
        elif _is_run(lengths):
            text = f"{name} {lengths[0]} to {lengths[-1]}"
        else:
            text = f"{name} {', '.join(map(str, lengths))}"
        return f"{text} over {self.alphabet.describe()}"

    def constructor_arguments(self) -> tuple[Any, ...]:
        return self.alphabet, self.lengths, self.grading

    def spell(self, speller: Speller) -> str:
        alphabet, lengths = speller.show(self.alphabet), self.lengths
        if self.single_grade is not None:
            python = shown = speller.show(self.single_grade)
        elif not self.has_numbered_lengths:
            python = shown = speller.show(lengths)
        elif _is_run(lengths) and lengths[0] == 0:
            python = f"range({lengths[-1] + 1})"
            shown = speller.fill(Spelling("%s", "≤%s", r"\le %s"), str(lengths[-1]))
        else:
            python, shown = str(list(lengths)), ",".join(map(str, lengths))
        variance = self.grading == "variance"
        if speller.dialect == "python":
            return f"WordSpace({alphabet}, {python}" + (
                ', grading="variance")' if variance else ")"
            )
        if speller.dialect == "pretty":
            return f"𝕊[{'var ' * variance}{shown}]({alphabet})"
        return rf"\mathbb{{S}}_{{{shown}}}" + r"^{\mathrm{var}}" * variance + f"({alphabet})"


def _is_run(lengths: tuple[int, ...]) -> bool:
    return lengths[-1] - lengths[0] + 1 == len(lengths)


def _read_lengths(lengths: Any) -> Any:
    if lengths in (S.Naturals0, S.Naturals):
        return lengths
    if isinstance(lengths, Range) and (lengths.free_symbols or lengths.stop == S.Infinity):
        as_grade(lengths.start, "A length")
        return lengths
    if isinstance(lengths, str) or not isinstance(lengths, Iterable):
        grade = as_grade(lengths, "A length")
        return (int(grade),) if grade.is_Integer else grade
    if isinstance(lengths, range):
        require(100 * max(lengths.stop - lengths.start, 0) // abs(lengths.step), "This range")
    listed = tuple(sorted({as_count(n, "A length") for n in lengths}))
    if not listed:
        raise InvalidValueError("This space has no lengths, so every statement would hold on it.")
    return listed


def as_space(space: Any) -> WordSpace:
    if not isinstance(space, WordSpace):
        raise InvalidTypeError(
            f"A WordSpace is needed, such as WordSpace(Alphabet(2), 3), but got {brief(space)}."
        )
    return space

"""The spaces of words on which statements are made."""

from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import product
from typing import Any, ClassVar

from sympy import Basic, Eq, Expr, Range, S, Set, latex
from sympy.core.logic import fuzzy_and, fuzzy_bool

from ..algebra.scalars.arguments import Grade, as_count, as_grade
from ..algebra.scalars.exact import brief
from ..algebra.words.bridge import to_vector
from ..algebra.words.word import Word
from ..kernel.words.letters import GRADINGS, Letters, is_named, require_grading, sorted_words
from ..printing.spelling import Speller, Spelling
from ..printing.texts import Formula, Text
from ..printing.values import PrintedValue
from ..runtime.errors import InvalidTypeError, InvalidValueError
from ..runtime.layers import load_every_layer
from ..runtime.size_limits import ASTRONOMICAL, capped_power, require, term_cost
from .alphabets import as_alphabet


class WordSpace(PrintedValue):
    """The span of the words of one length, or of several.

    Parameters
    ----------
    alphabet : Alphabet or list of letters
    lengths : int, range, list or Expr
        A number, or a range or list of numbers. For ``verify`` it may be an expression in Symbols
        (every such length, one at a time), or SymPy's ``Range(n + 1)`` or ``S.Naturals0``
        (lengths together).
    grading : str
        With ``"variance"`` the lengths are variance grades.

    Examples
    --------
    >>> WordSpace([1, 2], range(3)).words
    [1, Word("1"), Word("2"), Word("11"), Word("12"), Word("21"), Word("22")]
    >>> Word("12") - Word("21") in WordSpace([1, 2], 2)
    True
    """

    _simplifier: ClassVar[Callable[..., Any]]  # set by proofs, which holds the laws

    def __init__(
        self, alphabet: Iterable[object], lengths: Grade | Iterable[Grade], grading: str = "length"
    ) -> None:
        self.alphabet = as_alphabet(alphabet)
        self.grading = require_grading(grading)
        #: A sorted tuple of ints, or else an expression or a SymPy set.
        self.lengths: Any = _read_lengths(lengths)

    @property
    def _has_numbered_lengths(self) -> bool:
        """Whether the lengths can be listed."""
        return isinstance(self.lengths, tuple)

    @property
    def _is_finite(self) -> bool:
        """Whether the words can be listed."""
        return self._has_numbered_lengths and self.alphabet._is_finite

    @property
    def _single_grade(self) -> Expr | None:
        """The one length, which may be symbolic, or None if there are several."""
        if self._has_numbered_lengths:
            return S(self.lengths[0]) if len(self.lengths) == 1 else None
        return self.lengths if isinstance(self.lengths, Expr) else None

    @property
    def dimension(self) -> int:
        """The number of words, found without listing them.

        Returns
        -------
        int

        Examples
        --------
        >>> from shufflealg import Alphabet
        >>> WordSpace(Alphabet(2), 20).dimension
        3486784401
        """
        if not self._has_numbered_lengths:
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

    def _grade_of(self, word: Letters) -> int:
        """The length or the variance grade of a word."""
        return GRADINGS[self.grading](word)

    @property
    def _time_counts_twice(self) -> bool:
        return self.grading == "variance" and self.alphabet.drift

    @cached_property
    def _letter_tuples(self) -> list[Letters]:
        """``words`` as tuples of letters."""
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
        """The words, by length and then lexicographic.

        Returns
        -------
        list of Word

        Examples
        --------
        >>> WordSpace([0, 1], 2, grading="variance").words
        [Word("0"), Word("11")]
        """
        return [Word._from_letters(word) for word in self._letter_tuples]

    def simplify(self, x: object, explain: bool = False) -> Any:
        """A shorter form of x that has the same value on this space.

        It uses the laws of every setting, and those that the lengths and the alphabet allow: the
        reversal lemma, orthogonality, nilpotence and the parity of the length.

        Parameters
        ----------
        x : Endomorphism or Expr
            A map, or a scalar in ``InnerProduct``s. Parameters are taken out of the products.
        explain : bool
            Return a report that shows the laws used, with the ``result`` and its ``steps``.

        Returns
        -------
        Endomorphism, Expr or report

        Examples
        --------
        >>> from sympy import Symbol
        >>> from shufflealg import Alphabet, InnerProduct, antipode
        >>> WordSpace(Alphabet(2), Symbol("n")).simplify(InnerProduct(antipode, antipode))
        InnerProduct(identity, identity)
        """
        load_every_layer()
        return WordSpace._simplifier(x, self, explain)

    def __contains__(self, x: object) -> bool:
        """Whether a word, or each word of a sum, is in the space."""
        answers = {self._holds(word) for word in to_vector(x)}
        if None in answers and False not in answers:
            raise InvalidValueError(
                f"Whether {brief(x)} is in {self} depends on a Symbol. Put in numbers."
            )
        return False not in answers

    def _holds(self, word: Letters) -> bool | None:
        grade, alphabet = self._grade_of(word), self.alphabet
        if self._has_numbered_lengths:
            answers: list[object] = [grade in self.lengths]
        else:
            is_set = isinstance(self.lengths, Set)
            answers = [self.lengths.contains(grade) if is_set else Eq(self.lengths, grade)]
        for a in set(word):
            if alphabet._is_finite:
                answers.append(a in alphabet.letters or (None if is_named(a) else False))
            elif not is_named(a):
                answers.append((a == 1 or alphabet.noises >= a) if a else alphabet.drift)
        return fuzzy_and(map(fuzzy_bool, answers))

    def describe(self) -> Text:
        """The space in words.

        Returns
        -------
        str

        Examples
        --------
        >>> from shufflealg import Alphabet
        >>> WordSpace(Alphabet(2), 3).describe()
        'length 3 over {0, 1, 2}'
        """
        name = "length" if self.grading == "length" else "variance grade"
        lengths = self.lengths
        if self._single_grade is not None:
            text = Text("%s %s", name, self._single_grade)
        elif lengths == S.Naturals0:
            text = Text.of(f"any {name}")
        elif isinstance(lengths, Range) and lengths.step == 1 and lengths.stop.is_finite:
            text = Text("%s %s to %s", name, lengths.start, lengths.stop - 1)
        elif not self._has_numbered_lengths:
            text = Text("%s in %s", name, Formula(str(lengths), latex(lengths)))
        elif _is_run(lengths):
            text = Text.of(f"{name} {lengths[0]} to {lengths[-1]}")
        else:
            text = Text.of(f"{name} {', '.join(map(str, lengths))}")
        return Text.of(text, " over ", self.alphabet.describe())

    def _constructor_arguments(self) -> tuple[object, ...]:
        """What equality and pickles rest on."""
        return self.alphabet, self.lengths, self.grading

    def _spell(self, speller: Speller) -> str:
        """The constructor call, or 𝕊 with the lengths and the alphabet."""
        alphabet, lengths = speller.show(self.alphabet), self.lengths
        if self._single_grade is not None:
            python = shown = speller.show(self._single_grade)
        elif not self._has_numbered_lengths:
            python = shown = speller.show(lengths)
        elif _is_run(lengths) and lengths[0] == 0:
            python = f"range({lengths[-1] + 1})"
            shown = speller.fill(Spelling("%s", "≤%s", r"\le %s"), str(lengths[-1]))
        else:
            python, shown = str(list(lengths)), ",".join(map(str, lengths))
        if self.grading == "variance":
            spelling = Spelling(
                'WordSpace({1}, {0}, grading="variance")',
                "𝕊[var {0}]({1})",
                r"\mathbb{{S}}_{{{0}}}^{{\mathrm{{var}}}}({1})",
            )
        else:
            spelling = Spelling("WordSpace({1}, {0})", "𝕊[{0}]({1})", r"\mathbb{{S}}_{{{0}}}({1})")
        return speller.fill(spelling).format(
            python if speller.dialect == "python" else shown, alphabet
        )


def _is_run(lengths: tuple[int, ...]) -> bool:
    return lengths[-1] - lengths[0] + 1 == len(lengths)


def _read_lengths(lengths: object) -> tuple[int, ...] | Basic:
    if isinstance(lengths, Basic) and lengths in (S.Naturals0, S.Naturals):
        return lengths
    if isinstance(lengths, Range) and (lengths.free_symbols or lengths.stop == S.Infinity):
        as_grade(lengths.start, "A length")
        return lengths
    if isinstance(lengths, str) or not isinstance(lengths, Iterable):
        grade = as_grade(lengths, "A length")
        return (int(grade),) if grade.is_Integer else grade
    if isinstance(lengths, range):
        require(max(lengths.stop - lengths.start, 0) // abs(lengths.step), "This range")
    listed = tuple(sorted({as_count(n, "A length") for n in lengths}))
    if not listed:
        raise InvalidValueError("This space has no lengths, so every statement would hold on it.")
    return listed


def as_space(space: object) -> WordSpace:
    if not isinstance(space, WordSpace):
        raise InvalidTypeError(
            f"A WordSpace is needed, such as WordSpace(Alphabet(2), 3), but got {brief(space)}."
        )
    return space

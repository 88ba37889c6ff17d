"""The maps that the others are built from."""

from functools import cached_property
from typing import Any

from sympy import Expr
from sympy.core.symbol import Str

from ...kernel.lie.brackets import left_bracketing
from ...kernel.words.letters import GRADINGS, Letters, require_grading
from ...kernel.words.vectors import Vector
from ...printing.spelling import Speller, Spelling
from ...runtime.errors import InvalidValueError
from ..scalars.arguments import Grade, as_grade
from ..scalars.coefficients import Scalar, to_scalar
from .arithmetic import DiagonalMap, NamedMap, unit
from .evaluation import Evaluation


class IdentityMap(NamedMap, DiagonalMap):
    """id: the map that leaves every word as it is.

    It stands for the exact flow. Under convolution it is not the unit: that is ``unit``.

    Examples
    --------
    >>> from shufflealg import Word, identity
    >>> identity("12")
    Word("12")
    """

    _spelling = Spelling("identity", "id", r"\mathrm{id}")
    _rank = 1

    def _multiplier(self, word: Letters) -> int:
        return 1

    def _vector_image(self, vector: Vector, evaluation: Evaluation) -> Vector:
        return vector

    def _j_series(self, order: int) -> list[Scalar]:
        return [int(k < 2) for k in range(order + 1)]


class Augmentation(NamedMap, DiagonalMap):
    """J = id − ν: the map that removes the empty word and keeps the others.

    Examples
    --------
    >>> from shufflealg import Word, augmentation
    >>> augmentation(3 + Word("12"))
    Word("12")
    """

    _spelling = Spelling("augmentation", "J", "J")
    _rank = 2

    def _multiplier(self, word: Letters) -> int:
        return int(bool(word))

    def _on_held(self, held: Expr, word: Letters, evaluation: Evaluation) -> Vector:
        return evaluation.on_vector(identity - unit, {word: to_scalar(held)})

    def _j_series(self, order: int) -> list[Scalar]:
        return [int(k == 1) for k in range(order + 1)]


class Antipode(NamedMap):
    """S: the inverse of ``identity`` under convolution.

    It reverses a word, with the sign (−1)**length. In Itô's calculus it also merges letters.

    Examples
    --------
    >>> from shufflealg import Word, antipode
    >>> antipode("123")
    -Word("321")
    """

    _spelling = Spelling("antipode", "S", "S")
    _is_character = True
    _rank = 3

    def _word_image(self, word: Letters, evaluation: Evaluation) -> Vector:
        return evaluation.algebra.antipode(word)


class Reversal(NamedMap):
    """|S|: the map that reverses a word.

    Examples
    --------
    >>> from shufflealg import Word, reversal
    >>> reversal("123")
    Word("321")
    """

    _spelling = Spelling("reversal", "|S|", r"\lvert S\rvert")
    _is_character = True
    _rank = 4

    def _word_image(self, word: Letters, evaluation: Evaluation) -> Vector:
        return {word[::-1]: 1}


class Parity(NamedMap, DiagonalMap):
    """D: the map that multiplies a word by (−1)**length.

    Examples
    --------
    >>> from shufflealg import Word, parity
    >>> parity(Word("12") + Word("123"))
    Word("12") - Word("123")
    """

    _spelling = Spelling("parity", "D", "D")
    _is_character = True
    _rank = 5

    def _multiplier(self, word: Letters) -> int:
        return -1 if len(word) % 2 else 1


class Dynkin(NamedMap):
    """θ: the map that sends a1 a2 ... an to the bracket [...[a1, a2], ..., an], multiplied out.

    Examples
    --------
    >>> from shufflealg import Word, dynkin
    >>> dynkin("12")
    Word("12") - Word("21")
    """

    _spelling = Spelling("dynkin", "θ", r"\theta")

    def _word_image(self, word: Letters, evaluation: Evaluation) -> Vector:
        return left_bracketing(word)


identity = IdentityMap()
augmentation = Augmentation()
antipode = Antipode()
reversal = Reversal()
parity = Parity()
dynkin = Dynkin()


class GradeFilter(DiagonalMap):
    """Keeps the words whose grade stands in some relation to ``grade``."""

    function: str
    relation: Spelling

    def __new__(cls, grade: Grade, grading: Any = "length") -> Any:
        return Expr.__new__(cls, as_grade(grade, "The grade"), Str(require_grading(grading)))

    @property
    def grade(self) -> Expr:
        return self.args[0]

    @property
    def grading(self) -> str:
        return str(self.args[1].name)

    @cached_property
    def _sees_time(self) -> bool:
        return self.grading == "variance"

    @cached_property
    def _has_symbolic_grade(self) -> bool:
        return not self.grade.is_Integer

    @cached_property
    def _number(self) -> int:
        if not self.grade.is_Integer:
            raise InvalidValueError(
                f"{self} has a symbolic grade, so it cannot act on a word. Put in a number with "
                "subs, or use it in verify on a space of symbolic length."
            )
        return int(self.grade)

    def _multiplier(self, word: Letters) -> int:
        return int(self.keeps(GRADINGS[self.grading](word) - self._number))

    def keeps(self, excess: int) -> bool:
        """Whether a word whose grade is this much above ``grade`` is kept."""
        raise NotImplementedError

    def _spell(self, speller: Speller) -> str:
        grade = speller.fill(self.relation, speller.show(self.grade))
        if speller.dialect == "python":
            return f"{self.function}({grade}" + (
                ', grading="variance")' if self._sees_time else ")"
            )
        if speller.dialect == "pretty":
            return f"π[var {grade}]" if self._sees_time else f"π[{grade}]"
        return rf"\pi_{{{grade}}}" + (r"^{\mathrm{var}}" if self._sees_time else "")


class Projection(GradeFilter):
    function = "projection"
    relation = Spelling("%s", "%s", "%s")

    def keeps(self, excess: int) -> bool:
        return excess == 0


class Truncation(GradeFilter):
    function = "truncation"
    relation = Spelling("%s", "≤%s", r"\le %s")

    def keeps(self, excess: int) -> bool:
        return excess <= 0


def projection(n: Grade, grading: str = "length") -> Projection:
    """The map that keeps the words of grade n.

    Parameters
    ----------
    n : int or Expr
        The grade. A Symbol is for statements about every n.
    grading : {"length", "variance"}
        The grade of a word is its length, or its length with each letter 0 counted twice.

    Returns
    -------
    Endomorphism
        The map.

    Examples
    --------
    >>> from shufflealg import Word
    >>> projection(2, grading="variance")(Word("0") + Word("1") + Word("12"))
    Word("0") + Word("12")
    """
    return Projection(n, grading)


def truncation(n: Grade, grading: str = "length") -> Truncation:
    """The map that keeps the words of grade at most n.

    Parameters
    ----------
    n : int or Expr
        The grade. A Symbol is for statements about every n.
    grading : {"length", "variance"}
        The grade of a word is its length, or its length with each letter 0 counted twice.

    Returns
    -------
    Endomorphism
        The map.

    Examples
    --------
    >>> from shufflealg import Word
    >>> truncation(1)(1 + Word("0") + Word("12"))
    Word("0") + 1
    """
    return Truncation(n, grading)

"""Reading the ways in which a word may be typed."""

from collections.abc import Iterable, Mapping, Set
from numbers import Integral

from sympy import Basic, Expr, S, Symbol, Tuple

from ..kernel.letters import Letter, Letters
from ..runtime.errors import InvalidTypeError, InvalidValueError
from .scalars import brief


def as_letter(item: object) -> Letter:
    if type(item) is int and item >= 0:
        return item
    if isinstance(item, str):
        return _letter_from_text(item)
    if isinstance(item, Symbol):
        if item.is_commutative and item.is_positive is not False and item.is_integer is not False:
            return item
        raise InvalidValueError(
            f"The named letter {item} stands for a Wiener index 1, 2, ..., which its assumptions "
            "rule out. Use a plain Symbol, or the letter 0 for time."
        )
    if isinstance(item, Integral) and not isinstance(item, bool) and int(item) >= 0:
        return int(item)
    is_number = isinstance(item, int | float | Expr) or hasattr(item, "denominator")
    raise (InvalidValueError if is_number else InvalidTypeError)(
        f"{brief(item)} is not a letter: letters are not negative, fractional or compound. Use 0 "
        "for time, a positive integer for a Wiener process, or a Symbol for any Wiener index."
    )


def _letter_from_text(text: str) -> Letter:
    text = text.strip()
    if text.isascii() and text.isdigit():
        return int(text)
    if text.isidentifier():
        return Symbol(text)
    raise InvalidValueError(
        f"{text!r} is not a letter: letters are not negative, fractional or empty. Write digits "
        'or names, as in "012" or "abc", with commas if one is longer: "1,10,2".'
    )


def read_letters(items: tuple[object, ...]) -> Letters:
    """The arguments of ``Word(...)`` as a tuple of letters."""
    if len(items) != 1:
        return tuple(map(as_letter, items))
    (item,) = items
    if isinstance(item, str):
        pieces = item.strip().removesuffix(",").split(",") if "," in item else item
        return tuple(map(_letter_from_text, pieces))
    if getattr(item, "is_word", False):
        return tuple(item.letters)  # type: ignore[attr-defined]
    if isinstance(item, Set | Mapping | bytes):
        raise InvalidTypeError(
            f'A {type(item).__name__} does not spell a word. Use a string, "12", or a list, [1, 2].'
        )
    if isinstance(item, Iterable):
        return tuple(map(as_letter, item))
    letter = as_letter(item)
    if type(letter) is int and letter > 9:
        raise InvalidValueError(
            f'Word({letter}) is ambiguous. Write Word("{letter}") for one letter a digit, or '
            f"Word([{letter}]) for the single letter {letter}."
        )
    return (letter,)


def as_letters(word: object) -> Letters:
    """An argument that can only be a word. The number 1 is the empty word, as ``Word("")`` is."""
    if word is S.One or (type(word) is int and word == 1):
        return ()
    if isinstance(word, Integral):
        raise InvalidValueError(
            f"The number {word} is not a word (only 1 is: the empty word). "
            f'Write "{word}" or [{word}].'
        )
    if (
        isinstance(word, Basic)
        and not isinstance(word, Symbol | Tuple)
        and not hasattr(word, "letters")
    ):
        raise InvalidTypeError(
            f'A single word is needed here, such as "12" or Word("12"), but got {brief(word)}.'
        )
    return read_letters((getattr(word, "letters", word),))


def is_spelling(item: object) -> bool:
    """Whether something that may be a sum of words is a word typed without ``Word``."""
    return isinstance(item, str | tuple | list | range | Tuple)

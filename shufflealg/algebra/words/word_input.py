"""Reading the ways in which a word may be typed."""

import re
from collections.abc import Iterable, Mapping, Set
from numbers import Integral, Number
from typing import Protocol, runtime_checkable

from sympy import Basic, Expr, S, Symbol, Tuple

from ...kernel.words.letters import Letter, Letters
from ...runtime.errors import InvalidTypeError, InvalidValueError, warn
from ..scalars.exact import brief

_PRINTED_SYMBOL = re.compile(r"(?:[A-Za-z]_|[IJVw](?=\d+$))(\w+)")
_NO_WORD = 10**30


class WordSymbol:
    """Marks ``Word``, which is defined on top of this module."""

    __slots__ = ()

    @property
    def letters(self) -> Letters:
        raise NotImplementedError


@runtime_checkable
class HasLetters(Protocol):
    """A word or an iterated integral."""

    @property
    def letters(self) -> Letters: ...


@runtime_checkable
class IntegralSymbol(HasLetters, Protocol):
    @property
    def is_ito(self) -> bool: ...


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
    is_number = isinstance(item, Number | Expr)
    raise (InvalidValueError if is_number else InvalidTypeError)(
        f"{brief(item)} is not a letter: letters are not negative, fractional or compound. Use 0 "
        "for time, a positive integer for a Wiener process, or a Symbol for any Wiener index."
    )


def _letter_from_text(text: str) -> Letter:
    text = text.strip()
    if text.isascii() and text.isdigit():
        if len(text) > 1 and text[0] == "0":
            raise InvalidValueError(
                f"The letter {text!r} is ambiguous, as a number has no leading 0. Write "
                f'"{",".join(text)}" for one letter a digit, or "{int(text)}" for one letter.'
            )
        return int(text)
    if text.isidentifier():
        return Symbol(text)
    raise InvalidValueError(
        f"{text!r} is not a letter: letters are not negative, fractional or empty. Write digits "
        'or names, as in "012" or "abc", with commas if one is longer: "1,10,2".'
    )


def _pieces(text: str) -> list[str]:
    if "," in text:
        return text.removesuffix(",").split(",")
    pieces = text.split()
    if len(pieces) > 1 and any(len(piece) > 1 for piece in pieces):
        raise InvalidValueError(
            f"The spaces in {text!r} leave it open whether a piece is one letter or several. "
            f'Write "{"".join(pieces)}" for one letter a character, or "{",".join(pieces)}".'
        )
    if symbol := _PRINTED_SYMBOL.fullmatch(text):
        warn(
            f"{text!r} is read as a word of {len(text)} letters, one a character. For the word "
            f'{symbol[1]} write Word("{symbol[1]}"); commas between the letters silence this.'
        )
    return list("".join(pieces))


def warn_of_numbers(*arguments: object) -> None:
    """An int is a scalar where a sum of words may stand. With no word beside it, that is a slip."""
    numbers = [int(x) for x in arguments if isinstance(x, Integral) and not isinstance(x, Basic)]
    if len(numbers) == len(arguments) and (len(numbers) > 1 or max(numbers, default=0) > 1):
        warn_of_number(max(numbers))


def warn_of_number(number: object) -> None:
    if (
        isinstance(number, Integral)
        and not isinstance(number, Basic)
        and 0 <= int(number) < _NO_WORD
    ):
        warn(
            f"{number} is read as a number, not as a word. For the word write "
            f'Word("{number}"); for the number, Integer({number}) silences this.'
        )


def read_letters(items: tuple[object, ...]) -> Letters:
    """The arguments of ``Word(...)`` as a tuple of letters."""
    if len(items) != 1:
        return tuple(map(as_letter, items))
    (item,) = items
    if isinstance(item, str):
        return tuple(map(_letter_from_text, _pieces(item.strip())))
    if isinstance(item, WordSymbol):
        return item.letters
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
    if isinstance(word, str | tuple | WordSymbol):
        return read_letters((word,))
    if word is S.One or (type(word) is int and word == 1):
        return ()
    if isinstance(word, Integral):
        raise InvalidValueError(
            f"The number {word} is not a word (only 1 is: the empty word). "
            f'Write "{word}" or [{word}].'
        )
    if isinstance(word, Basic) and not isinstance(word, Symbol | Tuple | HasLetters):
        raise InvalidTypeError(
            f'A single word is needed here, such as "12" or Word("12"), but got {brief(word)}.'
        )
    return word.letters if isinstance(word, HasLetters) else read_letters((word,))


def is_spelling(item: object) -> bool:
    """Whether something that may be a sum of words is a word typed without ``Word``."""
    return isinstance(item, str | tuple | list | range | Tuple)

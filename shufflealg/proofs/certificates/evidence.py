"""Certificates, and their file format (described in docs/verification.md)."""

import json
import os
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from sympy import Expr, S
from sympy.core._print_helpers import Printable

from ...algebra.coefficients import to_sympy
from ...algebra.scalars import t
from ...algebra.words import word_sum
from ...kernel.letters import Letters, has_named, sorted_words
from ...runtime.errors import InvalidValueError, ShuffleAlgError, TooLargeError
from ...runtime.files import FileError, as_path, write_atomically
from ...runtime.size_limits import require
from ...stochastic.spaces import WordSpace
from ..assumptions import assumptions_of
from .statement_json import (
    CertificateError,
    read_rational,
    read_tree,
    read_word,
    write_rational,
    write_tree,
)

FORMAT, VERSION = "shufflealg-certificate", 1
_DEEPEST = 80

IntegerVector = dict[Letters, int]


@dataclass(frozen=True, repr=False)
class Certificate(Printable):
    """The evidence for a verdict on a finite space.

    For a true inequality, the margin is ``scale`` times the sum of ``weight * ‖V_x‖²`` over
    ``squares``, where each word u in x carries t**(powers[u]/2). For a false one, ``vector`` is
    the v of V = v vᵀ at t = ``time``. A false equation has its failing ``words``. A true equation
    needs no evidence: the checker works out both sides.
    """

    statement: Any
    space: WordSpace
    holds: bool
    scale: Expr = S.One
    powers: tuple[tuple[Letters, int], ...] = ()
    raw_squares: tuple[tuple[Fraction, IntegerVector], ...] = ()
    vector: IntegerVector | None = None
    time: Fraction = Fraction(1)
    words: tuple[Letters, ...] = ()

    @property
    def assumes(self) -> tuple[str, ...]:
        """The assumptions on the symbols, which are part of the claim."""
        return tuple(assumptions_of(self.statement, self.space))

    @property
    def squares(self) -> list[tuple[Expr, Expr]]:
        """(weight, sum of words) for each square, with the powers of t put in."""
        powers = dict(self.powers)
        found = []
        for weight, vector in self.raw_squares:
            least = min(powers[word] for word in vector)
            words = {w: c * t ** (S(powers[w] - least) / 2) for w, c in vector.items()}
            found.append((to_sympy(weight) * t**least, word_sum(words)))
        return found

    def _sympystr(self, printer: Any) -> str:
        if self.raw_squares:
            return f"Certificate: a sum of {len(self.raw_squares)} squares on {self.space}"
        return f"Certificate: {'both sides agree' if self.holds else 'a witness'} on {self.space}"

    def save(self, path: Any) -> None:
        """Write the certificate as JSON, whole or not at all."""
        content = self._content()
        read_tree(content["statement"])  # never write what could not be read back
        content["sha256"] = _digest(content)
        lines = (f" {json.dumps(key)}: {json.dumps(value)}" for key, value in content.items())
        write_atomically(path, "{\n" + ",\n".join(lines) + "\n}\n")

    def _content(self) -> dict[str, Any]:
        if has_named(self.space.alphabet.letters):
            raise InvalidValueError("A certificate needs numbered letters. Use Alphabet(2), say.")
        listed = sorted_words({*dict(self.powers), *(self.vector or ()), *self.words})
        index = {word: place for place, word in enumerate(listed)}

        def pairs(vector: IntegerVector) -> list[list[Any]]:
            return sorted([index[word], write_rational(value)] for word, value in vector.items())

        return {
            "format": FORMAT,
            "version": VERSION,
            "statement": write_tree(self.statement),
            "letters": list(self.space.alphabet.letters),
            "lengths": list(self.space.lengths),
            "grading": self.space.grading,
            "holds": self.holds,
            "words": [list(word) for word in listed],
            "failing": [index[word] for word in self.words],
            "witness": None if self.vector is None else pairs(self.vector),
            "time": write_rational(self.time),
            "scale": write_tree(self.scale),
            "powers": sorted([index[word], power] for word, power in self.powers),
            "squares": [[write_rational(w), pairs(vector)] for w, vector in self.raw_squares],
        }


def _digest(content: dict[str, Any]) -> str:
    from hashlib import sha256  # late: it would add to every import of the package

    return sha256(json.dumps(content, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def load_certificate(path: Any) -> Certificate:
    """Read a file. Raises CertificateError, with a reason that completes "refused: ..."."""
    content = _parse(_read_text(as_path(path)))
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise CertificateError("it is not a shufflealg certificate. Write one with verdict.save")
    version = content.get("version")
    if type(version) is not int or version != VERSION:
        advice = (
            "Upgrade shufflealg" if type(version) is int and version > VERSION else "Save it again"
        )
        raise CertificateError(
            f"it has format version {repr(version)[:20]}, and this release reads version "
            f"{VERSION}. {advice}"
        )
    if content.pop("sha256", None) != _digest(content):
        raise CertificateError(
            "it was changed after it was saved (its checksum differs). Save it again"
        )
    try:
        return _from_content(content)
    except ShuffleAlgError:
        raise
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        raise CertificateError(
            f"a field is missing or malformed ({error!r}). Save it again"
        ) from error


def _read_text(name: str) -> str:
    try:
        if os.path.exists(name) and not os.path.isfile(name):
            raise FileError(f"Cannot read {name}: it is not a regular file. Give a file's name.")
        require(os.path.getsize(name), f"Reading {name}", "file_bytes")
        with open(name, "rb") as file:
            data = file.read()
        return data.decode(json.detect_encoding(data))
    except FileError:
        raise
    except OSError as error:
        raise FileError(f"Cannot read {name}: {error.strerror}. Check the file's name.") from error
    except UnicodeError as error:
        raise CertificateError(
            "it is not text. Pass the JSON file that verdict.save wrote"
        ) from error


def _parse(text: str) -> Any:
    # Each list or item becomes a Python object many times the size of its text.
    require((text.count("[") + text.count("{") + text.count(",")) // 4, "This certificate")
    try:
        content = json.loads(text, object_pairs_hook=_without_repeats)
    except RecursionError:
        raise _too_deep() from None
    except CertificateError:
        raise
    except ValueError as error:
        raise CertificateError(
            f"it is cut short or is not valid JSON ({error}). Copy or save it again"
        ) from error
    level = [content]
    for _ in range(_DEEPEST):
        level = [
            item
            for node in level
            for item in (
                node.values() if isinstance(node, dict) else node if isinstance(node, list) else ()
            )
            if isinstance(item, list | dict)
        ]
    if level:
        raise _too_deep()
    return content


def _too_deep() -> Exception:
    return TooLargeError(
        f"This file is nested more than {_DEEPEST} levels deep, which no certificate is. This "
        "limit cannot be raised with limits(...). Save the certificate again."
    )


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(dict(pairs)) < len(pairs):
        raise CertificateError("a key occurs twice, so it could be read two ways. Save it again")
    return dict(pairs)


def _from_content(content: dict[str, Any]) -> Certificate:
    words = dict(enumerate(map(read_word, content["words"])))

    def combination(pairs: Any) -> IntegerVector:
        values = {words[place]: read_rational(value) for place, value in pairs}
        if len(values) < len(pairs) or any(value.denominator != 1 for value in values.values()):
            raise CertificateError("a vector repeats a word or is not whole. Save it again")
        return {word: value.numerator for word, value in values.items()}

    if type(content["holds"]) is not bool or any(type(p) is not int for _, p in content["powers"]):
        raise CertificateError("its verdict or its powers of t are malformed. Save it again")
    space = WordSpace(
        read_word(content["letters"]), read_word(content["lengths"]), content["grading"]
    )
    return Certificate(
        statement=read_tree(content["statement"]),
        space=space,
        holds=content["holds"],
        scale=read_tree(content["scale"]),
        powers=tuple((words[place], power) for place, power in content["powers"]),
        raw_squares=tuple((read_rational(w), combination(x)) for w, x in content["squares"]),
        vector=None if content["witness"] is None else combination(content["witness"]),
        time=read_rational(content["time"], 200),
        words=tuple(words[place] for place in content["failing"]),
    )

"""The file format of certificates, which docs/verification.md describes."""

import json
import os
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from ...algebra.scalars.coefficients import Coefficient, Scalar, to_scalar, to_sympy
from ...kernel.words.letters import has_named
from ...runtime.errors import InvalidValueError, ShuffleAlgError
from ...runtime.files import as_path, write_atomically
from ...stochastic.spaces import WordSpace
from ..statements.quadratic_terms import Index, index_order
from .json_reading import read_json
from .setting_json import STANDARD, read_alphabet, write_setting
from .statement_json import (
    CertificateError,
    read_rational,
    read_tree,
    read_word,
    write_rational,
    write_tree,
)

FORMAT, VERSION = "shufflealg-certificate", 3
# The keys that format 1 lacks.
_FORMAT_1 = {"setting": STANDARD, "values": []}


def write_fields(path: str | os.PathLike[str], fields: Mapping[str, Any]) -> None:
    """Save a Certificate, given its fields. The oldest format that holds it is used."""
    _write(path, {"format": FORMAT, "version": 2, **_readable_content(fields)})


def write_chain(
    path: str | os.PathLike[str], links: Sequence[Mapping[str, Any]], reasons: Sequence[str]
) -> None:
    contents = list(map(_readable_content, links))
    _write(path, {"format": FORMAT, "version": 3, "reasons": list(reasons), "links": contents})


def _write(path: str | os.PathLike[str], content: dict[str, Any]) -> None:
    content["sha256"] = _digest(content)
    lines = (f" {json.dumps(key)}: {json.dumps(value)}" for key, value in content.items())
    write_atomically(path, "{\n" + ",\n".join(lines) + "\n}\n")


def _readable_content(fields: Mapping[str, Any]) -> dict[str, Any]:
    content = _content(fields)
    try:
        _from_content(content)
    except CertificateError as error:
        raise InvalidValueError(
            f"This certificate could not be read back, so nothing was written: {error}. Verify "
            "the statement with smaller numbers, or export the verdict with write_latex."
        ) from error
    return content


def _content(fields: Mapping[str, Any]) -> dict[str, Any]:
    space, witness = fields["space"], fields["vector"]
    indices = {*dict(fields["powers"]), *(witness or ()), *fields["words"]}
    if has_named(space.alphabet.letters):
        raise InvalidValueError("A certificate needs numbered letters. Use Alphabet(2), say.")
    places = {index: place for place, index in enumerate(sorted(indices, key=index_order))}

    def pairs(vector: Mapping[Index, Scalar]) -> list[list[Any]]:
        return sorted([places[index], _write_scalar(value)] for index, value in vector.items())

    return {
        "statement": write_tree(fields["statement"]),
        "letters": list(space.alphabet.letters),
        "setting": write_setting(space.alphabet),
        "lengths": list(space.lengths),
        "grading": space.grading,
        "holds": fields["holds"],
        "words": [list(x) if isinstance(x, tuple) else {"index": write_tree(x)} for x in places],
        "failing": [places[index] for index in fields["words"]],
        "witness": None if witness is None else pairs(witness),
        "time": _write_scalar(fields["time"]),
        "values": [list(map(write_tree, pair)) for pair in fields.get("values", ())],
        "scale": write_tree(fields["scale"]),
        "powers": sorted(
            [places[index], int(power) if power == int(power) else write_rational(power)]
            for index, power in fields["powers"]
        ),
        "squares": [[_write_scalar(w), pairs(vector)] for w, vector in fields["raw_squares"]],
    }


def _write_scalar(value: Scalar) -> Any:
    return write_tree(to_sympy(value)) if isinstance(value, Coefficient) else write_rational(value)


def _read_scalar(tree: Any) -> Scalar:
    return to_scalar(read_tree(tree) if isinstance(tree, list) else read_rational(tree))


def _digest(content: dict[str, Any]) -> str:
    from hashlib import sha256  # late: it would add to every import of the package

    return sha256(json.dumps(content, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def read_fields(
    path: str | os.PathLike[str],
) -> tuple[list[dict[str, Any]], tuple[str, ...] | None]:
    """The fields of each Certificate that a file holds, and the reasons if they form a chain."""
    content = read_json(as_path(path))
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise CertificateError("it is not a shufflealg certificate. Write one with verdict.save")
    version = content.get("version")
    if type(version) is not int or not 1 <= version <= VERSION:
        advice = (
            "Upgrade shufflealg" if type(version) is int and version > VERSION else "Save it again"
        )
        raise CertificateError(
            f"it has format version {repr(version)[:20]}, and this release reads versions 1 to "
            f"{VERSION}. {advice}"
        )
    if content.pop("sha256", None) != _digest(content):
        raise CertificateError(
            "it was changed after it was saved (its checksum differs). Save it again"
        )
    try:
        if version < 3:
            return [_from_content(content | _FORMAT_1 if version == 1 else content)], None
        links, reasons = content["links"], content["reasons"]
        if (
            not links
            or not isinstance(reasons, list)
            or list(map(type, reasons)) != [str] * len(links)
        ):
            raise CertificateError("it needs links, and a reason for each. Save it again")
        return list(map(_from_content, links)), tuple(reasons)
    except ShuffleAlgError:
        raise
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        raise CertificateError(
            f"a field is missing or malformed ({error!r}). Save it again"
        ) from error


def _from_content(content: dict[str, Any]) -> dict[str, Any]:
    indices = {
        place: read_tree(x["index"]) if isinstance(x, dict) else read_word(x)
        for place, x in enumerate(content["words"])
    }

    def combination(pairs: Any) -> dict[Index, Scalar]:
        values = {indices[place]: _read_scalar(value) for place, value in pairs}
        if len(values) < len(pairs):
            raise CertificateError("a vector repeats a word. Save it again")
        return values

    witness = None if content["witness"] is None else combination(content["witness"])
    if type(content["holds"]) is not bool or any(
        type(value) is not int for value in (witness or {}).values()
    ):
        raise CertificateError("its verdict is malformed, or its witness not whole. Save it again")
    alphabet = read_alphabet(read_word(content["letters"]), content["setting"])
    return {
        "statement": read_tree(content["statement"]),
        "space": WordSpace(alphabet, read_word(content["lengths"]), content["grading"]),
        "holds": content["holds"],
        "scale": read_tree(content["scale"]),
        "powers": tuple((indices[place], _read_power(p)) for place, p in content["powers"]),
        "raw_squares": tuple((_read_scalar(w), combination(x)) for w, x in content["squares"]),
        "vector": witness,
        "time": to_scalar(read_tree(content["time"])),
        "words": tuple(indices[place] for place in content["failing"]),
        "values": tuple((read_tree(symbol), read_tree(x)) for symbol, x in content["values"]),
    }


def _read_power(power: Any) -> int | Fraction:
    return power if type(power) is int else read_rational(power, 12)

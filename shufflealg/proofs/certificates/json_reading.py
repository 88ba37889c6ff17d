"""Reading JSON from a file that may be damaged, or too large."""

import json
import os
from typing import Any

from ...runtime.errors import TooLargeError
from ...runtime.files import FileError
from ...runtime.size_limits import require
from .statement_json import CertificateError

_DEEPEST = 80


def read_json(name: str) -> Any:
    return _parse(_read_text(name))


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

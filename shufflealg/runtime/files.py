"""Writing a file whole or not at all."""

import os
import shutil
import stat
from contextlib import suppress

from .errors import InvalidTypeError, ShuffleAlgError

_WRITABLE = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH


class FileError(ShuffleAlgError, OSError):
    """A file could not be read or written."""


def as_path(path: object) -> str:
    if not isinstance(path, str | os.PathLike):
        raise InvalidTypeError(
            f"A file name is needed, not {type(path).__name__}. Pass a str or a pathlib.Path."
        )
    return os.path.expanduser(os.fspath(path))


def write_atomically(path: object, text: str) -> None:
    """Replace the file's content; on any failure the old file stays as it was."""
    name = as_path(path)
    target = os.path.realpath(name)
    is_folder_name = os.path.basename(name) in ("", ".", "..")
    if is_folder_name or (os.path.exists(target) and not os.path.isfile(target)):
        raise FileError(
            f"Cannot write {name!r}: it names a folder or a device, not a regular file. Give a "
            "file's name."
        )
    # Replacing a file needs no permission on the file itself, so ask here.
    if os.path.exists(target) and not (
        os.access(target, os.W_OK) and os.stat(target).st_mode & _WRITABLE
    ):
        raise FileError(
            f"Cannot write {name}: the file is read-only. Make it writable, or give another name. "
            "Nothing was changed."
        )
    draft = f"{target}.{os.urandom(4).hex()}.part"
    try:
        with open(draft, "x", encoding="utf-8", newline="\n") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        with suppress(FileNotFoundError):
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        raise FileError(
            f"Cannot write {name}: {error.strerror or error}. Check that the folder exists and "
            "that you may write to it. Nothing was changed."
        ) from error
    finally:
        with suppress(OSError):
            os.remove(draft)

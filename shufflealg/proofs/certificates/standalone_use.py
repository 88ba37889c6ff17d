"""Running the stand-alone checker from the package, and copying it out."""

import os
from inspect import getsource

from ...runtime.files import as_path, write_atomically
from ...runtime.size_limits import active_limits
from . import standalone
from .statement_json import CertificateError


def standalone_obstacle(path: str | os.PathLike[str]) -> str | None:
    """None if the stand-alone checker confirms the file, or else why it does not apply.

    Raises CertificateError if it applies and refuses the file.
    """
    limits = active_limits()
    try:  # a lowered limit must not take a check away
        standalone.check(
            as_path(path), max(limits["terms"], standalone.TERMS), limits["file_bytes"]
        )
    except standalone.NotChecked as reason:
        return str(reason)
    except standalone.Refused as reason:
        raise CertificateError(f"by the stand-alone checker, {reason}") from reason
    return None


def write_checker(path: str | os.PathLike[str]) -> None:
    """Copy the stand-alone checker to a file, whole or not at all."""
    write_atomically(path, getsource(standalone))

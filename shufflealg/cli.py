"""The command line."""

import argparse
import json
import os
import re
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import nullcontext

from . import __version__
from .kernel.errors import ShuffleAlgError, TooLargeError
from .kernel.size_limits import limits
from .paper import Scope, tables, verify_paper
from .proofs import check_certificate

FAILED, MISTAKE, INTERRUPTED = 1, 2, 130
_LIMITS = {
    "terms": "most terms in a sum of words",
    "entries": "most entries in a matrix over a word space",
    "file_bytes": "largest certificate file",
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    options = _parser().parse_args(arguments)
    for stream in (sys.stdout, sys.stderr):
        # A terminal without Unicode gets escapes in place of a traceback.
        getattr(stream, "reconfigure", lambda **_: None)(errors="backslashreplace")
    try:
        with limits(**{name: getattr(options, f"max_{name}") for name in _LIMITS}):
            status = int(options.run(options))
        sys.stdout.flush()
        return status
    except ShuffleAlgError as error:
        print(f"shufflealg: {_for_shell(error)}", file=sys.stderr)
        return FAILED if options.run is _check else MISTAKE
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED


def _for_shell(error: ShuffleAlgError) -> str:
    advice = re.search(r"limits\((\w+)=10\*\*(\d+)\): \.\.\.$", str(error))
    if not isinstance(error, TooLargeError) or advice is None:
        return str(error)
    return f"{error} in Python, or --max-{advice[1].replace('_', '-')} 1e{advice[2]} here."


def _verify(options: argparse.Namespace) -> int:
    with ProcessPoolExecutor(options.jobs) if options.jobs > 1 else nullcontext() as executor:
        report = verify_paper(Scope(options.noises, options.length, options.drift, executor))
    print(json.dumps(tables.as_data(report), indent=2) if options.json else tables.as_text(report))
    return FAILED if report.failures else 0


def _check(options: argparse.Namespace) -> int:
    certificate = check_certificate(options.file)
    print(f"The certificate is valid. On words of {certificate.space.describe()}, this statement")
    print(f"{'holds' if certificate.holds else 'is false'}: {certificate.statement}")
    return 0


def _at_least(least: int) -> Callable[[str], int]:
    def whole_number(text: str) -> int:
        match = re.fullmatch(r"([0-9]{1,300})(?:e([0-9]{1,3}))?", text)
        value = int(match[1]) * 10 ** int(match[2] or 0) if match else least - 1
        if value < least:
            raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of at least {least}")
        return int(value)

    return whole_number


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="shufflealg", description="Exact shuffle algebra for stochastic expansions."
    )
    parser.add_argument("--version", action="version", version=f"shufflealg {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(
        name: str, run: Callable[..., int], summary: str, details: str
    ) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=summary, description=details)
        sub.set_defaults(run=run)
        group = sub.add_argument_group("size limits (a number such as 1e8)")
        for limit, meaning in _LIMITS.items():
            group.add_argument(
                f"--max-{limit.replace('_', '-')}", type=_at_least(1), metavar="N", help=meaning
            )
        return sub

    verify = command(
        "verify",
        _verify,
        "compute every statement of the paper",
        "Compute the statements of 'Algebraic structure of stochastic expansions and efficient "
        "simulation'. The exit status is 1 if one that should hold does not.",
    )
    verify.add_argument(
        "--noises",
        type=_at_least(1),
        default=2,
        metavar="D",
        help="number of Wiener processes (default: 2)",
    )
    verify.add_argument(
        "--length",
        type=_at_least(1),
        default=4,
        metavar="N",
        help="longest word in the finite checks (default: 4)",
    )
    verify.add_argument(
        "--no-drift", dest="drift", action="store_false", help="leave out the letter 0"
    )
    verify.add_argument("--json", action="store_true", help="print JSON in place of the table")
    verify.add_argument(
        "--jobs", type=_at_least(1), default=1, metavar="N", help="number of processes (default: 1)"
    )
    check = command(
        "check",
        _check,
        "check a certificate that verdict.save wrote",
        "Rebuild the statement in a certificate and check its evidence. The exit status is 0 if "
        "the evidence proves the file's verdict, and 1 if the file is refused.",
    )
    check.add_argument("file", metavar="FILE")
    return parser

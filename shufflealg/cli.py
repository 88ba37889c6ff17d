"""The command line."""

import argparse
import codecs
import io
import json
import os
import re
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager

from . import __version__
from .algebra import Endomorphism, Expansion, coshlog, identity, log_star, sinhlog
from .export import to_latex, write_latex
from .export.series_table import expansion_table
from .export.style import ARTICLE_WIDTH, Style
from .paper import Scope, tables, verify_paper
from .paper.presentation import TITLE, Appendix, PrintedFindings
from .printing.ascii_signs import spelled_in_ascii
from .printing.parts import Field, Part
from .printing.terminal import COLUMNS, terminal_text
from .proofs import check_certificate, presentation
from .proofs.certificates.evidence import Certificate, ChainCertificate
from .proofs.certificates.standalone_use import write_checker
from .runtime.errors import InvalidValueError, ShuffleAlgError, TooLargeError
from .runtime.files import FileError, as_path
from .runtime.size_limits import limits
from .stochastic import (
    Alphabet,
    WordSpace,
    chen_strichartz,
    expansion,
    to_ito,
    to_lyndon,
    to_stratonovich,
)

FAILED, MISTAKE, INTERRUPTED = 1, 2, 130
_LIMITS = {
    "terms": "most terms in a sum of words",
    "entries": "most entries in a matrix over a word space",
    "file_bytes": "largest certificate file",
}
_SERIES: dict[str, Callable[[Endomorphism], Endomorphism]] = {
    "taylor": lambda flow: flow,
    "lie": log_star,
    "sinhlog": sinhlog,
    "coshlog": coshlog,
}
_BASES: dict[str, Callable[[Expansion], Expansion]] = {
    "words": lambda series: series,
    "stratonovich": to_stratonovich,
    "lyndon": to_lyndon,
    "ito": to_ito,
}
_IN_ASCII = "shufflealg-ascii"


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    options = _parser().parse_args(arguments)
    codecs.register_error(_IN_ASCII, spelled_in_ascii)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_IN_ASCII)
    try:
        with limits(**{name: getattr(options, f"max_{name}") for name in _LIMITS}):
            status = int(options.run(options))
        sys.stdout.flush()
        return status
    except ShuffleAlgError as error:
        print(f"shufflealg: {_for_shell(error)}", file=sys.stderr)
        return FAILED if options.run is _check and options.file else MISTAKE
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED


def _for_shell(error: ShuffleAlgError) -> str:
    if not isinstance(error, TooLargeError) or error.limit not in _LIMITS:
        return str(error)
    flag = f"--max-{error.limit.replace('_', '-')} 1e{len(str(error.enough)) - 1}"
    return f"{error.reason} Ask for less or, if you have the memory, raise the limit with {flag}."


def _expand(options: argparse.Namespace) -> int:
    is_lie = options.series == "lie"
    if options.brackets and not is_lie:
        raise InvalidValueError(
            f"The {options.series} series is not a Lie series. Drop --brackets, or expand lie."
        )
    space = WordSpace(Alphabet(options.noises, options.drift), range(options.depth + 1))
    if is_lie and options.brackets is not False:
        series = chen_strichartz(space.alphabet, options.depth)
    else:
        series = expansion(_SERIES[options.series](identity), space)
    series = _BASES[options.basis](series)
    if options.latex:
        print(to_latex(series, lhs=r"\hat{\sigma}_{t}", width=options.width))
    else:
        print(f"The {options.series} series on words of {space.describe()}:")
        print(expansion_table(series, COLUMNS))
    return 0


def _verify(options: argparse.Namespace) -> int:
    if options.latex is not None:
        _require_folder(options.latex)
    elif options.fragment:
        raise InvalidValueError("--fragment says how to write the appendix. Add --latex FILE.")
    with _workers(options.jobs) as executor:
        report = verify_paper(Scope(options.noises, options.length, options.drift, executor))
    if options.json:
        print(json.dumps(tables.as_data(report), indent=2))
    else:
        print(terminal_text(PrintedFindings(**vars(report))._display_parts(), wraps_labelled=True))
    if options.latex is not None:
        appendix = Appendix(report, __version__)
        write_latex(options.latex, appendix, title=TITLE, fragment=options.fragment)
    return FAILED if report.failures else 0


@contextmanager
def _workers(jobs: int) -> Iterator[ProcessPoolExecutor | None]:
    """Ctrl-C reaches every process of the group, so the workers end without a traceback."""
    if jobs == 1:
        yield None
        return
    quiet = (signal.SIGINT, signal.SIG_DFL)
    with ProcessPoolExecutor(jobs, initializer=signal.signal, initargs=quiet) as executor:
        yield executor


def _require_folder(name: str) -> None:
    """A mistyped name should not cost the whole job."""
    path = os.path.realpath(as_path(name))
    is_folder = os.path.isdir(path) or not os.path.basename(name)
    if is_folder or not os.path.isdir(os.path.dirname(path)):
        raise FileError(f"Cannot write {name!r}. Give a file's name in a folder that exists.")


def _check(options: argparse.Namespace) -> int:
    if options.file is None and options.write_checker is None:
        options.refuse("give a certificate, or --write-checker FILE")
    if options.write_checker is not None:
        if options.file and os.path.realpath(options.file) == os.path.realpath(
            options.write_checker
        ):
            options.refuse("the checker would replace the certificate. Give it another name")
        write_checker(options.write_checker)
        name = options.write_checker
        print(f"Wrote {name}. Run it with: python {name} CERTIFICATE")
    if options.file is not None:
        print(terminal_text(_checked(check_certificate(options.file)), wraps_labelled=True))
    return 0


def _checked(certificate: Certificate | ChainCertificate) -> list[Part]:
    lead = (
        f"The certificate is valid: its statement {'holds' if certificate.holds else 'is false'}."
    )
    is_chain = isinstance(certificate, ChainCertificate)
    report = certificate._display_parts() if is_chain else presentation.report(certificate)
    parts = [lead, *report]
    parts.append(Field("checks", ", ".join(certificate.checks)))
    if obstacle := certificate.standalone_obstacle:
        parts.append(f"The stand-alone checker does not apply: {obstacle}.")
    return parts


def _length(text: str) -> float:
    """In points. A bare number is in points too."""
    try:
        return Style(width=text + "pt" if text[-1:].isdigit() else text).points
    except ShuffleAlgError:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a length between 120pt and 16000pt. Give the width of your text in "
            "pt, mm, cm or in, as in --width 12cm"
        ) from None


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

    expand = command(
        "expand",
        _expand,
        "print a series of the flow, as text or LaTeX",
        "Print f(flow) as a sum of coefficients times V_w, through words of a given length. "
        "Example: shufflealg expand sinhlog --depth 3 --noises 2 --basis lyndon --latex",
    )
    _expand_options(expand)
    verify = command(
        "verify",
        _verify,
        "compute every statement of the paper",
        "Compute the statements of 'Algebraic structure of stochastic expansions and efficient "
        "simulation'. The exit status is 1 if one that should hold does not.",
    )
    _verify_options(verify)
    check = command(
        "check",
        _check,
        "check a certificate that verdict.save wrote",
        "Rebuild the statement in a certificate and check its evidence. The exit status is 0 if "
        "the evidence proves the file's verdict, and 1 if the file is refused.",
    )
    check.set_defaults(refuse=check.error)
    check.add_argument("file", metavar="FILE", nargs="?", help="the certificate")
    check.add_argument(
        "--write-checker",
        metavar="FILE",
        help="copy out the stand-alone checker, one Python file for a paper's supplement",
    )
    return parser


def _count(parser: argparse.ArgumentParser, flag: str, default: int, meaning: str) -> None:
    parser.add_argument(
        flag,
        type=_at_least(1),
        default=default,
        metavar="N",
        help=f"{meaning} (default: {default})",
    )


def _alphabet_options(parser: argparse.ArgumentParser) -> None:
    _count(parser, "--noises", 2, "number of Wiener processes")
    parser.add_argument(
        "--no-drift", dest="drift", action="store_false", help="leave out the letter 0"
    )


def _expand_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("series", choices=_SERIES, help="f is id, log, sinhlog or coshlog")
    _count(parser, "--depth", 2, "longest word")
    _alphabet_options(parser)
    parser.add_argument(
        "--basis",
        choices=_BASES,
        default="words",
        help="write coefficients in words w (the default), Stratonovich integrals J, polynomials "
        "in the J of Lyndon words, or Ito integrals I",
    )
    parser.add_argument(
        "--brackets",
        action=argparse.BooleanOptionalAction,
        help="write the Lie series in Lyndon brackets (its default), or multiplied out",
    )
    parser.add_argument("--latex", action="store_true", help="print LaTeX in place of the table")
    parser.add_argument(
        "--width",
        type=_length,
        default=f"{ARTICLE_WIDTH}pt",
        metavar="LENGTH",
        help="line width for --latex, in pt, mm, cm or in (default: %(default)s)",
    )


def _verify_options(parser: argparse.ArgumentParser) -> None:
    _alphabet_options(parser)
    _count(parser, "--length", 4, "longest word in the finite checks")
    _count(parser, "--jobs", 1, "number of processes")
    parser.add_argument("--json", action="store_true", help="print JSON in place of the table")
    parser.add_argument("--latex", metavar="FILE", help="also write the report as a LaTeX appendix")
    parser.add_argument(
        "--fragment", action="store_true", help=r"write the appendix without a preamble, for \input"
    )

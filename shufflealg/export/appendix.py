"""The main job's report as an appendix."""

from collections.abc import Iterator
from itertools import groupby

from ..paper import Correction, Finding, Report
from ..printing.escapes import for_pdflatex
from .manuscript import Latex, running_text
from .prose import capitalised, sentence

TITLE = "Appendix: verification by exact computation"
_OUTCOMES = {True: "holds", False: r"\textbf{fails}", None: r"\textbf{undecided}"}


def appendix(report: Report, version: str) -> Latex:
    """Everything below the title."""
    lines = [r"\begin{sloppypar}", r"\noindent " + _text(_summary(report, version))]
    for title, section in groupby(report.findings, key=lambda row: row.section):
        lines += [rf"\subsection*{{{_text(title)}}}", *_section(list(section))]
    lines.append(r"\subsection*{Statements that fail as printed}")
    for correction in report.corrections:
        lines += _correction(correction)
    return Latex("\n".join([*lines, r"\end{sloppypar}"]))


def _text(text: str) -> str:
    return for_pdflatex(running_text(sentence(text)))


def _summary(report: Report, version: str) -> str:
    derived = sum(bool(row.derived) for row in report.findings)
    outcome = (
        f"These did not come out as they should: {', '.join(report.failures)}."
        if report.failures
        else f"All {len(report.findings)} statements listed hold, and {derived} of them are "
        f"derived for all orders. Another {len(report.corrections)} fail as printed, and hold once "
        "corrected."
    )
    return (
        "The statements are those of Ebrahimi-Fard, Lundervold, Malham, Munthe-Kaas and Wiese, "
        "“Algebraic structure of stochastic expansions and efficient simulation” (preprint of 12 "
        f"March 2012), computed in exact arithmetic by shufflealg {version}. A check covers only "
        f"the words that it names. A derivation assumes the reversal lemma. {outcome}"
    )


def _section(rows: list[Finding]) -> Iterator[str]:
    for scope in dict.fromkeys(row.scope for row in rows):
        yield rf"\noindent {_text(capitalised(scope))}:\nopagebreak"
        yield r"\begin{itemize}\setlength{\itemsep}{0pt}"
        for row in (row for row in rows if row.scope == scope):
            yield rf"\item[--] \emph{{{_text(capitalised(row.name))}:}} {_judged(row, row.text)}"
        yield r"\end{itemize}"


def _judged(row: Finding, text: str) -> str:
    # The outcome goes to the right margin, on a line of its own if need be.
    gap = r"\nobreak\hfill\penalty50\qquad\hbox{}\nobreak\hfill"
    failure = f"\n\n{_text(row.failure)}" * bool(row.failure)
    stop = "." * (not text.endswith("."))
    return rf"{_text(text)}{stop}{gap}\mbox{{\sffamily{{}}{_OUTCOMES[row.holds]}}}{failure}"


def _correction(row: Correction) -> Iterator[str]:
    corrected = f"{row.corrected.text} ({row.corrected.scope})"
    attempt = r"\emph{Counterexample:}" if row.refuted else r"\textbf{Not refuted:}"
    yield rf"\subsubsection*{{{_text(capitalised(row.name))}}}"
    yield r"\begin{itemize}\setlength{\itemsep}{0pt}"
    yield rf"\item[--] \emph{{As printed:}} {_text(row.printed)}."
    yield rf"\item[--] {attempt} {_text(row.counterexample)}."
    yield rf"\item[--] \emph{{Corrected:}} {_judged(row.corrected, corrected)}"
    yield r"\end{itemize}"

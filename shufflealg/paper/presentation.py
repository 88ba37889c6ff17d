"""How the main job's report reads, in the terminal and as an appendix."""

from collections.abc import Iterator
from itertools import groupby

from ..printing.parts import Checklist, Field, Heading, Part
from ..printing.reports import PrintedReport
from ..printing.texts import Text, capitalised
from .findings import Correction, Finding, Report

TITLE = "Appendix: verification by exact computation"


class PrintedFindings(PrintedReport, Report):
    """A Report that prints every statement with its outcome."""

    def _display_parts(self) -> list[Part]:
        """What ``str``, a notebook and ``to_latex`` show."""
        return [*_sections(self), "", _tally(self)]


class Appendix(PrintedReport):
    """For a document, which also says where the statements come from."""

    def __init__(self, report: Report, version: str) -> None:
        self._report, self._version = report, version

    def _display_parts(self) -> list[Part]:
        source = (
            "The statements are those of Ebrahimi-Fard, Lundervold, Malham, Munthe-Kaas and Wiese, "
            "“Algebraic structure of stochastic expansions and efficient simulation” (preprint of "
            "12 March 2012), and others that follow from it, computed in exact arithmetic by "
            f"shufflealg {self._version}. A check covers only the words that it names. A "
            "derivation rests on named rules, and on a real driver with independent increments; "
            "each derived statement is also checked without the rules. "
        )
        apart = " Those are listed at the end, and are not counted among the statements that hold."
        tally = _tally(self._report) + ("" if self._report.failures else apart)
        return [source + tally, *_sections(self._report)]


def _tally(report: Report) -> str:
    if failures := report.failures:
        names = Text(", ").join(failures)
        return Text("%s did not come out as they should: %s.", str(len(failures)), names)
    derived = sum(bool(row.derived) for row in report.findings)
    return (
        f"All {len(report.findings)} statements hold, {derived} derived for all orders. "
        f"{len(report.corrections)} fail as printed, and hold once corrected."
    )


def _sections(report: Report) -> Iterator[Part]:
    for title, section in groupby(report.findings, key=lambda row: row.section):
        yield Heading(title)
        rows = list(section)
        for scope in dict.fromkeys(row.scope for row in rows):
            yield Checklist(scope, [_row(row) for row in rows if row.scope == scope])
    yield Heading("Statements that fail as printed in the preprint of 12 March 2012")
    for correction in report.corrections:
        yield from _correction(correction)


def _row(row: Finding) -> tuple[bool | None, str, str]:
    return row.holds, row.name, Text("%s\n%s", row.text, row.failure) if row.failure else row.text


def _correction(row: Correction) -> Iterator[Part]:
    yield Heading(capitalised(row.name), level=3)
    yield Field("printed", row.printed)
    yield Field("refuted" if row.refuted else "NOT REFUTED", row.counterexample)
    holds, _, text = _row(row.corrected)
    yield Checklist(row.corrected.scope, [(holds, "corrected", text)])

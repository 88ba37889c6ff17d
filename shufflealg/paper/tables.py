"""The report as a table for people and as data for scripts."""

from collections.abc import Iterator
from itertools import groupby
from textwrap import fill
from typing import Any

from .findings import Correction, Finding, Report

JSON_VERSION = 1
_OUTCOMES = {True: "holds", False: "FAILS", None: "OPEN"}
_WIDTH = 100


def as_text(report: Report) -> str:
    lines = []
    for title, rows in groupby(report.findings, key=lambda row: row.section):
        lines += [title, *_section(list(rows)), ""]
    lines.append("Statements that fail as printed in the preprint of 12 March 2012")
    for correction in report.corrections:
        lines += _correction(correction)
    failures = report.failures
    derived = sum(bool(row.derived) for row in report.findings)
    lines.append(
        f"\n{len(failures)} did not come out as they should: {', '.join(failures)}."
        if failures
        else f"\nAll {len(report.findings)} statements hold, {derived} derived for all orders. "
        f"{len(report.corrections)} fail as printed, and hold once corrected."
    )
    return "\n".join(lines)


def _section(rows: list[Finding]) -> Iterator[str]:
    """Rows with the same scope stand together, under it."""
    width = max(len(row.name) for row in rows)
    for scope in dict.fromkeys(row.scope for row in rows):
        yield fill(f"{scope}:", _WIDTH, initial_indent="  ", subsequent_indent="  ")
        for row in (row for row in rows if row.scope == scope):
            yield f"    {_OUTCOMES[row.holds]:5}  {row.name:{width}}  {row.text}"
            yield from (f"{'':11}{line}" for line in row.failure.splitlines())


def _correction(row: Correction) -> Iterator[str]:
    yield f"  {row.name}"
    parts = (
        ("printed", row.printed),
        ("refuted" if row.refuted else "STANDS", row.counterexample),
        (_OUTCOMES[row.corrected.holds], f"{row.corrected.text} ({row.corrected.scope})"),
    )
    for label, text in parts:
        yield fill(text, _WIDTH, initial_indent=f"    {label:9}", subsequent_indent=" " * 13)


def as_data(report: Report) -> dict[str, Any]:
    scope = report.scope
    return {
        "version": JSON_VERSION,
        "ok": not report.failures,
        "scope": {"noises": scope.noises, "length": scope.length, "drift": scope.drift},
        "statements": [_finding(row) for row in report.findings],
        "corrections": [
            {
                "name": row.name,
                "printed": row.printed,
                "counterexample": row.counterexample,
                "refuted": bool(row.refuted),
                "corrected": _finding(row.corrected),
            }
            for row in report.corrections
        ],
    }


def _finding(row: Finding) -> dict[str, Any]:
    return {
        "section": row.section,
        "name": row.name,
        "statement": row.text,
        "holds": row.holds,
        "all_orders": bool(row.derived),
        "scope": row.scope,
        "failure": row.failure or None,
    }

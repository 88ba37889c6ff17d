"""The report as data for scripts."""

from .findings import Finding, Report

JSON_VERSION = 1


def as_data(report: Report) -> dict[str, object]:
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


def _finding(row: Finding) -> dict[str, object]:
    return {
        "section": row.section,
        "name": row.name,
        "statement": row.text,
        "holds": row.holds,
        "all_orders": bool(row.derived),
        "scope": row.scope,
        "failure": row.failure or None,
        "assumes": list(row.assumes),
    }

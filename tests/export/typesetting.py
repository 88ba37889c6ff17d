"""Runs pdflatex for the tests."""

import os
import re
import shutil
import subprocess

import pytest


def compile_document(path):
    """The log of a run that ended without an error."""
    if shutil.which("pdflatex") is None:
        if os.environ.get("CI"):
            pytest.fail("CI must compile the exports, and pdflatex is missing.")
        pytest.skip("pdflatex is not installed")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape"]
    run = subprocess.run(
        [*command, "-draftmode", path.name], cwd=path.parent, capture_output=True, timeout=120
    )
    log = path.with_suffix(".log").read_text(errors="replace")
    assert run.returncode == 0, log[-2000:]
    return log


def faults(log):
    return re.findall(r"Overfull .*|Missing character.*|.*invalid in math mode.*", log)


def manuscript(folder, body, options="10pt"):
    """An author's own document, with the two packages and LaTeX's default page."""
    path = folder / "manuscript.tex"
    preamble = rf"\documentclass[{options}]{{article}}\usepackage{{amsmath,amssymb}}"
    path.write_text(f"{preamble}\n\\begin{{document}}\n{body}\n\\end{{document}}\n", "utf-8")
    return path

"""Runs pdflatex and the engines of notebooks for the tests."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

ENGINES = Path(__file__).parents[2] / ".ci" / "engines"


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


def engine_errors(formulas):
    """{engine: its messages}, for the engines that refuse something."""
    if shutil.which("node") is None or not (ENGINES / "node_modules").is_dir():
        pytest.skip("run `npm install` in .ci/engines")
    command = ["node", str(ENGINES / "render.js")]
    run = subprocess.run(command, input=json.dumps(formulas), capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    found = {
        engine: [(error, tex[:200]) for error, tex in zip(all_, formulas, strict=True) if error]
        for engine, all_ in json.loads(run.stdout).items()
    }
    assert len(found) == 4
    return {engine: refusals for engine, refusals in found.items() if refusals}


def formulas_in(shown):
    found = re.findall(r"(?s)\$\$(.*?)\$\$", shown) or [shown[1:-1]]
    assert shown in (f"${found[0]}$", "\n\n".join(f"$${formula}$$" for formula in found))
    return found

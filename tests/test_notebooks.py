"""Every notebook runs, and is committed with the outputs of a clean run."""

import os
import re
import runpy
from pathlib import Path

import nbformat
import pytest
from export.typesetting import compile_document, engine_errors, faults, formulas_in
from nbclient import NotebookClient

ROOT = Path(__file__).parents[1]
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def results(cell):
    """The kinds of rich output. Progress bars come and go with the machine's speed."""
    return [sorted(output.data) for output in cell.outputs if "data" in output]


def test_there_are_notebooks():
    assert len(NOTEBOOKS) >= 8


@each_notebook
def test_it_links_to_other_notebooks_and_only_to_files_that_exist(path):
    cells = nbformat.read(path, as_version=4).cells
    text = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    links = re.findall(r"\]\(([\w./-]+\.(?:ipynb|md))[#)]", text)
    assert any(link.endswith(".ipynb") for link in links)
    assert [link for link in links if not (path.parent / link).is_file()] == []


def test_what_is_committed_renders_in_every_engine():
    notebooks = (nbformat.read(path, as_version=4) for path in NOTEBOOKS)
    outputs = (x for notebook in notebooks for cell in code_cells(notebook) for x in cell.outputs)
    shown = [x.data["text/latex"] for x in outputs if "text/latex" in x.get("data", {})]
    assert engine_errors([formula for text in shown for formula in formulas_in(text)]) == {}


def test_the_script_of_the_readmes_picture_runs(tmp_path):
    path = tmp_path / "step.tex"
    path.write_text(runpy.run_path(str(ROOT / "docs/images/draw_step.py"))["document"]())
    assert "y_{n + 1}" in path.read_text() and faults(compile_document(path)) == []


@each_notebook
def test_it_is_committed_with_outputs_and_no_errors(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    cells = code_cells(notebook)
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    outputs = [output for cell in cells for output in cell.outputs]
    assert any("text/latex" in output.get("data", {}) for output in outputs)
    assert not [x for x in outputs if x.output_type == "error" or x.get("name") == "stderr"]
    assert not [x for x in outputs if "\r" in x.get("text", "")], "a progress bar was saved"


@pytest.mark.parametrize(
    "path",
    [NOTEBOOKS[0], *(pytest.param(path, marks=pytest.mark.slow) for path in NOTEBOOKS[1:])],
    ids=lambda path: path.stem,
)
def test_it_runs_and_shows_what_is_committed(path, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    monkeypatch.delenv("MPLBACKEND", raising=False)
    committed, fresh = (nbformat.read(path, as_version=4) for _ in range(2))
    NotebookClient(fresh, timeout=300, resources={"metadata": {"path": str(tmp_path)}}).execute()
    for old, new in zip(code_cells(committed), code_cells(fresh), strict=True):
        assert results(new) == results(old), f"Run {path.name} again and commit it:\n{old.source}"

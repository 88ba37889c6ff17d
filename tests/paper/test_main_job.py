import ast
from pathlib import Path

import pytest

import shufflealg
from shufflealg import clear_caches, paper
from shufflealg.algebra.maps.named import Antipode
from shufflealg.cli import main
from shufflealg.kernel import moment_table
from shufflealg.paper import Scope, verify_paper
from shufflealg.stochastic import means, moment_matrices

QUICK = ["verify", "--noises", "1", "--length", "2"]


@pytest.fixture
def plant(monkeypatch):
    clear_caches()
    yield monkeypatch.setattr
    clear_caches()


def test_the_default_run():
    report = verify_paper()
    assert report.failures == []
    derived = {(row.section, row.name) for row in report.findings if row.derived}
    assert sum(name.startswith("property") for _, name in derived) == 16
    assert {"odd n", "efficient class", "optimality"} <= {name for _, name in derived}
    counterexamples = {row.name: row.counterexample for row in report.corrections}
    assert "Taylor 2/45, Lie 5/108" in counterexamples["commuting diffusions"]
    assert "112" in counterexamples["step 2"]


def test_the_smallest_scope_without_drift():
    report = verify_paper(Scope(noises=1, length=1, drift=False))
    assert report.failures == []
    assert not any("with drift" in row.section for row in report.findings)


def test_a_wrong_sign_in_the_antipode_fails_the_job(plant, capsys):
    plant(Antipode, "word_image", lambda self, word, evaluation: {word[::-1]: 1})
    assert main(QUICK) == 1
    assert "FAILS  antipode " in capsys.readouterr().out


def test_a_wrong_mean_fails_the_job(plant, capsys):
    right = means.word_mean
    plant(means, "word_mean", lambda word, delta: (1, 1) if word == (1, 1) else right(word, delta))
    assert main(QUICK) == 1
    assert "FAILS  expectation" in capsys.readouterr().out


def test_a_wrong_moment_fails_the_job_even_if_it_is_symmetric(plant, capsys):
    right = moment_matrices.moment_denominator
    plant(moment_matrices, "moment_denominator", lambda n: right(n) * (2 if n == 2 else 1))
    assert main(QUICK) == 1
    assert "FAILS  moments" in capsys.readouterr().out


def test_a_moment_that_breaks_the_reversal_lemma_fails_it(plant, capsys):
    right = moment_table._Table.rows

    def rows(self, u):
        return [
            {code: value * (2 if u == (0, 1) else 1) for code, value in row.items()}
            for row in right(self, u)
        ]

    plant(moment_table._Table, "rows", rows)
    assert main(QUICK) == 1
    assert "FAILS  reversal lemma" in capsys.readouterr().out


def test_the_statements_use_the_public_api_alone():
    for file in Path(paper.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == 2 and file.stem != "catalogue":
                assert {name.name for name in node.names} <= set(shufflealg.__all__), file.name

import ast
from pathlib import Path

import pytest
from export.typesetting import compile_document, faults
from sympy import Add, Eq, Rational

import shufflealg
from shufflealg import (
    Alphabet,
    Gram,
    Integrator,
    Word,
    WordSpace,
    clear_caches,
    identity,
    paper,
    shuffle,
    t,
    verify,
    write_latex,
)
from shufflealg.algebra.maps.named import Antipode
from shufflealg.cli import main
from shufflealg.kernel.moments import table as moment_table
from shufflealg.kernel.words import shuffles
from shufflealg.paper import Scope, convolution, geometric, inner_product, tables, verify_paper
from shufflealg.paper import main_job as catalogue
from shufflealg.paper.geometric import dynkin_flow
from shufflealg.paper.presentation import Appendix
from shufflealg.paper.sections import Section, centred, n
from shufflealg.stochastic.drivers.brownian import StandardBrownianMotion

SMALL = Scope(noises=1, length=2)


@pytest.fixture(scope="module")
def report():
    return verify_paper()


@pytest.fixture
def plant(monkeypatch):
    clear_caches()
    yield monkeypatch.setattr
    clear_caches()


def failing(rows):
    return {row.name for row in rows if row.holds is False}


def test_the_default_run(report):
    assert report.failures == []
    assert not {row.name for row in report.findings} & {row.name for row in report.corrections}
    derived = [row.name for row in report.findings if row.derived]
    assert sum(name.startswith("property") for name in derived) == 16
    assert {"reversal lemma", "odd n", "efficient class", "optimality"} <= set(derived)
    assert {"correlated noise", "Poisson jumps", "gamma process"} <= set(derived)
    assert {"antisymmetric", "antisymmetric, with jumps", "projection"} <= set(derived)


def test_the_rows_carry_the_known_values(report):
    texts = {row.name: row.text for row in report.findings}
    assert "173/34560 against 19/4320" in texts["Eulerian loses, without drift"]
    assert "5/12, and Taylor's is 1/6" in texts["sinhlog in Itô words"]
    assert "sinhlog 1015/3, Taylor 1060/3, Lie 365" in texts["same series, other inverse"]
    assert "20 t³/9 for Lie and 25 t³/12" in texts["an equation against the Lie series"]
    against = {row.name: row.counterexample for row in report.corrections}
    assert "w₁₁₂" in against["step 2"]
    assert "91 t⁴/192 + 5 t³/12, sinhlog 77 t⁴/24 + 5 t³/12" in against["guaranteed accuracy"]
    assert "25 T²/64 + 5 T/12 for Taylor and T² + 5 T/12 for" in against["global error"]


def test_the_json_keeps_the_keys_of_format_1(report):
    data = tables.as_data(report)
    assert data["version"] == 1 and {"ok", "scope", "statements", "corrections"} <= set(data)
    keys = {"section", "name", "statement", "holds", "all_orders", "scope", "failure"}
    assert all(keys <= set(row) for row in data["statements"])
    assert all(keys <= set(row["corrected"]) for row in data["corrections"])
    (theorem,) = (row for row in data["statements"] if row["name"] == "efficient class")
    assert "ε > 0" in theorem["assumes"]


def test_the_appendix_compiles(report, tmp_path):
    write_latex(tmp_path / "a.tex", Appendix(report, "1"))
    assert faults(compile_document(tmp_path / "a.tex")) == []


def test_without_drift_no_row_has_drift():
    scope = Scope(noises=1, length=1, drift=False)
    rows = [*inner_product.findings(scope), *geometric.findings(scope)]
    assert all(row.holds and "with drift" not in row.section + row.name for row in rows)


def test_a_derivation_is_not_taken_for_a_check_nor_a_check_for_a_derivation():
    statement, section = Eq(identity @ identity, identity), Section("", SMALL)
    finite, general = [(statement, SMALL.up_to)], [(statement, WordSpace([1], n))]
    assert section.verified("", "", finite, "", general).holds is True
    assert section.verified("", "", general, "").holds is None
    assert section.verified("", "", finite, "", finite).holds is None


def test_commuting_fields_give_the_errors_found_by_brute_force():
    weights = {"0102": -2, "0201": 2, "1002": 2, "1020": -1, "2001": -2, "2010": 1}
    v = {Word(word).letters: c for word, c in weights.items()}
    space = WordSpace(Alphabet(2, fields="commuting"), 4)
    for method, value in ((Integrator.taylor, Rational(2, 45)), (Integrator.lie, Rational(5, 108))):
        error = method(3).error.on(space).subs(t, 1)
        entries = {g: v.get(g.pair[0], 0) * v.get(g.pair[1], 0) for g in error.atoms(Gram)}
        assert error.xreplace(entries) == value


def test_the_dynkin_integrator_is_geometric_and_has_the_known_error():
    flow = dynkin_flow(2, 4)
    assert verify(Eq(flow, identity), WordSpace([1, 2], range(3))).holds
    for u, v in (("1", "23"), ("12", "34"), ("1", "234")):
        assert flow(shuffle(u, v)) == shuffle(flow(u), flow(v))
    error = centred(identity - flow).on(WordSpace([1, 2], 3)).subs(t, 1)
    diagonal = Add(*(error.coeff(g) for g in error.atoms(Gram) if g.pair[0] == g.pair[1]))
    assert diagonal == Rational(5, 9)


def test_a_wrong_sign_in_the_antipode_fails_the_job(plant, capsys):
    plant(Antipode, "_word_image", lambda self, word, evaluation: {word[::-1]: 1})
    plant(catalogue, "_FINDINGS", [convolution.findings])
    plant(catalogue, "_CORRECTIONS", [])
    assert main(["verify", "--noises", "1", "--length", "2"]) == 1
    assert "FAILS  antipode " in capsys.readouterr().out


def test_a_wrong_shuffle_fails_every_statement_on_series(plant):
    right = shuffles.shuffle_words

    def wrong(u, v):
        return {u + v: 2} if (len(u), len(v)) in ((1, 1), (2, 1)) and u[0] else right(u, v)

    plant(shuffles, "shuffle_words", wrong)
    rows = list(convolution.findings(Scope(noises=2, length=3)))
    on_series = {"nilpotency", "antipode series", "logarithm", "exponential", "sinhlog", "coshlog"}
    on_series |= {"sinhlog series", "inverse sinhlog", "projectors"}
    assert on_series | {"antipode", "inverse character"} <= failing(rows)


def test_a_wrong_mean_fails_the_job(plant):
    right = StandardBrownianMotion.linear_mean
    plant(
        StandardBrownianMotion,
        "linear_mean",
        lambda self, vector, ito: right(self, vector, ito) * (2 if (1, 1) in vector else 1),
    )
    assert "expectation" in failing(inner_product.findings(SMALL))


@pytest.mark.parametrize(
    ("is_doubled", "name"),
    [(lambda u: u == (0, 1), "reversal lemma"), (lambda u: len(u) == 2, "moments")],
    ids=["against the lemma", "although it keeps the lemma"],
)
def test_a_wrong_moment_fails_the_job(plant, is_doubled, name):
    right = moment_table._Table.rows

    def rows(self, u):
        scale = 2 if is_doubled(u) else 1
        return [{code: scale * value for code, value in row.items()} for row in right(self, u)]

    plant(moment_table._Table, "rows", rows)
    assert name in failing(inner_product.findings(SMALL))


def test_the_statements_use_the_public_api_alone():
    """Only the wording of the report, the progress bar and the size limit come from within."""
    for file in Path(paper.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            is_outer = isinstance(node, ast.ImportFrom) and node.level == 2
            if is_outer and not node.module.startswith(("printing.", "runtime.")):
                assert {name.name for name in node.names} <= set(shufflealg.__all__), file.name

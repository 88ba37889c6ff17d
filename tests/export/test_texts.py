"""Texts are strings that keep their formulas, and parts read the same in each medium."""

import json
import pickle
from copy import deepcopy

import pytest
from export.typesetting import compile_document, faults
from sympy import Eq, FiniteSet, Interval, Range, Rational, Symbol, oo, pretty, sqrt

from shufflealg import Word, to_ito, to_latex, write_latex
from shufflealg.printing.parts import Equations, Field, Line, Outcome, Table
from shufflealg.printing.reports import PrintedReport
from shufflealg.printing.texts import Text, listed

n, eps = Symbol("n", integer=True), Symbol("epsilon")


def test_a_text_is_a_string_that_keeps_its_formulas():
    text = "so " + Text("$x^2$ at %s", listed([eps, "50%", Word("1")])) + "."
    assert text == "so x^2 at ε, 50% and w₁." == json.loads(json.dumps(text))
    for copy in (pickle.loads(pickle.dumps(text)), deepcopy(text)):
        assert r"so $x^{2}$ at $\epsilon$, 50\% and $w_{1}$." in to_latex(copy)
    with pytest.raises(ValueError, match="does not fit"):
        Text("$%s", eps)


@pytest.mark.parametrize(
    ("item", "plain"),
    [
        (n + 1, "n + 1"),
        (eps**2 * Word("12") / (1 + eps) - Word("21"), "ε² w₁₂/(ε + 1) - w₂₁"),
        (sqrt(eps + 1) * eps ** Rational(-3, 2), "√(ε + 1)/ε^(3/2)"),
        (Interval(0, oo) + FiniteSet(-1), "{-1} ∪ [0, ∞)"),
        (abs(eps) >= 1, "|ε| ≥ 1"),
        (Range(n + 1), "Range(0, n + 1, 1)"),
    ],
)
def test_formulas_on_one_line(item, plain):
    assert Text("%s", item) == plain


class Example(PrintedReport):
    def __init__(self, columns):
        self.columns = columns

    def _display_parts(self):
        rows = [[0, *range(self.columns)], [None, *[eps / 2] * self.columns]]
        chain = [Line(eps, "=", n, "by chance"), Line(None, "≥", 0, "at last")]
        return [Table(rows, [0], [0]), Equations(chain), Field("size", n + 1)]


def test_a_new_result_needs_only_its_parts(tmp_path):
    assert str(Example(2)).splitlines() == [
        "  0 |   0    1",
        "  --+---------",
        "    | ε/2  ε/2",
        "  ε",
        "    = n   by chance",
        "    ≥ 0   at last",
        "  size:     n + 1",
    ]
    assert [line.rstrip() for line in pretty(Example(2)).splitlines()] == str(Example(2)).split(
        "\n"
    )
    assert r"\begin{array}{c|cc}" in Example(2)._repr_latex_()
    write_latex(tmp_path / "wide.tex", Example(40))
    assert faults(compile_document(tmp_path / "wide.tex")) == []
    assert (tmp_path / "wide.tex").read_text().count(r"\tfrac{1}{2}") == 40


def test_dicts_and_lists_of_equations_are_aligned():
    words = [Word("1"), Word("12")]
    identities = [Eq(w, to_ito(w), evaluate=False) for w in words]
    assert to_latex(identities).splitlines()[1:3] == [r"w_{1} &= I_{1} \\", "w_{12} &= I_{12}"]
    assert to_latex(dict(enumerate(identities))).count("&=") == 2
    assert to_latex({w: to_ito(w) for w in words}).count(r"\colon &") == 2


def test_a_chain_is_one_align_that_can_be_numbered(tmp_path):
    class Chain(PrintedReport):
        def _display_parts(self):
            lines = [Line(eps, "=", n, "by 50% & more"), Line(None, "≥", 0, "at last")]
            return [Outcome(False, "for some n", is_partial=True), Equations(lines)]

    source = to_latex(Chain(), label="eq:chain")
    assert source.count(r"\begin{align}") == 1 and r"\label{eq:chain}" in source
    assert "Holds in part" in source and str(Chain()).startswith("holds in part")
    write_latex(tmp_path / "chain.tex", source, Chain())
    assert faults(compile_document(tmp_path / "chain.tex")) == []

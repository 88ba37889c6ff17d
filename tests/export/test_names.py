"""A name of ordinary mathematics is set as SymPy sets it, and any other is only shown."""

import pytest
from export.typesetting import compile_document, faults, manuscript
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Function, Rational, Symbol, latex

from shufflealg import EndomorphismSymbol, Ito, Word, to_latex, write_latex
from shufflealg.printing.names import symbol_name

ORDINARY = [
    r"\Delta W", r"\hat{\sigma}", "x^*", "q^{(1)}", "b'", "b''_1", "alpha_1", "xhat", "x_{i,j+1}",
    r"\mathbf{v}_{\max}", r"\bar{\mathcal{L}}^{\dagger}", r"\sigma_{\text{loc}}", "xabs", "ell",
]  # fmt: skip
PIECES = [
    *"ab1{}{}^_'()[]*+ %$&#~", "\\", r"\hat", r"\alpha", r"\left", r"\right", r"\mathbf", r"\sqrt",
    r"\text{a}", r"\typeout", r"\\", "é", "α", r"\,", "|", "hat",
]  # fmt: skip


def plain(item, **options):
    return to_latex(item, environment="plain", **options)


@pytest.mark.parametrize("name", ORDINARY)
def test_ordinary_names_are_set_as_sympy_sets_them(name):
    assert plain(Symbol(name) * Word("1")) == latex(Symbol(name)) + r"\,w_{1}"


@pytest.mark.parametrize("name", [r"\input{a}", "a%", "a$b", "a&b", "#1", "x}", "^^5c", "a+b"])
def test_anything_else_is_text(name):
    assert symbol_name(name).startswith(r"\mathrm{") and r"\input" not in symbol_name(name)


def test_a_power_of_a_name_with_two_signs_has_a_bracket():
    assert plain(Symbol(r"\Delta W") ** 2) == r"(\Delta W)^{2}"
    assert plain(Symbol("x^*") ** 2 * Symbol("x_1") ** 2) == r"(x^{*})^{2}\,x_{1}^{2}"
    assert plain(Ito("1") ** 2, symbol_names={Ito("1"): r"\Delta W"}) == r"(\Delta W)^{2}"


def test_whatever_is_taken_for_mathematics_compiles(tmp_path):
    names = set(ORDINARY)

    @settings(max_examples=600, deadline=None)
    @given(st.lists(st.sampled_from(PIECES), min_size=1, max_size=6).map("".join))
    def collect(name):
        names.add("x" + name)

    collect()
    formulas = (
        to_latex(Symbol(name) ** 2 * Word(Symbol(name)), environment="inline") for name in names
    )
    compile_document(manuscript(tmp_path, "\n\n".join(formulas)))
    assert sum(not symbol_name(name).startswith(r"\mathrm") for name in names) > 50


def test_letters_beyond_ascii_are_set_and_not_shown_as_codes(tmp_path):
    text = "ą đ ℏ e\u0301"
    write_latex(tmp_path / "a.tex", text, *map(Symbol, text.split()), Function("ą")(1))
    assert "U+" not in (tmp_path / "a.tex").read_text("utf-8")
    assert "Missing character" not in compile_document(tmp_path / "a.tex")


def test_a_number_of_any_length_is_written_in_full_and_breaks(tmp_path):
    number = 7**6000
    for value in (number * Word("1"), Rational(number, 3) * Word("1")):
        source = to_latex(value)
        digits = "".join(filter(str.isdigit, source))[:-1].removesuffix("3")
        assert len(digits) == 5071 and int(digits[-40:]) == number % 10**40
        assert "Overfull" not in compile_document(manuscript(tmp_path, source))


def test_a_maps_name_is_mathematics_if_it_is_one_letter_with_marks(tmp_path):
    names = {
        "Q_epsilon": r"Q_{\epsilon}",
        "Qhat": r"\hat{Q}",
        "X^*": "{X^{*}}",
        "my_map": r"\mathrm{my\_map}",
        "a_50%": r"\mathrm{a\_50\%}",
    }
    maps = list(map(EndomorphismSymbol, names))
    assert [to_latex(X, environment="plain") for X in maps] == list(names.values())
    write_latex(tmp_path / "maps.tex", [X**2 for X in maps])
    assert faults(compile_document(tmp_path / "maps.tex")) == []

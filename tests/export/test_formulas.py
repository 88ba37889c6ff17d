"""What is printed means what was computed, and looks as an author would write it."""

import re
import warnings

import pytest
import sympy
from export.latex_reader import field, read
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Add, Eq, Float, Function, Mul, O, Rational, Symbol, expand, sqrt, symbols

from shufflealg import (
    Alphabet,
    EndomorphismSymbol,
    Gram,
    Integrator,
    Ito,
    ShuffleAlgError,
    ShuffleProduct,
    Stratonovich,
    Word,
    WordSpace,
    antipode,
    augmentation,
    bch,
    chen_strichartz,
    deconcatenate,
    expansion,
    expectation,
    identity,
    log_star,
    norm_squared,
    sinhlog,
    t,
    terms,
    to_latex,
    to_lyndon,
)

eps, x, y = symbols("epsilon x y")
log = log_star(identity)


def plain(item, **options):
    return to_latex(item, environment="plain", **options)


numbers = st.builds(Rational, st.integers(-30, 30), st.sampled_from([1, 1, 2, 3, 4, 6, 12]))
scalars = st.sampled_from(
    [1, 1, 1, t, t**2, x, x * y, eps - 1, 1 / (1 + eps), eps / (1 + eps) ** 2, sqrt(t), sqrt(2)]
)
spellings = st.text("012", max_size=4)
symbols_by_kind = [
    spellings.map(Word),
    st.builds(Gram, spellings, spellings),
    st.builds(
        lambda u, v, n: Stratonovich(u) * Ito(v) ** n, spellings, spellings, st.integers(0, 2)
    ),
]


def sums(kind, coefficients=scalars):
    return st.lists(st.builds(Mul, numbers, coefficients, kind), max_size=14).map(lambda x: Add(*x))


@settings(max_examples=150, deadline=None)
@given(
    st.one_of(*map(sums, symbols_by_kind)),
    st.sampled_from([1, -2 * t, x + y]),
    st.sampled_from([200, 345]),
    st.sampled_from(["auto", "multline*", "equation", "inline"]),
    st.booleans(),
)
def test_any_sum_reads_back(total, factor, width, environment, common_factor):
    value = factor * total
    latex = to_latex(value, width=width, environment=environment, common_factor=common_factor)
    difference = expand(read(latex) - value)
    point = {eps: Rational(3, 7), x: 101, y: Rational(-13, 5)}
    assert expand(difference.subs(point)) == 0


@settings(max_examples=100, deadline=None)
@given(sums(spellings.map(Word), st.just(1)))
def test_bare_words_are_never_read_as_numbers(total):
    total += Word("2102")
    assert terms(read(to_latex(total, word_style="bare", width=200), bare=True)) == terms(total)


def multiplied_out(series):
    return Add(*(c * Mul(*map(field, word)) for word, c in series.in_words().items()))


@pytest.mark.parametrize("width", [170, 345])
@pytest.mark.parametrize(
    "series",
    [
        chen_strichartz(Alphabet(1), 4),
        to_lyndon(chen_strichartz([1, 2], 4)),
        bch(Word(1), Word(2), depth=5),
        expansion(identity - eps * antipode, WordSpace([1, 2], range(3))),
    ],
    ids=["words", "lyndon", "bch", "constant"],
)
def test_expansions_read_back(series, width):
    assert expand(read(to_latex(series, width=width)) - multiplied_out(series)) == 0


def test_a_bare_expansion_reads_back():
    series = expansion(identity + log, WordSpace([1, 2], range(4)))
    latex = to_latex(series, word_style="bare")
    assert expand(read(latex, bare=True) - multiplied_out(series)) == 0


def test_a_sum_longer_than_one_environment_reads_back():
    value = log("1234567")
    latex = to_latex(value, lhs="A", label="eq:long")
    assert latex.count(r"\begin{align") > 1 and latex.count(r"\label") == 1
    assert terms(read(latex)) == terms(value)


def test_long_coefficients_and_fractions_break_and_read_back():
    long = Add(*(k * x**k for k in range(1, 25)))
    for value in (long / (1 + eps) * Word("12"), Word("1") / long, sqrt(long) * long**2 * y):
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            latex = to_latex(value)
        assert latex.count(r"\\") >= 2
        assert expand((read(latex) - value).subs({x: 2, eps: 5})) == 0


def test_inner_products_read_back():
    excess = Integrator.sinhlog(2, eps).excess([0, 1])
    assert expand((read(to_latex(excess)) - excess).subs(eps, 3)) == 0
    norm = norm_squared(identity, WordSpace([0, 1], range(3)))
    assert expand(read(to_latex(norm))) == norm


def test_terms_are_ordered_by_grade_then_by_word():
    words = [(2,), (10,), (0, 0), (1, 2), (1, 10), (2, 1), (1, 1, 1)]
    total = Add(*map(Word, words))
    assert re.findall(r"w_\{(.*?)\}", plain(total)) == ["2", "10,", "00", "12", "1,10", "21", "111"]
    assert plain(Word("00") + Word("111"), grading="variance") == "w_{111} + w_{00}"


@pytest.mark.parametrize(
    ("item", "latex"),
    [
        (log("12"), r"\tfrac{1}{2}\left(w_{12} - w_{21}\right)"),
        (-log("12") + Word("2") + 3, r"3 + w_{2} - \tfrac{1}{2}\left(w_{12} - w_{21}\right)"),
        (Word("1") / 2 + Word("2") / 3, r"\tfrac{1}{2}\,w_{1} + \tfrac{1}{3}\,w_{2}"),
        (t * Word("1") + Word("1"), r"\left(1 + t\right) w_{1}"),
        (Word("1") - Word("1"), "0"),
        (t**4 / 3 + 5 * t**3 + O(t**5), r"5\,t^{3} + \tfrac{1}{3}\,t^{4} + O\left(t^{5}\right)"),
        (2 * 3**x, r"2 \cdot 3^{x}"),
        (Mul(2, Float(-0.5), x, evaluate=False), r"-2 \cdot 0.5\,x"),
        (Rational(1, 2) ** x, r"\left(\tfrac{1}{2}\right)^{x}"),
        (x - sympy.UnevaluatedExpr(x + y), r"x - \left(x + y\right)"),
        (1 - sympy.Mod(x, 2), r"1 - \left(x \bmod 2\right)"),
        ((Word("1") + 1) ** 2, r"\left(1 + w_{1}\right)^{\mathrm{sh}\, 2}"),
        ((-1) ** x, r"\left(-1\right)^{x}"),
        (deconcatenate("1"), r"\mathbf{1} \otimes w_{1} + w_{1} \otimes \mathbf{1}"),
        (augmentation**3, r"J^{\star 3}"),
        (sinhlog(identity), r"\operatorname{sinhlog}^{\star}\left(\mathrm{id}\right)"),
        (
            (identity - expectation) @ EndomorphismSymbol("R"),
            r"\left(\mathrm{id} - E\right) \circ R",
        ),
        (Eq(Stratonovich("1") ** 2, t), r"J_{1}^{2} = t"),
        ([Word("1"), Rational(1, 2)], r"\left[w_{1},\ \tfrac{1}{2}\right]"),
    ],
)
def test_spelling(item, latex):
    assert plain(item) == latex


def test_noncommutative_symbols_keep_their_order():
    a, b = symbols("a b", commutative=False)
    assert plain(b * a) == "b a"
    assert plain(b * a**-1) == "b a^{-1}"


def test_options_rename_the_symbols():
    assert plain(2 * Word("12"), word_style="J") == r"2\,J_{12}"
    assert plain(2 * Word("12") + 1, word_style="bare") == r"\mathbf{1} + 2 \cdot 12"
    assert plain(2 * Word("1,10"), word_style="bare") == r"2 \cdot (1,10)"
    assert plain(ShuffleProduct("1", "2"), shuffle=r"\sh") == r"w_{1} \sh w_{2}"
    assert plain((Word("1") + 1) ** 2, shuffle=r"\sh") == r"\left(1 + w_{1}\right)^{\sh 2}"
    assert plain(t * Ito("1"), symbol_names={t: "h"}, ito_symbol="K") == r"h\,K_{1}"
    assert plain(Gram("1", "2"), gram_symbol="G") == "G_{1,2}"
    assert plain(bch(Word(1), depth=1), field_symbol="A") == "A_{1}"
    assert plain(log("12"), common_factor=False) == r"\tfrac{1}{2}\,w_{12} - \tfrac{1}{2}\,w_{21}"


def test_names_of_symbols_are_text():
    assert plain(Symbol("alpha_1") * Symbol(r"\varepsilon")) == r"\varepsilon\,\alpha_{1}"
    for item in (Symbol(r"\input{a}%"), Function(r"\input{a}%")(x), Word(Symbol(r"\input{a}%"))):
        assert r"\input" not in plain(item) and r"\%" in plain(item)


def test_sympy_never_orders_a_long_sum(monkeypatch):
    """Its order is quadratic, so one call would ruin the cost per term."""
    total, original = log("123456"), sympy.Expr.as_terms

    def short_only(self):
        assert len(self.args) < 50
        return original(self)

    monkeypatch.setattr(sympy.Expr, "as_terms", short_only)
    held = ShuffleProduct(total, "7")
    for item in (total, x * total, total**2, held, Eq(total, x, evaluate=False), [total]):
        assert to_latex(item).count("w_{") >= 720


def test_global_print_settings_change_nothing(monkeypatch):
    before = to_latex(log("12") * x)
    monkeypatch.setattr(sympy.printing.printer.Printer, "_global_settings", {"mode": "equation"})
    assert to_latex(log("12") * x) == before


def test_environments():
    long = log("12345")
    assert to_latex(x, lhs=y, punctuation=".") == "\\begin{equation*}\ny = x.\n\\end{equation*}"
    assert to_latex(x, label="eq:x").startswith(r"\begin{equation}\label{eq:x}")
    assert to_latex(x, environment="inline") == "$x$"
    assert r"\begin{split}" in to_latex(long, environment="equation")
    numbered = to_latex(long, label="a")
    assert numbered.count(r"\notag") == numbered.count(r"\\") > 10
    assert r"\allowdisplaybreaks" in numbered
    assert to_latex(long, width="20cm").count(r"\\") < to_latex(long, width="10cm").count(r"\\")


def test_what_cannot_be_broken_is_reported():
    with pytest.warns(UserWarning, match="too wide"):
        to_latex(Word("12" * 60))


@pytest.mark.parametrize(
    ("item", "options", "advice"),
    [
        (object(), {}, "no LaTeX for"),
        ([x, object()], {}, "no LaTeX for"),
        (x, {"style": "J"}, "word_style"),
        (x, {"word_style": "paper"}, "bare"),
        (x, {"width": 80}, "points"),
        (x, {"width": "wide"}, "12cm"),
        (x, {"width": float("nan")}, "points"),
        (x, {"font_size": 9}, "10, 11 or 12"),
        (x, {"environment": "eqnarray"}, "align"),
        (x, {"label": "a}b"}, "letters"),
        (x, {"label": "a", "environment": "align*"}, "no number"),
        (x, {"lhs": "50%"}, "bare %"),
        (x, {"lhs": r"\hat{x"}, "braces"),
        (x, {"lhs": "\tau"}, "raw string"),
        (x, {"lhs": ["a", "b"]}, "as many"),
        (x, {"shuffle": None}, "string of LaTeX"),
        (x, {"symbol_names": {"t": "h"}}, "Symbols"),
        (x, {"punctuation": "%"}, "punctuation"),
        (x, {"space": WordSpace([1], 1)}, "Matrix"),
    ],
)
def test_bad_input_names_the_fix(item, options, advice):
    with pytest.raises(ShuffleAlgError, match=advice):
        to_latex(item, **options)

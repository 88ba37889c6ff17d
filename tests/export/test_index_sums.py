"""Results for a symbolic number of noises keep their signs Σ."""

from export.typesetting import compile_document, faults
from sympy import Sum, Symbol, oo

from shufflealg import (
    Alphabet,
    EndomorphismSymbol,
    InnerProduct,
    Integrator,
    WordSpace,
    expansion,
    identity,
    log_star,
    norm_squared,
    sinhlog,
    to_latex,
    write_latex,
)

d = Symbol("d", integer=True, positive=True)
AREA = norm_squared(log_star(identity), WordSpace(Alphabet(d, drift=False), 2))


def plain(item):
    return to_latex(item, environment="plain", word_style="J")


def test_the_sinhlog_series_of_order_two():
    series = expansion(sinhlog(identity), WordSpace(Alphabet(d), [1, 2]))
    assert plain(series) == (
        r"\sum_{i=0}^{d} J_{i}\,V_{i}"
        r" + \sum_{i,j=0}^{d} \tfrac{1}{2}\left(J_{i j} - J_{j i}\right) V_{i j}"
    )
    assert series._repr_latex_().count(r"\sum") == 2


def test_sums_with_the_same_limits_share_a_sign():
    assert plain(AREA) == (
        r"\tfrac{1}{4}\,t^{2}\,\sum_{i,j=1}^{d} "
        r"\left(\mathsf{V}_{i j,i j} - \mathsf{V}_{i j,j i}\right)"
    )


def test_an_index_never_looks_like_the_readers_symbol():
    assert r"\sum_{k,l=1}" in plain(Symbol("i") * AREA)
    k, x = Symbol("k"), Symbol("x")
    series = Sum(x**k, (k, 0, oo))
    assert plain(k * series) == r"k\left(\sum_{k=0}^{\infty} x^{k}\right)"


def test_wide_cases_are_broken_one_by_one(tmp_path):
    error = Integrator.lie(2).leading_error(Alphabet(d))
    latex = to_latex(error)
    assert "cases" not in latex and "d = 1" in latex and "otherwise" in latex
    write_latex(tmp_path / "cases.tex", error)
    assert faults(compile_document(tmp_path / "cases.tex")) == []


def test_inner_products_follow_the_powers_of_their_parameter():
    e, X = Symbol("e"), EndomorphismSymbol("X")
    latex = to_latex(InnerProduct(identity + e * X, identity + e * X).expand())
    assert latex.index(r"\lVert \mathrm{id}") < latex.index(r"2\,e") < latex.index("e^{2}")

"""Exports compile with amsmath and amssymb alone, and no line runs into the margin."""

import string

import pytest
from export.typesetting import compile_document, faults, manuscript
from sympy import Add, Eq, Function, Matrix, Mul, O, Symbol, exp, expand, sin, sqrt, symbols

from shufflealg import (
    Alphabet,
    EndomorphismSymbol,
    InnerProduct,
    Integrator,
    ShuffleAlgError,
    ShuffleProduct,
    Stratonovich,
    Word,
    WordSpace,
    antipode,
    bch,
    chen_strichartz,
    deconcatenate,
    gram,
    identity,
    log_star,
    norm_squared,
    reversal,
    series_in_J,
    t,
    to_ito,
    to_latex,
    to_lyndon,
    verify,
    write_latex,
)

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

x, y = symbols("x y")
eps, n = Symbol("epsilon", positive=True), Symbol("n", integer=True, positive=True)
log = log_star(identity)


@pytest.fixture(scope="module")
def results():
    long = Add(*(k * x**k for k in range(1, 30)))
    step = expand((x + sin(y) * Stratonovich("1") + t * x * y * Stratonovich("12")) ** 4)
    return [
        log("12345"),
        log("abcd"),
        deconcatenate(Word("1") * Word("2345")),
        ShuffleProduct(log("1234"), log("123")),
        to_ito(chen_strichartz([1, 2], 4)),
        to_lyndon(chen_strichartz(Alphabet(1), 5)),
        bch(Word(1), Word(2), depth=7),
        series_in_J(log, 20),
        series_in_J(identity**eps, 6),
        Integrator.sinhlog(n, eps).remainder,
        Integrator.sinhlog(2, eps).excess([0, 1, 2]),
        norm_squared(identity, WordSpace([0, 1], range(4))),
        gram(identity, identity, WordSpace([0, 1], range(5))),
        Matrix([step, y * step]),
        expand((1 + x * t + y * t**2) ** 6) + O(t**9),
        long / (1 + long) * sqrt(long) * exp(long) * sin(long),
        Mul(*(x + k * y for k in range(1, 20))),
        WordSpace([0, 1, 2], 4).words,
        Integrator.lie(2).spectrum([1, 2]),
        Integrator.sinhlog(n, eps).efficiency(Alphabet(Symbol("d"))),
        Integrator.lie(3).efficiency([0, 1, 2]),
        Integrator.sinhlog(3).efficiency([0, 1]).certificate,
        verify(Eq(antipode, reversal), WordSpace([1], 1)).certificate,
        verify(Eq(InnerProduct(identity, antipode), 0), WordSpace([1], 1)),
    ]


def test_the_lie_series_and_a_720_term_sum_fit_the_page(tmp_path):
    series = chen_strichartz(Alphabet(2), 5)
    assert len(series) == 80
    write_latex(tmp_path / "long.tex", series, log("123456"), title="Long results")
    assert faults(compile_document(tmp_path / "long.tex")) == []
    assert (tmp_path / "long.tex").read_text().count(r"\usepackage") == 1


@pytest.mark.parametrize(
    "style",
    [{"width": "8.6cm", "word_style": "J"}, {"font_size": 12, "word_style": "bare"}],
    ids=str,
)
def test_every_kind_of_result_fits_the_page(tmp_path, results, style):
    write_latex(tmp_path / "all.tex", *results, shuffle=r"\sh", **style)
    assert faults(compile_document(tmp_path / "all.tex")) == []


def test_pasted_displays_fit_an_authors_own_page(tmp_path):
    space, series = WordSpace([0, 1, 2], 3), chen_strichartz([1, 2], 4)
    parts = [
        to_latex(item, lhs=lhs, environment=environment, punctuation=".")
        for item in (log("1234"), series)
        for lhs in (None, r"\log\varphi_t", log("123"))
        for environment in ("equation", "align", "multline", "multline*")
    ]
    parts.append(to_latex(gram(identity, identity, space), space=space, lhs="G", label="gram"))
    parts.append(rf"\[{to_latex(series, environment='aligned')}\]")
    write_latex(tmp_path / "part.tex", series, title="A part", fragment=True)
    path = manuscript(tmp_path, "\nSo\n".join(parts) + "\n\\input{part}")
    assert faults(compile_document(path)) == []
    assert r"\newlabel{gram}" in path.with_suffix(".aux").read_text()


def test_an_unbroken_sum_would_be_caught(tmp_path):
    path = manuscript(tmp_path, rf"\[{to_latex(log('12345'), environment='plain')}\]")
    assert faults(compile_document(path))


def test_users_text_stays_text(tmp_path):
    signs = [*string.punctuation, "é", "ą", "中", "α", "Ω", "\n", "\x01", "^^5c", "😀"]
    names = [f"{sign}a{sign}{sign}" for sign in signs] + [r"}\typeout{RAN}{", r"$\typeout{RAN}$"]
    items = []
    for name in names:
        X, symbol = EndomorphismSymbol(name), Symbol(name)
        verdict = verify(Eq(reversal @ reversal @ X, X), WordSpace([1], n))
        items.append({name: [name, X**2, symbol**2 * Word(symbol), Function(name)(x), verdict]})
    write_latex(tmp_path / "names.tex", *items, title="".join(names[-2:]) + " 100% & #1_a")
    log = compile_document(tmp_path / "names.tex")
    assert "\nRAN" not in log and faults(log) == []


def test_a_list_of_exports_goes_in_unchanged(tmp_path):
    write_latex(tmp_path / "list.tex", [to_latex(x, label="a"), y], fragment=True)
    assert (tmp_path / "list.tex").read_text() == f"{to_latex(x, label='a')}\n{to_latex(y)}\n"


def test_a_failure_leaves_the_old_file(tmp_path):
    path = tmp_path / "kept.tex"
    path.write_text("old")
    for items, options in [
        ((x, object()), {}),
        ((), {}),
        ((x,), {"title": 3}),
        ((x,), {"label": "a"}),
    ]:
        with pytest.raises(ShuffleAlgError):
            write_latex(path, *items, **options)
    with pytest.raises(ShuffleAlgError, match="folder"):
        write_latex(tmp_path / "missing" / "a.tex", x)
    with pytest.raises(ShuffleAlgError, match="file name"):
        write_latex(x, path)
    assert [file.name for file in tmp_path.iterdir()] == ["kept.tex"]
    assert path.read_text() == "old"

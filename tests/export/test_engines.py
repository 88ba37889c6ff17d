"""Long results, set by MathJax 2.7, 3 and 4 and by KaTeX. ``.ci/run`` installs them."""

import pytest
from export.typesetting import compile_document, engine_errors, faults, formulas_in, manuscript
from sympy import Add, Eq, Function, Lambda, Matrix, Rational, Symbol, exp, latex, symbols

import shufflealg as sa
from shufflealg import Alphabet, Integrator, Word, WordSpace, catalog, identity
from shufflealg.export.notebook import for_notebook
from shufflealg.printing.front_ends import Shown

n, d = symbols("n d", integer=True, positive=True)
x, y, eps = Symbol("x"), Symbol("y"), Symbol("epsilon", positive=True)


@pytest.fixture(scope="module")
def results():
    a, b = Function("a")(x, y), Function("b")(y)
    two_noises = sa.SDE([x, y], [y, -x], [[x * y, 1], [x, y**2]], "stratonovich")
    proof = Integrator.sinhlog(n, eps).efficiency(Alphabet(d))
    checked, refuted = (m(3).efficiency([0, 1, 2]) for m in (Integrator.sinhlog, Integrator.lie))
    heun, correlated = catalog.heun(), Alphabet(2, covariance=Matrix([[1, x], [x, 1]]))
    on_trees = heun.efficiency(Alphabet(1), over=catalog.milstein())
    splitting = sa.Scheme.splitting({"0": x * sa.t}, {"1": sa.Ito("1")}, {"0": y * sa.t})
    return [
        Integrator.sinhlog(n).efficiency(Alphabet(d)),
        proof, proof.steps, proof.steps[1], checked, checked.certificate, refuted,
        refuted.certificate, Integrator.sinhlog(2, Symbol("a", real=True)).efficiency([1, 2]),
        sa.Verdict(None, "100% of $x & {y}", Eq(sa.EndomorphismSymbol("_#~^"), identity)),
        two_noises, two_noises.step(Integrator.sinhlog(3)),
        sa.SDE([x, y], [a, b], [[b], [a]], "ito").step(Integrator.taylor(3, "variance")),
        sa.chen_strichartz(Alphabet(2), 5), sa.series_in_J(sa.log_star(identity), 40),
        sa.gram(identity, identity, WordSpace([0, 1, 2], 4)),
        Word("12"), sa.Ito("10"), sa.Gram("1", "2"), sa.TensorPair("1", ""), sa.reversal,
        sa.ShuffleProduct("1", "2"), sa.InnerProduct(sa.reversal, sa.reversal),
        Alphabet(d), WordSpace([1, 2], 3), Integrator.lie(2),
        catalog.sriw1(), catalog.ninomiya_victoir(2), catalog.cubature(3), heun, on_trees,
        on_trees.certificate, heun.strong_order(Alphabet(1), explain=True), correlated,
        Integrator.sinhlog(1).efficiency(correlated), sa.signature([[0, 0], [1, 0], [1, x]], 4),
        Alphabet(1, cumulants=Lambda(x, y * (exp(x) - 1)), calculus="ito"),
        Integrator.sinhlog(2).efficiency(Alphabet(1), error="global"),
        sa.chen_strichartz(Alphabet(d), 3), catalog.shark(),
        catalog.milstein().leading_error(Alphabet(d)), heun.leading_error(Alphabet(1)),
        sa.Tree("1", sa.Tree("t"), sa.Tree("2")), two_noises.step(catalog.heun(2)),
        splitting.order_conditions(Alphabet(1), weak=2, explain=True),
        sa.Scheme.from_formula({x: x - sa.t * Function("V")(x).diff(x)}, name="A & 50% <b>"),
    ]  # fmt: skip


@pytest.mark.slow
def test_every_engine_sets_every_result(results):
    long = sa.log_star(identity)("123456")
    wide = Add(*(Rational(k**40, k**41 + 1) * x**k * Word([k] * 30) for k in range(2, 60)))
    plain_sympy = [
        long, wide, [results[0]] * 12, (Word("1") + 1) ** 2, Word("12" * 4000),
        Integrator.lie(1).leading_error(Alphabet(d)),
        10**5000 * Word("1"), Matrix(12, 12, lambda i, j: wide + i),
        {w: sa.to_ito(w) for w in sa.lyndon_words([1, 2], 8)},
        Word("1") * Add(*symbols([r"\hat{\sigma}", "x^*", "b'", "50%", "ą", r"\input{a}"])),
    ]  # fmt: skip
    shown = [item._repr_latex_() for item in results]
    shown += map(for_notebook, plain_sympy)
    formulas = [formula for text in shown for formula in formulas_in(text)]
    formulas += [latex(item) for item in results if not isinstance(item, Matrix | sa.Expansion)]
    assert max(map(len, formulas)) < 5000 and any("$$" in text for text in shown)
    distinct = {formula.removeprefix(r"\displaystyle ") for formula in formulas}
    assert engine_errors(sorted(distinct)) == {}


def test_the_engines_would_refuse_an_unbudgeted_formula():
    assert {"MathJax 2.7", "MathJax 3"} <= set(engine_errors([r"\mathrm{a}\ " + "+ x " * 1400]))


def test_sympys_latex_and_the_repr_are_valid_latex(results, tmp_path):
    assert all(isinstance(item, Shown) for item in results)
    small = [item for item in results if not isinstance(item, Matrix | sa.Expansion)]
    sources = [f"${latex(item)}$" for item in small] + [item._repr_latex_() for item in results]
    assert not any(r"\mathtt" in source for source in sources)
    compile_document(manuscript(tmp_path, "\n\n".join(sources)))


def test_every_result_fits_the_page(results, tmp_path):
    sa.write_latex(tmp_path / "all.tex", *results)
    assert faults(compile_document(tmp_path / "all.tex")) == []


def test_every_public_class_displays_itself():
    classes = [getattr(sa, name) for name in sa.__all__ if isinstance(getattr(sa, name), type)]
    assert [x for x in classes if not issubclass(x, Shown | Exception)] == []

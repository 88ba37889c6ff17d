import re

import pytest
from export.latex_reader import read
from export.typesetting import compile_document, faults, manuscript
from sympy import Eq, Le, Symbol, expand, latex

from shufflealg import (
    Alphabet,
    EndomorphismSymbol,
    Gram,
    InnerProduct,
    Integrator,
    ShuffleAlgError,
    Verdict,
    WordSpace,
    antipode,
    apply_star,
    identity,
    reversal,
    t,
    to_latex,
    verify,
    write_latex,
)
from shufflealg.printing.texts import Text

n = Symbol("n", integer=True, positive=True)
eps = Symbol("epsilon", positive=True)


def displays(source):
    return re.findall(
        r"(?s)\\begin\{(?:align|equation)\*?\}.*?\\end\{(?:align|equation)\*?\}", source
    )


def at_any_vector(value):
    """The value for V = v vᵀ, in the names that the reader gives to the entries of v."""
    entry = lambda word: Symbol("v" + "".join(map(str, word)))  # noqa: E731
    return value.xreplace({g: entry(g.pair[0]) * entry(g.pair[1]) for g in value.atoms(Gram)})


def test_the_printed_squares_add_up_to_the_excess():
    method = Integrator.sinhlog(2, eps)
    squares = read(displays(to_latex(method.efficiency([0, 1]).certificate))[-1])
    excess = at_any_vector(method.excess([0, 1]))
    assert expand(squares.subs(Symbol("epsilon"), 3) - excess.subs(eps, 3)) == 0


def test_the_squares_include_the_empty_word_and_a_constant():
    space, norm = WordSpace([0, 1], range(3)), InnerProduct(identity, identity)
    verdict = verify(Le(-2, norm, evaluate=False), space)
    squares = read(displays(to_latex(verdict.certificate))[-1])
    assert expand(squares - at_any_vector(norm.on(space))) == 2


def field(source, label):
    """The formulas after a label."""
    line = re.search(rf"\\emph\{{{label}:\}}(.*)", source)[1]
    return [read(formula) for formula in re.findall(r"\$(.*?)\$", line)]


def test_a_false_inequality_shows_its_witness_and_sides():
    verdict = Integrator.lie(2).efficiency([1, 2])
    source = to_latex(verdict)
    assert field(source, "Witness") == [verdict.witness]
    assert field(source, "Sides") == list(verdict.sides)
    assert field(to_latex(verdict.certificate), "Witness") == [verdict.witness]


def test_a_false_identity_shows_its_word_and_residual():
    verdict = verify(Eq(antipode, reversal), WordSpace([1, 2], range(3)))
    source = to_latex(verdict)
    assert field(source, "Witness") + field(source, "Residual") == [
        verdict.witness,
        verdict.residual,
    ]


@pytest.mark.parametrize(
    ("holds", "word"), [(True, "holds"), (False, "fails"), (None, "undecided")]
)
def test_the_outcome_comes_first_and_alone_in_every_medium(holds, word):
    verdict = Verdict(holds, "in this scope", Eq(antipode, reversal))
    for shown in (str(verdict), to_latex(verdict), latex(verdict), verdict._repr_latex_()):
        assert re.findall("holds|fails|undecided", shown.lower()) == [word]
        assert shown.lower().index(word) < shown.index("this scope")


def test_assumptions_stand_wherever_the_claim_does():
    checked = Integrator.sinhlog(2, eps).efficiency([1, 2])
    for claim in (checked, checked.certificate, Integrator.sinhlog(n, eps).efficiency([1, 2])):
        assert "ε > 0" in str(claim)
        for shown in (to_latex(claim), latex(claim), claim._repr_latex_()):
            assert r"\epsilon > 0" in shown


def test_a_derivation_is_a_lemma_and_one_chain_with_a_reason_on_each_line():
    verdict = Integrator.sinhlog(n, eps).efficiency(Alphabet(Symbol("d")))
    source = to_latex(verdict, label="main")
    lemma, proof = source.split(r"\emph{Proof.}")
    (statement,) = displays(lemma)
    assert r"\mapsto" not in source and "f^{-1}" in statement and r"\label{main}" in statement
    x, epsilon = Symbol("x"), Symbol("epsilon")
    assert expand(read(re.search(r"\$(f\(x\) = .*?)\$", lemma)[1]) - (x - epsilon / x) / 2) == 0
    _, lines = verdict.steps._passages[-1]
    rows = re.findall(r"(?m)^[^&\n]*&(?:\\quad )?(=|\\geq) ", proof)
    assert rows == [line.relation.replace("≥", r"\geq") for line in lines]
    assert proof.count(r"\tag*{\small$\text{by ") == len(lines) and r"\geq 0." in proof
    assert r"\emph{Proof.}" in to_latex(verdict.steps)


def test_the_main_theorem_takes_under_half_a_page(tmp_path):
    d = Symbol("d", integer=True, positive=True)
    source = to_latex(Integrator.sinhlog(n).efficiency(Alphabet(d)))
    body = rf"\setbox0\vbox{{{source}}}\typeout{{SIZES \the\ht0 \the\textheight}}\box0"
    log = compile_document(manuscript(tmp_path, body, "a4paper"))
    height, page = map(float, re.search(r"SIZES ([\d.]+)pt([\d.]+)pt", log).groups())
    assert height < page / 2 and faults(log) == []


def test_the_authors_own_environments(tmp_path):
    verdict = Integrator.sinhlog(n).efficiency([1, 2])
    source = to_latex(verdict, theorem="proposition")
    assert re.findall(r"\\begin\{(pro\w+)\}", source) == ["proposition", "proof"]
    assert "Lemma" not in source and "Holds" not in source and r"\square" not in source
    write_latex(tmp_path / "own.tex", verdict, theorem="proposition")
    assert faults(compile_document(tmp_path / "own.tex")) == []
    with pytest.raises(ShuffleAlgError, match='theorem="lemma"'):
        to_latex(verdict, theorem="a}b")


def test_sentences_follow_the_names_of_symbols():
    source = to_latex(Integrator.lie(2).efficiency([1, 2]), symbol_names={t: "h"}, gram_symbol="G")
    assert re.search(r"\$ ?h *= 1\$", source) and re.search(r"\$G *= v", source)
    assert not re.search(r"\$ ?t *=|mathsf\{V", source)


def test_a_function_does_not_take_the_name_of_a_map():
    statement = Eq(apply_star(lambda x: x**3, identity), EndomorphismSymbol("f"))
    assert r"f_{1}^{\star}" in to_latex(Verdict(None, "open", statement))


@pytest.mark.parametrize(
    ("text", "source"),
    [
        (Text("on $n$ words, S = 1"), "on $n$ words, S = 1"),
        (Text("so $S = (-1)^n |S|$."), r"so $S = (-1)^{n} \lvert S\rvert$."),
        (
            Text("$log⋆(id) = J − J^⋆2/2$"),
            r"$\mathrm{log}^{\star}(\mathrm{id}) = J - J^{\star 2}/2$",
        ),
        (Text("$J^⋆(n+1) V_{ij}$"), r"$J^{\star (n+1)}\,V_{ij}$"),
        (Text("$x^%s$ for %s", n + 1, eps), r"$x^{n + 1}$ for $\epsilon$"),
        (Text("$‖|S|‖²$"), r"$\lVert \mkern3mu \lvert S\rvert \mkern3mu \rVert ^{2}$"),
        (Text("every map %s", r"$\bye%"), r"every map $\$ \backslash{}$bye\%"),
    ],
)
def test_only_what_is_marked_is_a_formula(text, source):
    assert to_latex(text).splitlines()[1] == r"\noindent " + source


def test_a_verdict_is_not_a_formula():
    verdict = Verdict(True, "checked", Eq(antipode, reversal))
    for options in ({"environment": "inline"}, {"lhs": "x"}, {"punctuation": "."}):
        with pytest.raises(ShuffleAlgError):
            to_latex(verdict, **options)

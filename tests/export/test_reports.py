import re

import pytest
from export.latex_reader import read
from sympy import Eq, Le, Symbol, expand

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
    to_latex,
    verify,
)
from shufflealg.export.manuscript import running_text
from shufflealg.export.prose import sentence

n = Symbol("n", integer=True, positive=True)
eps = Symbol("epsilon", positive=True)


def displays(latex):
    return re.findall(
        r"(?s)\\begin\{(?:align|equation)\*?\}.*?\\end\{(?:align|equation)\*?\}", latex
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


def test_a_false_inequality_shows_its_witness_and_sides():
    verdict = Integrator.lie(2).efficiency([1, 2])
    latex = to_latex(verdict)
    assert "is false" in latex and "holds" not in latex
    rows = [read(row.strip().rstrip(",")) for row in displays(latex)[-1].split(r"\\")]
    assert rows == [verdict.witness, *verdict.sides]
    assert read(displays(to_latex(verdict.certificate))[-1]) == verdict.witness


def test_a_false_identity_shows_its_word_and_residual():
    verdict = verify(Eq(antipode, reversal), WordSpace([1, 2], range(3)))
    latex = to_latex(verdict)
    assert "fails" in latex and "On the word $w_{1}$" in latex
    assert read(displays(latex)[-1]) == verdict.residual


def test_an_undecided_verdict_claims_nothing():
    latex = to_latex(Verdict(None, "no rule applies", Eq(antipode, reversal)))
    assert "is undecided" in latex and "holds" not in latex and "fails" not in latex


def test_a_derivation_shows_every_step_and_names_its_function_once():
    verdict = Integrator.sinhlog(n, eps).efficiency(Alphabet(Symbol("d")))
    latex = to_latex(verdict, label="main")
    definition, statement, *steps = displays(latex)
    assert len(steps) == len(verdict.steps) > 3
    assert r"\mapsto" not in latex and r"f^{-1}" in statement and r"\label{main}" in statement
    x, epsilon = Symbol("x"), Symbol("epsilon")
    assert expand(read(definition)) == expand((x - epsilon / x) / 2)
    assert len(displays(to_latex(verdict.steps))) == len(steps) + 1


def test_a_function_does_not_take_the_name_of_a_map():
    statement = Eq(apply_star(lambda x: x**3, identity), EndomorphismSymbol("f"))
    assert r"f_{1}^{\star}" in to_latex(Verdict(None, "open", statement))


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("on 1,024 words over {0, ..., d}, a set", r"on 1,024 words over $\{0, \dots, d\}$, a set"),
        ("on length n, S = (-1)^n |S|.", r"on length $n$, $S = (-1)^{n} \lvert S\rvert$."),
        ("log⋆(id) = J − J^⋆2/2", r"$\mathrm{log}^{\star}(\mathrm{id}) = J - J^{\star 2}/2$"),
        (r"every map \bye%", r"every map $\backslash{}$bye\%"),
    ],
)
def test_formulas_in_sentences(text, latex):
    assert running_text(sentence(text)) == latex


def test_a_verdict_is_not_a_formula():
    verdict = Verdict(True, "checked", Eq(antipode, reversal))
    for options in ({"environment": "inline"}, {"lhs": "x"}, {"punctuation": "."}):
        with pytest.raises(ShuffleAlgError):
            to_latex(verdict, **options)

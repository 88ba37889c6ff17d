"""Trees, and the table of order conditions."""

import pickle
from copy import deepcopy
from xml.etree import ElementTree

import pytest
from export.typesetting import compile_document, faults
from sympy import Rational, Symbol, latex, pretty, solve, srepr, symbols

from shufflealg import (
    Alphabet,
    Gram,
    Scheme,
    ShuffleAlgError,
    Stratonovich,
    Tree,
    Word,
    catalog,
    t,
    write_latex,
)

f, g, W = Tree("0"), Tree("1"), Stratonovich("1")


@pytest.mark.parametrize(
    ("tree", "text", "source"),
    [
        (Tree("0", g, g), "f″(g, g)", "f''(g, g)"),
        (Tree(1, Tree(2, f)), "g₁′g₂′f", "g_{1}'g_{2}'f"),
        (
            Tree(12, g, g, g, g),
            "g[12,]⁽⁴⁾(g₁, g₁, g₁, g₁)",
            "g_{12,}^{(4)}(g_{1}, g_{1}, g_{1}, g_{1})",
        ),
        (Tree("1", g, Tree("t")), "∂ₜg′g", r"\partial_{t} g'g"),
        (Tree("0", g, calculus="Itô"), "f′g", "f'g"),
    ],
)
def test_a_tree_prints_as_its_differential_and_is_rebuilt(tree, text, source):
    assert (pretty(tree, use_unicode=True), latex(tree)) == (text, source)
    copies = pickle.loads(pickle.dumps(tree)), deepcopy(tree), tree.func(*tree.args)
    assert {*copies, eval(srepr(tree))} == {tree}


def test_trees_are_equal_just_if_their_functions_are():
    assert Tree("0", f, g) == Tree(0, g, f) != Tree(0, g, f, calculus="ito")
    assert Tree("1", g, calculus="ito") == Tree("1", g)
    error = catalog.heun(2).leading_error(Alphabet(2))
    assert error.coeff(Gram(Tree(1, Tree(2)), Tree(2, g))) == -(t**2) / 2
    euler = Scheme.runge_kutta({0: ([[0]], [t]), 1: ([[0]], [W])}, "ito")
    assert euler.strong_order(Alphabet(1), explain=True).indices == (Tree(1, g),)


def test_a_result_for_two_noises_numbers_every_field():
    fields = {0: ([[0]], [t]), 1: ([[0]], [W])}
    assert "g'g" in str(Scheme.runge_kutta(fields, "ito").leading_error(Alphabet(1)))
    fields[2] = [[0]], [Stratonovich("2")]
    error = Scheme.runge_kutta(fields, "ito").leading_error(Alphabet(2))
    assert "g'" not in str(error) + latex(error) and error.has(Gram(Tree(1, g), Tree(1, g)))


@pytest.mark.parametrize(
    ("make", "advice"),
    [
        (lambda: Tree("01"), "one numbered letter"),
        (lambda: Tree("t", g), "leaf"),
        (lambda: Tree("0", "1"), "children of a tree are trees"),
        (lambda: Gram(g, "1"), "two words or two trees"),
    ],
)
def test_bad_input_names_the_fix(make, advice):
    with pytest.raises(ShuffleAlgError, match=advice):
        make()


def test_the_picture_has_a_circle_for_each_node_and_a_line_for_each_edge():
    tree = Tree("0", Tree("1", g), Tree("2"))
    shapes = list(ElementTree.fromstring(tree._repr_svg_()))
    kinds = [shape.tag.partition("}")[2] for shape in shapes]
    assert (kinds.count("circle"), kinds.count("polyline")) == (4, 3)
    assert sorted(x.text for x in shapes if x.tag.endswith("text")) == ["1", "1", "2"]
    assert tree._repr_svg_() in tree._repr_html_()


def test_butchers_conditions_stand_beside_their_trees():
    a, b1, b2 = symbols("a b1 b2")
    scheme = Scheme.runge_kutta({0: ([[0, 0], [a * t, 0]], [b1 * t, b2 * t])}, "stratonovich")
    table = scheme.order_conditions(Alphabet(0), strong=2, explain=True)
    assert list(table) == [
        (2, ((f,),), b1 + b2 - 1),
        (4, ((Tree(0, f),),), a * b2 - Rational(1, 2)),
    ]
    assert str(table).splitlines()[-1].split() == ["4", "f′f", "a", "b₂", "=", "1/2"]


def test_the_table_has_the_solutions_of_the_plain_list_and_no_repeats():
    a, b = symbols("a b")
    scheme = Scheme.splitting({"0": a * t}, {"1": W}, {"0": b * t})
    table = scheme.order_conditions(Alphabet(1), weak=2, explain=True)
    assert solve(table.conditions) == solve(scheme.order_conditions(Alphabet(1), weak=2), dict=True)
    assert [row.grade for row in table] == sorted(row.grade for row in table)
    assert table.rows[0].sources[0] == (Word("0"),)
    ratios = [(x / y).cancel() for x in table.conditions for y in table.conditions if x is not y]
    assert ratios and not any(ratio.is_number for ratio in ratios)


def test_a_defect_is_shown_and_a_long_table_fits_the_page(tmp_path):
    mistyped = Scheme.runge_kutta({0: ([[0]], [Rational(99, 100) * t])}, "stratonovich")
    assert "fails by 1/100" in str(mistyped.order_conditions(Alphabet(0), strong=1, explain=True))
    assert "every condition" in str(
        catalog.heun().order_conditions(Alphabet(1), strong=1, explain=True)
    )
    A = [[Symbol(f"a{i}{j}") * t * int(j < i) for j in range(1, 6)] for i in range(1, 6)]
    generic = Scheme.runge_kutta({0: (A, [b * t for b in symbols("b1:6")])}, "stratonovich")
    table = generic.order_conditions(Alphabet(0), strong=5, explain=True)
    write_latex(tmp_path / "table.tex", table)
    assert len(table) == 17 and faults(compile_document(tmp_path / "table.tex")) == []

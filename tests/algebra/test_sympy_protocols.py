"""Every class must behave as SymPy expects, and print as Python, text and LaTeX."""

import copy
import pickle
import warnings

import pytest
import sympy
from sympy import (
    Basic,
    Eq,
    Lambda,
    Rational,
    Symbol,
    default_sort_key,
    latex,
    pretty,
    srepr,
    symbols,
)

import shufflealg
from shufflealg import (
    Alphabet,
    Endomorphism,
    EndomorphismSymbol,
    Gram,
    InnerProduct,
    Integrator,
    Ito,
    ShuffleProduct,
    Stratonovich,
    TensorPair,
    Word,
    WordSpace,
    antipode,
    apply_star,
    augmentation,
    bch,
    coshlog,
    dynkin,
    exp_star,
    expansion,
    expectation,
    identity,
    log_star,
    parity,
    projection,
    reversal,
    sinhlog,
    t,
    truncation,
    unit,
)

i, epsilon, n, d = symbols("i epsilon n d")
x, X, J = Symbol("x"), EndomorphismSymbol("X"), augmentation
OBJECTS = [
    Word("012"),
    Word([12]),
    Word(1, 10),
    Word(i, 0),
    Word("alpha,1"),
    Word("1") / 2 - t * Word("12") + 3,
    TensorPair("", [i, 11]),
    ShuffleProduct("1", Word("2") + t),
    t * ShuffleProduct("1", "2") ** 2,
    Gram("1", ""),
    Gram([i], "12"),
    Stratonovich("10") ** 2 * Ito(i, 1),
    identity,
    unit,
    J,
    antipode,
    reversal,
    parity,
    expectation,
    dynkin,
    0 * J,
    projection(n),
    truncation(2, "variance"),
    (identity - antipode) / 2,
    1 - epsilon / (1 + epsilon) * J + J**2 / 3,
    -J,
    -(J + parity) / 2,
    (1 - t) * J,
    (J * parity) @ antipode,
    J * (parity @ antipode),
    (J + parity) * reversal,
    (J**2) ** 3,
    (identity**-1) ** 2,
    identity ** Rational(1, 2),
    identity ** (n + 1),
    log_star(identity),
    exp_star(J),
    sinhlog(identity),
    coshlog(antipode),
    apply_star(Lambda(x, x ** Rational(1, 3) + epsilon), identity),
    apply_star(Lambda(x, x), J),
    log_star(identity + epsilon * J).diff(epsilon),
    expectation.subs(t, 1),
    X,
    X * J,
    X("12"),
    reversal(X("1")),
    InnerProduct(X, J),
    InnerProduct(J, J, centered=True) ** 2,
    Integrator.lie(2).remainder,
    Integrator.projected(2, [1, 2]).flow,
    expansion(sinhlog(identity), WordSpace([1, 12], range(3))),
    bch(Word(1), Word(2), depth=3),
    Alphabet(2),
    Alphabet(d, drift=False),
    Alphabet([0, 3]),
    WordSpace([1, 2], range(3)),
    WordSpace(Alphabet(d), n + 1),
    WordSpace([0, 1], [1, 3], "variance"),
    Integrator.taylor(2, "variance"),
    Integrator.lie(n, mean_grades=2),
    Integrator.sinhlog(2, Rational(1, 2)),
    Integrator.sinhlog(2, 0),
    Integrator.perturbed_sinhlog(2, epsilon),
    Integrator.projected(2),
    Integrator.projected(2, [1, 2]),
    Integrator(sympy.sqrt, 2),
]
NAMES = {**vars(sympy), **{name: getattr(shufflealg, name) for name in shufflealg.__all__}}
NAMES |= {str(symbol): symbol for symbol in (i, epsilon, n, d)}


@pytest.mark.parametrize("item", OBJECTS, ids=str)
def test_round_trips(item):
    for other in (
        pickle.loads(pickle.dumps(item)),
        copy.deepcopy(item),
        eval(str(item), NAMES),
        eval(srepr(item), NAMES),
    ):
        assert other == item
        assert hash(other) == hash(item)


@pytest.mark.parametrize("item", [item for item in OBJECTS if isinstance(item, Basic)], ids=str)
def test_sympy_can_take_it_apart(item):
    for node in sympy.preorder_traversal(item):
        assert isinstance(node, Basic)
        assert not node.args or node.func(*node.args) == node
    assert item.subs(Symbol("unused"), 1) == item
    if isinstance(item, Endomorphism) and not item._has_symbolic_grade:
        for rewritten in (
            sympy.simplify(item),
            sympy.expand(item),
            sympy.factor(item),
            item.doit(),
        ):
            assert sympy.simplify(rewritten("112") - item("112")) == 0


@pytest.mark.parametrize("item", OBJECTS, ids=str)
def test_it_prints_in_every_form(item):
    assert pretty(item, use_unicode=False).isascii()
    assert "Word(" not in pretty(item, use_unicode=True)
    assert latex(item).isascii()
    assert latex(item).count("{") == latex(item).count("}")


def test_everything_sorts_together():
    items = [item for item in OBJECTS if isinstance(item, Basic)] + [
        t,
        sympy.sin(t),
        Rational(1, 2),
    ]
    assert sorted(items, key=default_sort_key) == sorted(
        items[7:] + items[:7], key=default_sort_key
    )


def test_spellings():
    assert latex(2 * Word("12") + Word(1, 10, 2)) == "2 w_{12} + w_{1,10,2}"
    assert latex(Word([12])) == "w_{12,}"
    assert pretty(ShuffleProduct("1", "20"), use_unicode=True) == "w₁ ⧢ w₂₀"
    assert latex(ShuffleProduct("1", "2")) == r"w_{1} \mathbin{{\sqcup}\mkern-3mu{\sqcup}} w_{2}"
    assert latex(J**3) == r"J^{\star 3}"
    assert str((J * parity) @ antipode) == "(augmentation*parity) @ antipode"
    assert str(Eq(antipode * identity, unit)) == "Eq(antipode*identity, unit)"


def test_another_step_length_for_a_sum_of_words_warns_at_the_users_line():
    x = Word("11") - t / 7
    for _ in range(2):  # the second would come from SymPy's cache
        with pytest.warns(UserWarning, match="t is replaced by step") as said:
            x.subs(t, Symbol("step"))
        assert [warning.filename for warning in said] == [__file__]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert x.subs(t, 7) == x.subs({t: 7}, simultaneous=True) == Word("11") - 1

"""Relations among the vector fields, against fields that have them."""

from functools import cache

import pytest
import reference
from sympy import Matrix, Symbol, diag, expand, symbols, zeros

from shufflealg import (
    Alphabet,
    Gram,
    Word,
    WordSpace,
    gram,
    identity,
    inner,
    lie_bracket,
    log_star,
    norm_squared,
    reversal,
    t,
)
from shufflealg.algebra.scalars.coefficients import to_sympy

x, y, z = STATE = symbols("x y z")
DRIFT = [y**2 * z + x, x**3 + z, x * y**2]
HEISENBERG = [lie_bracket("1", "2") - Word("0"), lie_bracket("0", "1"), lie_bracket("0", "2")]
# The relations, and the fields V_0, V_1, V_2 of an equation that has them.
EQUATIONS = [
    ("commuting", [DRIFT, [x**2, 0, 0], [0, y * z, z]]),
    ("additive", [DRIFT, [1, 2, 0], [0, 1, 3]]),
    ([lie_bracket("0", "1")], [[x**2, 0, 0], [0, y * z, z], DRIFT]),
    (HEISENBERG, [[0, 0, 1], [1, 0, 0], [0, 1, x]]),
]


def terms_of(fields, function):
    @cache
    def term(word):
        return term(word[1:]).jacobian(STATE) * Matrix(fields[word[0]]) if word else function

    return term


@pytest.mark.parametrize(("relations", "fields"), EQUATIONS)
def test_a_reduced_word_has_the_same_value(relations, fields):
    known = Alphabet(2, fields=relations)._relations
    tests = ((known.reduce, Matrix(STATE)), (known.reduce_operator, Matrix([x**2 * y**2 * z**2])))
    for reduce, function in tests:
        term = terms_of(fields, function)
        for word in reference.words((0, 1, 2), range(4)):
            reduced = sum((to_sympy(c) * term(w) for w, c in reduce(word).items()), 0 * function)
            assert expand(reduced - term(word)).is_zero_matrix


@pytest.mark.parametrize(("relations", "fields"), EQUATIONS)
def test_an_inner_product_has_the_same_value(relations, fields):
    term, point = terms_of(fields, Matrix(STATE)), {x: 1, y: 2, z: -1}

    def value(known):
        space = WordSpace(Alphabet(2, fields=known), [1, 2])
        product = inner(identity, reversal + t * log_star(identity), space, centered=True)
        entries = {g: term(g.pair[0]).dot(term(g.pair[1])).subs(point) for g in product.atoms(Gram)}
        return expand(product.xreplace(entries))

    assert value(relations) == value("free") != 0


def test_basis_words_are_as_few_as_theory_says():
    def basis(relations, grade):
        space = WordSpace(Alphabet(2, fields=relations), grade, "variance")
        return {w for word in space._letter_tuples for w in space.alphabet._relations.reduce(word)}

    for grade in range(7):
        assert basis([lie_bracket("1", "2")], grade) == basis("commuting", grade)
        # By Poincaré, Birkhoff and Witt: the monomials in three letters of grades 1, 1 and 2.
        assert len(basis(HEISENBERG, grade)) == (grade + 2) ** 2 // 4


def test_commuting_noises_need_no_area():
    space = WordSpace(Alphabet(2, drift=False, fields="commuting"), 2)
    assert norm_squared(log_star(identity), space) == 0
    assert gram(identity, identity, space, centered=True) == t**2 * diag(1, 2, 0, 1) / 2
    additive = WordSpace(Alphabet(2, drift=False, fields="additive"), 2)
    assert gram(identity, identity, additive) == zeros(4)


def test_a_matrix_cannot_hold_words_from_outside_its_space():
    space = WordSpace(Alphabet(2, fields=HEISENBERG), 2)
    assert norm_squared(identity, space).has(Gram("0", "0"))
    with pytest.raises(ValueError, match="lead out of"):
        gram(identity, identity, space)


def test_a_symbol_in_a_relation_must_not_decide_its_basis():
    q = Symbol("q")

    def error(relation):
        return norm_squared(identity, WordSpace(Alphabet([1, 2], fields=[relation]), 3))

    general = error(Word("21") - q * Word("12"))
    for value in (0, 1, -2):
        assert general.subs(q, value) == error(Word("21") - value * Word("12"))
    with pytest.raises(ValueError, match="depends on whether -?q is zero"):
        error(q * Word("21") - Word("12"))

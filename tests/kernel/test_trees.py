from math import factorial

import pytest
import reference_schemes as reference

from shufflealg.kernel.words import trees

FIELDS = {letter: reference.random_field(letter) for letter in range(3)}


def value(tree_sum, fields=FIELDS):
    parts = [(c, reference.elementary_differential(tree, fields)) for tree, c in tree_sum.items()]
    return reference.added(*parts)


def test_the_numbers_of_trees_are_those_of_the_oeis():
    assert [len(trees.trees_of_grade((1,), n)) for n in range(1, 9)] == [1, 1, 2, 4, 9, 20, 48, 115]
    assert [len(trees.trees_of_grade((1, 2), n)) for n in range(1, 6)] == [2, 4, 14, 52, 214]


@pytest.mark.parametrize("n", range(1, 8))
def test_symmetries_count_the_labelled_trees_as_cayley_did(n):
    labelled = (factorial(n) // trees.symmetry(tree) for tree in trees.trees_of_grade((1,), n))
    assert sum(labelled) == n ** (n - 1)


def test_leaves_have_no_children():
    g, f = (1, ()), (0, ())
    assert set(trees.trees_of_grade((0, 1), 4, leaves=(1,))) == {(0, (f,)), (0, (g, g))}


@pytest.mark.parametrize("word", [(1,), (0, 1), (1, 2, 0), (1, 1, 2, 1), (2, 0, 1, 1)])
def test_a_word_is_a_sum_of_elementary_differentials(word):
    assert value(trees.word_as_trees(word)) == reference.word_image(word, FIELDS)


@pytest.mark.parametrize("tree", trees.trees_of_grade((0, 1), 5), ids=str)
def test_a_sum_of_trees_can_stand_for_the_drift(tree):
    drift = {(0, ()): 1, (2, ((1, ()),)): 3}
    changed = {**FIELDS, 0: value(drift)}
    assert value(trees.with_drift(tree, drift)) == value({tree: 1}, changed)

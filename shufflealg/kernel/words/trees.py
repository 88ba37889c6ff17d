"""Rooted trees with a letter on each node, which index elementary differentials.

The tree (a, (u, v)) stands for g_a''(F(u), F(v)), where g_a is the vector field of the letter a.
Children are sorted, so equal trees are equal tuples. Letters are ints.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from math import factorial, prod
from typing import TypeAlias, TypeVar

from ...runtime.caches import bounded_cache
from ...runtime.size_limits import require
from .letters import Letters, weight
from .vectors import Vector, add_into

Tree: TypeAlias = "tuple[int, tuple[Tree, ...]]"
TreeSum: TypeAlias = "dict[Tree, int]"

Item = TypeVar("Item")

#: The letter of the constant field that moves time alone. As a child it differentiates in time.
CLOCK = -1


@bounded_cache(2**16)
def node_letters(tree: Tree) -> Letters:
    return (tree[0], *(letter for child in tree[1] for letter in node_letters(child)))


def grade(tree: Tree) -> int:
    """The variance grade: a noise counts 1 and time counts 2."""
    letters = node_letters(tree)
    return weight(letters) + letters.count(CLOCK)


def symmetry(tree: Tree) -> int:
    """The number of ways to map the tree onto itself."""
    return prod(factorial(n) * symmetry(child) ** n for child, n in Counter(tree[1]).items())


def multisets(
    of_grade: Callable[[int], Sequence[Item]], total: int, least: tuple[int, int] = (1, 0)
) -> Iterator[tuple[Item, ...]]:
    """Each multiset of items whose grades sum to ``total``, lowest grade first.

    ``least`` is the grade and the place of the first item that may be used.
    """
    if total == 0:
        yield ()
    for first in range(least[0], total + 1):
        if first < total < 2 * first:
            continue
        items = of_grade(first)
        for place in range(least[1] if first == least[0] else 0, len(items)):
            for rest in multisets(of_grade, total - first, (first, place)):
                yield (items[place], *rest)


@bounded_cache(256)
def trees_of_grade(letters: Letters, total: int, leaves: Letters = ()) -> list[Tree]:
    """All trees of one grade in which the letters ``leaves`` have no children."""
    found: list[Tree] = []
    for root in letters:
        rest = total - grade((root, ()))
        if rest == 0 or (rest > 0 and root != CLOCK and root not in leaves):
            for children in multisets(lambda g: trees_of_grade(letters, g, leaves), rest):
                found.append((root, tuple(sorted(children))))
                require(len(found), "Listing these trees")
    return sorted(found, key=lambda tree: (len(node_letters(tree)), tree))


def derivative(tree: Tree, directions: Sequence[Tree]) -> TreeSum:
    """F(tree) differentiated once along each direction: all ways to hang them on its nodes."""
    if not directions:
        return {tree: 1}
    root, children = tree
    if root == CLOCK:
        return {}
    total: TreeSum = {}
    for places in product(range(len(children) + 1), repeat=len(directions)):
        shares: list[list[Tree]] = [[] for _ in range(len(children) + 1)]
        for place, direction in zip(places, directions, strict=True):
            shares[place].append(direction)
        on_root = shares.pop()
        for chosen in product(*(x.items() for x in map(derivative, children, shares))):
            grown = root, tuple(sorted([*on_root, *(child for child, _ in chosen)]))
            total[grown] = total.get(grown, 0) + prod(count for _, count in chosen)
    return total


@bounded_cache(8192)
def word_as_trees(word: Letters) -> TreeSum:
    """V_w y as a sum of elementary differentials. The first letter differentiates last."""
    leaf: Tree = (word[0], ())
    if len(word) == 1:
        return {leaf: 1}
    total: TreeSum = {}
    for tree, count in word_as_trees(word[1:]).items():
        add_into(total, derivative(tree, [leaf]), count)
    return total


def with_drift(tree: Tree, drift: Vector) -> Vector:
    """F(tree) when the field of the letter 0 is the sum of trees ``drift``."""
    root, children = tree
    field = drift if root == 0 else {(root, ()): 1}
    total: Vector = {}
    for chosen in product(*(with_drift(child, drift).items() for child in children)):
        directions, factor = [child for child, _ in chosen], prod(c for _, c in chosen)
        for (letter, below), value in field.items():
            add_into(total, derivative((letter, below), directions), factor * value)
    return total

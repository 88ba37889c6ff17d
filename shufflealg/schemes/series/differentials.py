"""Rooted trees as SymPy objects, and the inner products of their elementary differentials."""

from collections.abc import Mapping
from functools import cmp_to_key, partial
from itertools import product
from numbers import Integral
from typing import Any

from sympy import Basic, Expr, S, Symbol, Tuple, default_sort_key
from sympy.core.symbol import Str

from ...algebra.scalars.coefficients import Scalar, summands
from ...algebra.scalars.exact import brief
from ...algebra.words.indexed_symbols import lettered_sum
from ...algebra.words.word import Word
from ...algebra.words.word_input import as_letters
from ...kernel.words import trees
from ...kernel.words.letters import Letters, has_named
from ...kernel.words.trees import CLOCK
from ...printing.drawings import Drawn, Node
from ...printing.one_line import SUPERSCRIPTS, one_line
from ...printing.spelling import Binding, Spelled, Speller, Spelling
from ...printing.sympy_internals import sum_of_groups
from ...printing.typed_bases import TypedExpr
from ...proofs.certificates.statement_json import saved_as
from ...proofs.statements.quadratic_terms import QuadraticTerm
from ...runtime.errors import InvalidTypeError, InvalidValueError
from ...stochastic.alphabets import Alphabet
from ...stochastic.calculus import CALCULI, ITO, STRATONOVICH, as_calculus
from ...stochastic.gram_entries import Gram
from ...stochastic.spaces import WordSpace
from .basis import Basis, Index, constant_letters
from .relations import reduction
from .step_series import StepSeries

_EITHER, _TIME = "either", "t"
_EXAMPLE = 'Tree("0", Tree("1"), Tree("1"))'
_PRIMES = {1: "′", 2: "″", 3: "‴"}
_IN_TIME = Spelling("d_t %s", "∂ₜ%s", r"\partial_{t} %s")
INNER_PRODUCT = Spelling("Gram(%s, %s)", "⟨%s, %s⟩", r"\langle %s, %s\rangle")


@saved_as("differential")
class Tree(Drawn, Spelled, TypedExpr):
    """A rooted tree with a letter on each node, which stands for its elementary differential.

    The tree with the root a and the children u₁, …, uₖ is F = g_a⁽ᵏ⁾(F(u₁), …, F(uₖ)), the k-th
    derivative of the field of a in those directions. The drift is written f, and a noise field g.
    ``Gram`` takes two trees, and a notebook draws one.

    Parameters
    ----------
    letter : str or int
        0 for the drift, and 1, 2, ... for the noises. The leaf "t" is a derivative in time.
    *children : Tree
        Their order does not matter.
    calculus : {"stratonovich", "ito"}
        The form of the equation whose drift f is. A tableau for Itô equations has Itô's drift in
        its trees, unless the noise is additive, where the two are one.

    Examples
    --------
    >>> from shufflealg import Alphabet, Gram, catalog
    >>> tree = Tree("0", Tree("1"), Tree("1"))
    >>> tree
    f''(g, g)
    >>> catalog.shark().leading_error(Alphabet(1, fields="additive")).coeff(Gram(tree, tree))
    t**4/180
    """

    # The args are the nodes, whether g is printed with its number, and whose drift f is.
    is_commutative = True
    is_number = False
    is_comparable = False

    def __new__(cls, letter: object, *children: Any, calculus: str = "stratonovich") -> "Tree":
        if isinstance(letter, Tuple):  # its own args
            is_numbered, drift = children
            return cls._of(_read_nodes(letter), bool(is_numbered), str(drift) == ITO)
        if wrong := [child for child in children if not isinstance(child, Tree)]:
            raise InvalidTypeError(
                f"The children of a tree are trees, as in {_EXAMPLE}, not {brief(wrong[0])}."
            )
        is_ito = as_calculus(calculus) is ITO or any(not x._suits(STRATONOVICH) for x in children)
        return cls._of(_joined(letter, [child._tree for child in children]), False, is_ito)

    @classmethod
    def _of(cls, tree: trees.Tree, is_numbered: bool, is_ito: bool) -> "Tree":
        """What does not bear on this tree is left out, so that equal functions are equal."""
        letters = trees.node_letters(tree)
        is_numbered = max(letters) > (0 if is_numbered else 1)
        drift = _EITHER if 0 not in letters else "ito" if is_ito else "stratonovich"
        node: Tree = Basic.__new__(cls, _written_nodes(tree), S(is_numbered), Str(drift))
        node._tree = tree
        return node

    _tree: trees.Tree

    def __getstate__(self) -> None:
        return None

    def _hashable_content(self) -> tuple[Any, ...]:
        return self.args[0], self.args[2]

    def _suits(self, calculus: str) -> bool:
        return str(self.args[2]) in (calculus, _EITHER)

    @property
    def _binding(self) -> Binding:  # type: ignore[override]
        return Binding.PRODUCT if self._tree[1] else Binding.ATOM

    def _spell(self, speller: Speller) -> str:
        def spelled(tree: trees.Tree) -> str:
            letter, children = tree
            below = [spelled(child) for child in children if child[0] != CLOCK]
            field = spell_letter(speller, letter, bool(self.args[1]))
            for _ in range(len(children) - len(below)):
                field = speller.fill(_IN_TIME, field)
            field += _primes(speller, len(below))
            return field + (f"({', '.join(below)})" if len(below) > 1 else "".join(below))

        return spelled(self._tree)

    def _sympyrepr(self, printer: Any) -> str:
        def call(tree: trees.Tree) -> str:
            letter = _TIME if tree[0] == CLOCK else tree[0]
            name = str(letter) if tree[0] > 9 else f'"{letter}"'
            return f"Tree({', '.join([name, *map(call, tree[1])])})"

        source = call(self._tree)
        return source if self._suits(STRATONOVICH) else source[:-1] + ', calculus="ito")'

    def _drawing(self) -> tuple[Node, str]:
        def node(tree: trees.Tree) -> Node:
            label = _TIME if tree[0] == CLOCK else str(tree[0] or "")
            return Node(label, tree[0] == 0, tuple(map(node, tree[1])))

        return node(self._tree), one_line(self)

    def sort_key(self, order: object = None) -> tuple[Any, ...]:
        """SymPy's key for ordering: smaller trees come first."""
        letters = trees.node_letters(self._tree)
        label = f"{len(letters):9}{letters}{self._tree}{self.args[2]}"
        return self.class_key(), (1, (label,)), S.One.sort_key(), S.One

    def _eval_simplify(self, **options: object) -> Expr:
        return self

    def _eval_evalf(self, precision: int) -> None:
        return None


def spell_letter(speller: Speller, letter: int, is_numbered: bool) -> str:
    """f for the drift, and g or g₂ for a noise field."""
    if letter < 1 or not is_numbered:
        return {CLOCK: _TIME, 0: "f"}.get(letter, "g")
    return f"g{letter}" if speller.dialect == "python" else speller.subscripted("g", (letter,))


def _primes(speller: Speller, count: int) -> str:
    if count > 3 and speller.dialect != "python":
        order = f"({count})"
        return f"^{{{order}}}" if speller.dialect == "latex" else order.translate(SUPERSCRIPTS)
    return _PRIMES.get(count, "") if speller.dialect == "pretty" else "'" * count


def _joined(letter: object, children: list[trees.Tree]) -> trees.Tree:
    if str(letter) == _TIME and not children:
        return CLOCK, ()
    letters = as_letters([letter] if isinstance(letter, Integral) else letter)
    if len(letters) != 1 or has_named(letters):
        raise InvalidValueError(
            f'A node holds one numbered letter, or "t" if it is a leaf, and not {brief(letter)}. '
            f"Write a tree as in {_EXAMPLE}."
        )
    return letters[0], tuple(sorted(children))


def _written_nodes(tree: trees.Tree) -> Tuple:
    label = Str(_TIME) if tree[0] == CLOCK else Word._from_letters((tree[0],))
    return Tuple(label, *map(_written_nodes, tree[1]))


def _read_nodes(node: Tuple) -> trees.Tree:
    return _joined(node[0], list(map(_read_nodes, node[1:])))


@saved_as("tree gram")
class TreeGram(QuadraticTerm, Gram):
    """What ``Gram`` gives for two trees: the inner product of their elementary differentials."""

    def __new__(cls, *sides: object) -> "TreeGram":
        if len(sides) != 2 or not all(isinstance(side, Tree) for side in sides):
            raise InvalidTypeError(
                f'Gram takes two words or two trees, not {brief(sides)}. The word "10" is the '
                'tree Tree("0", Tree("1")).'
            )
        node: TreeGram = Basic.__new__(cls, *sorted(sides, key=default_sort_key))
        return node

    @property
    def pair(self) -> tuple[Any, Any]:
        return self.args[0], self.args[1]

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.pair

    def _index_words(self) -> tuple[Letters, ...]:
        return tuple(trees.node_letters(side._tree) for side in self.pair)

    @property
    def bases(self) -> frozenset[str]:  # type: ignore[override]
        return frozenset(f"{c} trees" for c in CALCULI if all(x._suits(c) for x in self.pair))

    def entries(self, space: WordSpace | None) -> dict[tuple[Any, Any], Scalar]:
        if space is None:
            return {self.pair: 1}
        calculus = STRATONOVICH if "stratonovich trees" in self.bases else ITO
        alphabet, basis = space.alphabet, Basis(True, calculus, has_clock=True)
        reduce, shown = reduction(alphabet, basis), partial(_as_tree, alphabet, calculus)
        left, right = (reduce(side._tree).items() for side in self.pair)
        return {(shown(u), shown(v)): a * b for (u, a), (v, b) in product(left, right)}

    @property
    def free_symbols(self) -> set[Symbol]:
        return set()

    def _hashable_content(self) -> tuple[Any, ...]:
        return self.pair

    def sort_key(self, order: object = None) -> tuple[Any, ...]:
        label = "".join(side.sort_key()[1][1][0] for side in self.pair)
        return self.class_key(), (1, (label,)), S.One.sort_key(), S.One

    def _sympyrepr(self, printer: Any) -> str:
        return f"Gram({', '.join(map(printer.doprint, self.pair))})"

    def _spell(self, speller: Speller) -> str:
        return speller.fill(INNER_PRODUCT, *map(speller.show, self.pair))


Tree._gram_with = TreeGram  # type: ignore[attr-defined]


def shown_index(series: StepSeries, index: Index) -> Expr:
    """A word as a Word, and a tree as a Tree."""
    if not series.on_trees:
        return Word._from_letters(index)
    return _as_tree(series.alphabet, series.calculus, index)


def _as_tree(alphabet: Alphabet, calculus: str, tree: Index) -> Tree:
    noises = alphabet._noise_letters
    # Under additive noise the two calculi have one drift.
    return Tree._of(tree, noises != (1,), calculus == ITO and constant_letters(alphabet) != noises)


def gram_entries_sum(series: StepSeries, entries: Mapping[tuple[Index, Index], Scalar]) -> Expr:
    """Σ entry × Gram(u, v), in which each pair is listed once."""
    if not series.on_trees:
        return lettered_sum(Gram, {Gram._key(*pair): value for pair, value in entries.items()})
    shown = {index: shown_index(series, index) for index in set().union(*entries)}
    values = {TreeGram(shown[u], shown[v]): value for (u, v), value in entries.items()}
    # Not by Mul, whose cache may hold an equal tree that prints its noise fields differently.
    groups: dict[Expr, list[Expr]] = {}
    for entry in sorted(values, key=cmp_to_key(Basic.compare)):
        for part in summands(values[entry]):
            groups.setdefault(part, []).append(entry)
    return sum_of_groups(groups)

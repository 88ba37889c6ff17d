"""Elementary differentials as SymPy objects, and the inner products between them."""

from collections.abc import Mapping
from itertools import product
from typing import Any

from sympy import Add, Basic, Expr, S, Symbol, Tuple, default_sort_key
from sympy.core.symbol import Str

from ...algebra.scalars.coefficients import Scalar, summands
from ...algebra.words.indexed_symbols import lettered_sum
from ...algebra.words.word import Word
from ...kernel.words.letters import Letters
from ...kernel.words.trees import Tree, node_letters
from ...printing.spelling import Binding, Spelled, Speller, Spelling
from ...proofs.certificates.statement_json import saved_as
from ...proofs.statements.quadratic_terms import QuadraticTerm
from ...stochastic.gram_entries import Gram
from ...stochastic.spaces import WordSpace
from ..series.basis import CALCULI, Basis, Index, constant_letters
from ..series.exact_flows import ExactFlow
from ..series.step_series import StepSeries
from .relations import reduction

CALCULUS_NAMES = {"ito": "Itô", "stratonovich": "Stratonovich"}

_EITHER = "either"
_PRIMES = {1: "′", 2: "″", 3: "‴"}
_RAISED = str.maketrans("()0123456789", "⁽⁾⁰¹²³⁴⁵⁶⁷⁸⁹")


@saved_as("differential")
class Differential(Spelled, Expr):
    """The elementary differential of a tree, such as f′g or g″(g, g).

    The arguments are the tree, with a Word on each node, whether the noise fields are printed with
    their numbers, and the calculus whose drift f is, if that matters.
    """

    is_commutative = True
    is_number = False
    is_comparable = False

    @classmethod
    def of(cls, tree: Tree, is_numbered: bool, calculus: str) -> "Differential":
        """What does not bear on this tree is left out, so that equal functions are equal."""
        letters = set(node_letters(tree))
        drift = calculus if 0 in letters else _EITHER
        return cls(_as_node(tree), S(is_numbered and letters != {0}), Str(drift))

    @property
    def tree(self) -> Tree:
        return _as_tree(self.args[0])

    def suits(self, calculus: str) -> bool:
        return str(self.args[2]) in (calculus, _EITHER)

    @property
    def _binding(self) -> Binding:  # type: ignore[override]
        return Binding.PRODUCT if self.tree[1] else Binding.ATOM

    def _spell(self, speller: Speller) -> str:
        return self._spell_tree(speller, self.tree)

    def _spell_tree(self, speller: Speller, tree: Tree) -> str:
        letter, children = tree
        field = "g" if letter else "f"
        if letter and self.args[1]:
            is_python = speller.dialect == "python"
            field = f"g{letter}" if is_python else speller.subscripted("g", (letter,))
        below = [self._spell_tree(speller, child) for child in children]
        if len(below) < 2:
            return _primes(speller, len(below)).join([field, *below])
        return f"{field}{_primes(speller, len(below))}({', '.join(below)})"

    def sort_key(self, order: object = None) -> tuple[Any, ...]:
        letters = node_letters(self.tree)
        label = f"{len(letters):9}{letters}{self.tree}{self.args[1:]}"
        return self.class_key(), (1, (label,)), S.One.sort_key(), S.One

    def _eval_simplify(self, **options: object) -> Expr:
        return self

    def _eval_evalf(self, precision: int) -> None:
        return None


def _primes(speller: Speller, count: int) -> str:
    if count > 3 and speller.dialect != "python":
        order = f"({count})"
        return f"^{{{order}}}" if speller.dialect == "latex" else order.translate(_RAISED)
    return _PRIMES.get(count, "") if speller.dialect == "pretty" else "'" * count


def _as_node(tree: Tree) -> Tuple:
    return Tuple(Word.from_letters((tree[0],)), *map(_as_node, tree[1]))


def _as_tree(node: Basic) -> Tree:
    return node[0].letters[0], tuple(map(_as_tree, node[1:]))


@saved_as("tree gram")
class TreeGram(QuadraticTerm, Gram):
    """The inner product of two elementary differentials. ``atoms(Gram)`` finds it."""

    is_symbol = False

    def __new__(cls, u: Differential, v: Differential) -> "TreeGram":
        node: TreeGram = Basic.__new__(cls, *sorted((u, v), key=default_sort_key))
        return node

    @property
    def pair(self) -> tuple[Any, Any]:
        return self.args[0], self.args[1]

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.pair

    def _index_words(self) -> tuple[Letters, ...]:
        return tuple(node_letters(side.tree) for side in self.pair)

    @property
    def bases(self) -> frozenset[str]:  # type: ignore[override]
        return frozenset(f"{c} trees" for c in CALCULI if all(x.suits(c) for x in self.pair))

    def entries(self, space: WordSpace | None) -> dict[tuple[Any, Any], Scalar]:
        if space is None:
            return {self.pair: 1}
        calculus = "stratonovich" if "stratonovich trees" in self.bases else "ito"
        series = StepSeries(ExactFlow(space.alphabet, Basis(True, calculus)), [], set())
        reduce = reduction(series)
        left, right = (reduce(side.tree).items() for side in self.pair)
        return {
            (shown_index(series, u), shown_index(series, v)): a * b
            for (u, a), (v, b) in product(left, right)
        }

    @property
    def free_symbols(self) -> set[Symbol]:
        return set()

    def _hashable_content(self) -> tuple[Any, ...]:
        return self.pair

    def sort_key(self, order: object = None) -> tuple[Any, ...]:
        label = "".join(side.sort_key()[1][1][0] for side in self.pair)
        return self.class_key(), (1, (label,)), S.One.sort_key(), S.One

    def _sympyrepr(self, printer: Any) -> str:
        return f"TreeGram({', '.join(map(printer.doprint, self.pair))})"

    def _spell(self, speller: Speller) -> str:
        return speller.fill(_INNER_PRODUCT, *map(speller.show, self.pair))


_INNER_PRODUCT = Spelling("Gram(%s, %s)", "⟨%s, %s⟩", r"\langle %s, %s\rangle")


def shown_index(series: StepSeries, index: Index) -> Expr:
    """A word as a Word, and a tree as its elementary differential."""
    if not series.on_trees:
        return Word.from_letters(index)
    noises = series.alphabet._noise_letters
    # Under additive noise the two calculi have one drift.
    calculus = _EITHER if constant_letters(series.alphabet) == noises else series.calculus
    return Differential.of(index, noises != (1,), calculus)


def gram_entries_sum(series: StepSeries, entries: Mapping[tuple[Index, Index], Scalar]) -> Expr:
    """Σ entry × Gram(u, v), in which each pair is listed once."""
    if not series.on_trees:
        return lettered_sum(Gram, {Gram.key(*pair): value for pair, value in entries.items()})
    shown = {index: shown_index(series, index) for index in set().union(*entries)}
    return Add(
        *(
            part * TreeGram(shown[u], shown[v])
            for (u, v), value in entries.items()
            for part in summands(value)
        )
    )

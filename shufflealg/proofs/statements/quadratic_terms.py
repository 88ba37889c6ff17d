"""How other packages add a kind of statement: a held scalar that is linear in V."""

from collections.abc import Mapping
from typing import Any, TypeAlias

from sympy import Add, Expr, default_sort_key
from sympy.core.relational import Relational

from ...algebra.scalars.coefficients import Scalar, to_sympy
from ...algebra.words.word import word_sum
from ...kernel.words.letters import Letters, word_order
from ...printing.texts import Text
from ...stochastic.spaces import WordSpace

#: The w of V_w, or any other name of a vector, such as a rooted tree.
Index: TypeAlias = Letters | Expr
WORDS = frozenset({"words"})


class QuadraticTerm(Expr):
    """A sum of multiples of inner products (F_i, F_j), which ``verify`` works out when needed.

    The vectors that different indices name are taken to be independent, except that words obey
    the relations of the alphabet.
    """

    is_commutative = True
    is_number = False
    is_comparable = False
    is_scalar_valued = True

    #: The kinds of index in which the term can be read. A statement needs one that all share.
    bases: frozenset[str] = WORDS
    #: Facts without which the term would not mean what its name says.
    assumes: tuple[Text, ...] = ()
    #: Inequalities between its parameters, outside which it is not defined.
    conditions: tuple[Relational, ...] = ()

    def entries(self, space: WordSpace | None) -> dict[tuple[Index, Index], Scalar]:
        """{(i, j): the Scalar that multiplies (F_i, F_j)}."""
        raise NotImplementedError

    def describe(self, space: WordSpace | None) -> Text | None:
        """What the indices are, as in "trees of grade 3 over {0, 1}"."""
        return None

    def _eval_evalf(self, precision: int) -> None:
        return None


def index_order(index: Index) -> tuple[Any, ...]:
    """Words come first, by length. The key begins with a size."""
    return word_order(index) if isinstance(index, tuple) else (10**9, default_sort_key(index))


def index_sum(vector: Mapping[Index, Scalar]) -> Expr:
    """A combination of indices as an expression."""
    words = word_sum({index: c for index, c in vector.items() if isinstance(index, tuple)})
    others = [to_sympy(c) * index for index, c in vector.items() if not isinstance(index, tuple)]
    return Add(words, *others) if others else words

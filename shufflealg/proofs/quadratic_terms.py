"""How other packages add a kind of statement: a held scalar that is linear in V."""

from sympy import Expr

from ..kernel.letters import Letters
from ..printing.texts import Text
from ..stochastic.spaces import WordSpace

#: The w of V_w, or any other name of a vector, such as a rooted tree.
Index = Letters | Expr


class QuadraticTerm(Expr):
    """A sum of multiples of inner products (F_i, F_j), which ``verify`` works out when needed.

    The vectors that different indices name are taken to be independent, except that words obey
    the relations of the alphabet.
    """

    is_commutative = True
    is_number = False
    is_comparable = False
    is_scalar_valued = True

    #: Facts without which the term would not mean what its name says.
    assumes: tuple[Text, ...] = ()

    def entries(self, space: WordSpace | None) -> dict[tuple[Index, Index], object]:
        """{(i, j): the Scalar that multiplies (F_i, F_j)}."""
        raise NotImplementedError

    def describe(self, space: WordSpace | None) -> Text | None:
        """What the indices are, as in "trees of grade 3 over {0, 1}"."""
        return None

    def _eval_evalf(self, precision: int) -> None:
        return None

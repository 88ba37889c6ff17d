"""The inner product of maps: the mean square, with the vector fields left indeterminate."""

from collections.abc import Sequence
from typing import Any

from sympy import Expr, Matrix, S, Symbol, sympify

from ..algebra.indexed_symbols import LetteredPair, lettered_sum
from ..algebra.maps.arithmetic import as_map
from ..algebra.maps.base import Endomorphism, bind
from ..algebra.maps.named import identity
from ..printing.spelling import Binding, Spelled, Speller, Spelling
from ..runtime.errors import InvalidTypeError
from ..runtime.size_limits import require
from .means import expectation
from .moment_matrices import MomentMatrix, Pairing, listed_words, moment_form
from .spaces import WordSpace, as_space


class Gram(LetteredPair):
    """The indeterminate (V_u, V_v). It is a scalar, and symmetric.

    >>> Gram("21", "1") == Gram("1", "21")
    True
    """

    __slots__ = ()
    symmetric = True
    is_symbol = True  # lambdify then takes an entry as an argument

    def spell_symbol(self, speller: Speller) -> str:
        default = r"\mathsf{V}" if speller.dialect == "latex" else "V"
        return speller.subscripted(speller.setting("gram_symbol", default), *self.pair)


class InnerProduct(Spelled, Expr):
    """⟨X, Y⟩, held for use in statements. ``on(space)`` works it out.

    >>> from shufflealg import identity
    >>> InnerProduct(identity, identity).on(WordSpace([1], 1))
    t*Gram("1", "1")
    """

    is_commutative = True
    is_number = False
    is_comparable = False
    is_scalar_valued = True

    def __new__(cls, X: Any, Y: Any, centered: Any = False) -> Any:
        if centered not in (True, False):
            raise InvalidTypeError(
                f"centered is True or False, not {centered!r}. To evaluate on a space, write "
                "inner(X, Y, space) or InnerProduct(X, Y).on(space)."
            )
        return Expr.__new__(cls, as_map(X), as_map(Y), sympify(bool(centered)))

    @property
    def centered(self) -> bool:
        return bool(self.args[2])

    def on(self, space: WordSpace) -> Expr:
        """The value on a finite space."""
        words = listed_words(as_space(space))
        return form_value(moment_form([self.pairing(S.One, space)], words, fold=True))

    def pairing(self, scalar: Expr, space: WordSpace) -> Pairing:
        X, Y = self.args[:2]
        if self.centered:
            X, Y = (identity - expectation) @ X, (identity - expectation) @ Y
        return scalar, bind(X, space.alphabet), bind(Y, space.alphabet)

    def _eval_derivative(self, symbol: Symbol) -> Expr:
        X, Y, centered = self.args
        changes = ((X.diff(symbol), Y), (X, Y.diff(symbol)))
        return sum((self.func(*pair, centered) for pair in changes if 0 * X not in pair), S.Zero)

    def _eval_simplify(self, **options: Any) -> Expr:
        return self

    def _eval_evalf(self, precision: int) -> None:
        return None

    @property
    def precedence(self) -> int:
        return 59  # a power of it needs brackets: ‖X‖² already has an exponent

    def spell(self, speller: Speller) -> str:
        X, Y = self.args[:2]
        if speller.dialect == "python":
            flag = ", centered=True" * self.centered
            return f"InnerProduct({speller.show(X)}, {speller.show(Y)}{flag})"
        if X == Y:
            return speller.fill(_NORM, self._spell_side(speller, X))
        return speller.fill(_PRODUCT, self._spell_side(speller, X), self._spell_side(speller, Y))

    def _spell_side(self, speller: Speller, side: Endomorphism) -> str:
        if not self.centered:
            return speller.show(side)
        pieces = [speller.operand(X, Binding.POWER) for X in (identity - expectation, side)]
        return speller.join(Spelling("", " ∘ ", r" \circ "), pieces)


_NORM = Spelling("", "‖%s‖²", r"\left\lVert %s\right\rVert^{2}")
_PRODUCT = Spelling("", "⟨%s, %s⟩", r"\left\langle %s, %s\right\rangle")


def form_value(form: MomentMatrix, factored: bool = False) -> Expr:
    """A folded form as a sum of Gram entries. A factor with a denominator is kept in front."""
    scalar = S.One
    if factored or not form.scale.is_Rational:
        scalar, form = form.factored() or _over_denominator(form)
    require(sum(map(len, form.layers.values())), "This inner product")
    entries = {Gram.key(form.words[i], form.words[j]): c for (i, j), c in form.values().items()}
    return scalar * lettered_sum(Gram, entries)


def _over_denominator(form: MomentMatrix) -> tuple[Expr, MomentMatrix]:
    number, rest = form.scale.as_coeff_Mul()
    return rest, form._replace(scale=number)


def gram_matrix(pairings: Sequence[Pairing], space: WordSpace) -> Matrix:
    return moment_form(pairings, listed_words(space), fold=False).matrix()


def gram(X: Any, Y: Any, space: WordSpace, centered: bool = False) -> Matrix:
    """The Matrix of E[X(u) ⧢ Y(v)], with rows u and columns v in the order of ``space.words``.

    >>> from shufflealg import identity
    >>> gram(identity, identity, WordSpace([0, 1], 1))
    Matrix([
    [t**2, 0],
    [   0, t]])
    """
    return gram_matrix([InnerProduct(X, Y, centered).pairing(S.One, as_space(space))], space)


def inner(X: Any, Y: Any, space: WordSpace, centered: bool = False) -> Expr:
    """⟨X, Y⟩: the sum of E[X(u) ⧢ Y(v)] Gram(u, v) over the words u, v of the space.

    ``centered=True`` puts id − E in front of both maps.

    >>> from shufflealg import coshlog, identity, sinhlog
    >>> inner(sinhlog(identity), coshlog(identity), WordSpace([0, 1, 2], 3))
    0
    """
    return InnerProduct(X, Y, centered).on(space)


def norm_squared(X: Any, space: WordSpace, centered: bool = False) -> Expr:
    """⟨X, X⟩.

    >>> from shufflealg import identity
    >>> norm_squared(identity, WordSpace([1], 2), centered=True)
    t**2*Gram("11", "11")/2
    """
    return inner(X, X, space, centered)

"""The base class of maps on words: its operators, and its guards against SymPy's rewriting.

A plain Mul of noncommutative atoms is rearranged wrongly by series, collect and others. So maps
form a closed family, and every operator returns one of its members.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, NoReturn

from sympy import Derivative, Expr, Mul, S, Symbol, factorial, preorder_traversal

from ...kernel.words.letters import Letters
from ...kernel.words.vectors import Vector, add_into, distinct
from ...printing.reprs import Rebuildable
from ...printing.spelling import Binding, Speller, Spelling
from ...printing.sympy_internals import substituted
from ...printing.typed_bases import TypedExpr
from ...runtime.errors import InvalidTypeError, InvalidValueError
from ...runtime.layers import load_every_layer
from ..scalars.arguments import Exact, Words
from ..scalars.coefficients import Scalar, generators_of, summands, to_scalar
from ..scalars.exact import Held, NonScalar, brief
from ..words.bridge import to_formal_vector
from ..words.word import Word, word_sum
from ..words.word_input import warn_of_numbers
from .evaluation import Evaluation, Setting


class Constructors(NamedTuple):
    """The nodes that the operators build. They are subclasses, so ``maps/__init__`` names them."""

    sum: Callable[..., "Endomorphism"]
    product: Callable[..., "Endomorphism"]
    quotient: Callable[..., "Endomorphism"]
    composition: Callable[..., "Endomorphism"]
    power: Callable[..., "Endomorphism"]
    pointwise: Callable[..., "Endomorphism"]
    series: Callable[..., "Endomorphism"]


class Laws(NamedTuple):
    """What SymPy's ``simplify`` and ``rewrite`` do to a map. ``proofs``, which holds the laws of
    maps, hands them down."""

    simplify: Callable[["Endomorphism"], "Endomorphism"]
    rewrite: Callable[["Endomorphism", object], "Endomorphism | None"]


class Endomorphism(Rebuildable, NonScalar, TypedExpr):
    """A linear map on sums of words.

    ``X(x)`` applies it, ``X * Y`` convolves, ``X @ Y`` composes, and a scalar in a sum means that
    multiple of the unit. Convolution is (X ⋆ Y)(w) = Σ X(u) ⧢ Y(v), over the cuts w = uv.

    ``simplify`` applies the laws that hold in every setting. ``rewrite`` takes ``identity``,
    ``antipode`` or ``augmentation``, and writes each function of the identity in that map.

    Examples
    --------
    >>> from shufflealg import identity, antipode
    >>> (identity * identity - antipode)("12")
    3*Word("12")
    >>> (antipode * identity).simplify(), (identity**-1 - 1).rewrite(antipode)
    (unit, -unit + antipode)
    """

    is_commutative = False
    is_number = False
    is_comparable = False
    _op_priority = 20.0

    #: Whether values are worth remembering.
    _remembers: ClassVar[bool] = True
    #: Whether the map respects the shuffle product.
    _is_character: ClassVar[bool] = False
    #: Whether it multiplies each word by ``_multiplier(word)``.
    _is_diagonal: ClassVar[bool] = False

    #: The place in a printed sum: ν, id, J and S come first, as an author would write them.
    _rank: ClassVar[int] = 99
    _build: ClassVar[Constructors]
    _laws: ClassVar[Laws]

    def __call__(self, x: Words, alphabet: Setting | None = None) -> Expr:
        """Apply the map.

        Parameters
        ----------
        x : Expr or str
            A sum of words, or one word as a string or a list of letters.
        alphabet : Alphabet, optional
            The setting. In an Itô alphabet maps convolve by the quasi-shuffle, and the result
            is written in Itô integrals. The default is standard Brownian motion.

        Returns
        -------
        Expr
            A sum of words.

        Examples
        --------
        >>> from shufflealg import antipode
        >>> antipode("12")
        Word("21")
        """
        warn_of_numbers(x)
        if alphabet is None:
            vector = to_formal_vector(x)
            formal = self._has_unknowns or any(map(holds_unknown, distinct(vector).values()))
            return word_sum(Evaluation(formal=formal).on_vector(self, vector))
        if not isinstance(alphabet, Setting):
            raise InvalidTypeError(
                f"alphabet is an Alphabet, such as Alphabet(2) or Alphabet([1, 2]), not "
                f"{brief(alphabet)}. To apply a map to several letters, write X([1, 2])."
            )
        if self._has_unknowns:
            raise InvalidValueError(
                f"{self} holds an unknown map, whose held value would forget the alphabet. "
                "Substitute a definite map first, or make a statement and pass it to verify."
            )
        return alphabet._write_words(bind(self, alphabet).on_vector(alphabet._read_words(x)))

    # What subclasses provide.

    def _word_image(self, word: Letters, evaluation: Evaluation) -> Vector:
        """The image of one word, by the definition."""
        raise NotImplementedError

    def _vector_image(self, vector: Vector, evaluation: Evaluation) -> Vector:
        """The image of a sum of words."""
        if not evaluation.formal:
            return evaluation.word_by_word(self, vector)
        total: Vector = {}
        for word, value in vector.items():
            for term in summands(value):
                held = Mul(*(f for f in Mul.make_args(term) if f.has(AppliedMap)))
                add_into(total, self._on_held(held, word, evaluation), to_scalar(term / held))
        return total

    def _on_held(self, held: Expr, word: Letters, evaluation: Evaluation) -> Vector:
        if held is S.One:
            return evaluation.on_word(self, word)
        if not (self._is_character and evaluation.algebra.keeps_letters):
            return {(): to_scalar(AppliedMap.hold(self, held * Word._from_letters(word)))}
        powers = (factor.as_base_exp() for factor in Mul.make_args(held))
        image = to_scalar(Mul(*(AppliedMap.hold(self, base) ** n for base, n in powers)))
        return {w: image * value for w, value in evaluation.on_word(self, word).items()}

    def _j_series(self, order: int) -> list[Scalar] | None:
        """The coefficients of J**0 to J**order, if the map is built from id alone."""
        return None

    def _linear_terms(self) -> dict["Endomorphism", Expr]:
        """{map: scalar} for a sum of multiples."""
        return {self: S.One}

    @property
    def _as_whole_power(self) -> tuple["Endomorphism", int]:
        """(X, k) if this is X**k for k = 2, 3, ..., and otherwise (itself, 1)."""
        return self, 1

    # Facts that follow from the parts.

    @property
    def _parts(self) -> tuple["Endomorphism", ...]:
        """The maps that this one is built from."""
        return tuple(arg for arg in self.args if isinstance(arg, Endomorphism))

    @cached_property
    def _in_cuts(self) -> bool:
        """Whether, under the shuffle, X(w) combines products of pieces of w."""
        return self._is_diagonal

    @cached_property
    def _is_convolved(self) -> bool:
        """Whether a convolution occurs in it."""
        return any(part._is_convolved for part in self._parts)

    @cached_property
    def _sees_time(self) -> bool:
        """Whether it tells the letter 0 from the others."""
        return any(part._sees_time for part in self._parts)

    @cached_property
    def _has_unknowns(self) -> bool:
        """Whether it holds an ``EndomorphismSymbol``."""
        return any(part._has_unknowns for part in self._parts)

    @cached_property
    def _has_symbolic_grade(self) -> bool:
        """Whether it waits for a number before it can act."""
        return any(part._has_symbolic_grade for part in self._parts)

    @cached_property
    def _keeps_letters(self) -> bool:
        """Whether, under the shuffle, X(w) combines rearrangements of w."""
        return all(part._keeps_letters for part in self._parts)

    @cached_property
    def _ignores_names(self) -> bool:
        """Whether it commutes with renaming Wiener letters and keeps the parity of each.

        Unknown maps are left aside: they can be renamed along with the letters.
        """
        return all(part._ignores_names for part in self._parts)

    def _may_depend_on(self, symbol: Symbol) -> bool:
        """Whether its values may hold the symbol."""
        return symbol in self.free_symbols or any(p._may_depend_on(symbol) for p in self._parts)

    # Operators.

    def __add__(self, other: "Endomorphism | Exact") -> "Endomorphism":
        return self._build.sum(self, other)

    __radd__ = __add__

    def __neg__(self) -> "Endomorphism":
        return self._build.product(-1, self)

    def __sub__(self, other: "Endomorphism | Exact") -> "Endomorphism":
        return self + -self._build.sum(other)

    def __rsub__(self, other: "Endomorphism | Exact") -> "Endomorphism":
        return -self + other

    def __mul__(self, other: "Endomorphism | Exact") -> "Endomorphism":
        return self._build.product(self, other)

    def __rmul__(self, other: "Endomorphism | Exact") -> "Endomorphism":
        return self._build.product(other, self)

    def __truediv__(self, other: "Endomorphism | Exact") -> "Endomorphism":
        return self._build.quotient(self, other)

    def __rtruediv__(self, other: "Endomorphism | Exact") -> "Endomorphism":
        return self._build.quotient(other, self)

    def __matmul__(self, other: "Endomorphism | Exact") -> "Endomorphism":
        return self._build.composition(self, other)

    def __rmatmul__(self, other: "Endomorphism | Exact") -> "Endomorphism":
        return self._build.composition(other, self)

    def __pow__(self, exponent: Exact) -> "Endomorphism":
        return self._build.power(self, exponent)

    _eval_power = __pow__

    def __rpow__(self, base: object) -> NoReturn:
        raise InvalidTypeError("A map cannot be an exponent. Write exp_star(X) for exp(X).")

    def __le__(self, other: object) -> NoReturn:
        raise InvalidTypeError(
            "There is no order on maps. Compare their norms: "
            "InnerProduct(X, X) <= InnerProduct(Y, Y)."
        )

    __lt__ = __ge__ = __gt__ = __le__

    def _eval_subs(self, old: Expr, new: Expr) -> Any:
        """A scalar in the place of a map is that multiple of the unit, as in a sum."""
        if not isinstance(old, Endomorphism):
            return None
        if isinstance(new, Endomorphism):
            return self._with_run_replaced(old, new)
        if not new.is_Dummy:
            return substituted(self, old, self._build.sum(new))
        if new.is_commutative and self.has(old):
            raise InvalidTypeError(
                "SymPy is treating a map as a number, as solve does with its unknown. Rearrange "
                "an equation between maps by hand, and check the result with verify."
            )
        return None

    def _with_run_replaced(self, old: "Endomorphism", new: "Endomorphism") -> Any:
        """None unless ``old`` is made of some of this map's own terms or factors."""

    # Calculus in a parameter.

    def diff(self, *symbols: object, **options: object) -> "Endomorphism":
        """The derivative in a parameter. It keeps the order of convolution factors.

        Parameters
        ----------
        *symbols : Symbol or int
            The parameters, each with a count if wanted, as in SymPy.
        **options
            Accepted for SymPy's sake, and ignored.

        Returns
        -------
        Endomorphism
            The map.

        Examples
        --------
        >>> from sympy import Symbol
        >>> from shufflealg import antipode, identity
        >>> a = Symbol("a")
        >>> (identity + a**2*antipode).diff(a)
        2*a*antipode
        """
        result = self
        held = Derivative(self, *symbols, evaluate=False)
        for symbol, count in getattr(held, "variable_count", ()):
            for _ in range(int(count)):
                result = result._eval_derivative(symbol)
        return result

    def _eval_derivative(self, symbol: Symbol) -> "Endomorphism":
        if not self._may_depend_on(symbol):
            return 0 * self
        return self._pointwise(symbol, 1, symbol)

    def _pointwise(self, symbol: Symbol, order: int, value: Expr) -> "Endomorphism":
        """Differentiate each value ``order`` times, then put in ``value``."""
        return self._build.pointwise(self, symbol, order, value)

    def coeff(self, x: Any, n: Any = 1, right: bool = False, _first: bool = True) -> Any:
        """The map that multiplies x**n in the Taylor series at 0; for a map x, its scalar.

        Parameters
        ----------
        x : Symbol or Endomorphism
            A parameter or a power of one, or a map that is a term of this sum.
        n : int
            The power of the parameter.
        right : bool
            Accepted for SymPy's sake, and ignored.

        Returns
        -------
        Endomorphism or Expr
            A map for a parameter, and a scalar for a map.

        Examples
        --------
        >>> from sympy import Symbol
        >>> from shufflealg import antipode, identity
        >>> a = Symbol("a")
        >>> (identity + a**2*antipode).coeff(a, 2)
        antipode
        """
        if isinstance(x, Endomorphism):
            return self._linear_terms().get(x, S.Zero)
        symbol, power = x.as_base_exp() if isinstance(x, Expr) else (x, S.One)
        order = power * n
        if not isinstance(symbol, Symbol) or not order.is_Integer or order < 0:
            raise InvalidValueError(
                f"The coefficient of ({x})**{n} in a map is not defined. Give a Symbol and a power "
                "0, 1, 2, ..., or apply the map to a word and take coefficients there."
            )
        return self.diff(symbol, order).subs(symbol, 0) / factorial(order)

    def series(self, *arguments: Any, **options: Any) -> Any:
        """Refused, as SymPy's series would reorder the factors. Use ``coeff``."""
        raise InvalidTypeError(
            "A map has no series or limit with an O() term. Use X.coeff(epsilon, k) for the map "
            "at each order, or apply X to a word and expand the coefficients."
        )

    _eval_nseries = _eval_as_leading_term = series

    def _eval_simplify(self, **options: Any) -> Any:
        load_every_layer()
        return self._laws.simplify(self)

    def _eval_rewrite(self, rule: object, args: Any, **hints: Any) -> Any:
        load_every_layer()
        return self._laws.rewrite(self, rule)

    def _eval_evalf(self, precision: int) -> Any:
        return self

    def __getstate__(self) -> None:
        """The cached facts are not state."""


class AppliedMap(Rebuildable, Held, TypedExpr):
    """X(x) where X, or a part of x, is an unknown map."""

    is_commutative = True
    is_number = False
    is_comparable = False

    def __new__(cls, endomorphism: Endomorphism, x: Any) -> Any:
        return endomorphism(x)

    @classmethod
    def hold(cls, endomorphism: Endomorphism, x: Expr) -> Any:
        return Expr.__new__(cls, endomorphism, x)

    def _eval_derivative(self, symbol: Symbol) -> Any:
        endomorphism, x = self.args
        return endomorphism.diff(symbol)(x) + endomorphism(x.diff(symbol))

    def _spell(self, speller: Speller) -> str:
        call = Spelling("%s(%s)", "%s(%s)", r"%s\left(%s\right)")
        endomorphism, x = self.args
        return speller.fill(call, speller.operand(endomorphism, Binding.ATOM), speller.show(x))


def holds_unknown(scalar: Scalar) -> bool:
    """Whether a coefficient holds the value of an unknown map."""
    return any(generator.has(AppliedMap) for generator in generators_of(scalar))


class BoundMap:
    """A map in a setting. It remembers values, so keep one for one job only."""

    def __init__(
        self, endomorphism: Endomorphism, setting: Setting | None, shortcuts: bool
    ) -> None:
        self.map, self.setting, self.shortcuts = endomorphism, setting, shortcuts
        self._evaluation = Evaluation(setting, endomorphism._has_unknowns, shortcuts)

    def on_word(self, word: Letters) -> Vector:
        """The image, without zeros. It may be shared: do not change it."""
        self._evaluation.forget_if_large()
        return self._evaluation.on_word(self.map, word)

    def on_vector(self, vector: Vector) -> Vector:
        return self._evaluation.on_vector(self.map, vector)

    def _arguments(self) -> tuple[Endomorphism, Setting | None, bool]:
        return self.map, self.setting, self.shortcuts

    def __eq__(self, other: object) -> bool:
        return isinstance(other, BoundMap) and self._arguments() == other._arguments()

    def __hash__(self) -> int:
        return hash(self._arguments())

    def __reduce__(self) -> tuple[Any, ...]:
        return BoundMap, self._arguments()


def bind(X: Endomorphism, setting: Setting | None = None, *, shortcuts: bool = True) -> BoundMap:
    """X, ready to be applied in a setting. Without one, words are shuffled.

    With ``shortcuts=False`` every convolution follows its definition, as a check of a lemma needs.
    """
    return BoundMap(X, setting, shortcuts)


def misplaced_map_error(expr: Expr) -> Exception:
    """For an expression that holds a map where maps cannot go, such as sympy.exp(X)."""
    for node in preorder_traversal(expr):
        if node.is_Function and any(isinstance(arg, Endomorphism) for arg in node.args):
            name = type(node).__name__
            fix = f"{name}_star(X)" if name in ("exp", "log") else f"apply_star({name}, X)"
            fix = "reversal for |S|, or norm_squared(X, space)" if name == "Abs" else fix
            return InvalidTypeError(f"SymPy's {name} does not act on maps. Write {fix}.")
    return InvalidTypeError(
        f"{brief(expr)} is neither a map nor a scalar. To apply a map to a word, call it: "
        "did you mean J(w)?"
    )

"""Series in the vector fields: sums of a coefficient times V_w, or times a bracket."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from operator import methodcaller
from typing import TYPE_CHECKING, Any, ClassVar

from sympy import Basic, Expr, Integer, S, Symbol, Tuple, log

from ...kernel.lie.lyndon import is_lyndon, standard_split
from ...kernel.words.extents import Extent
from ...kernel.words.letters import Letters, has_named, is_named, require_grading, sorted_words
from ...kernel.words.vectors import add_into
from ...printing.reprs import Rebuildable
from ...printing.spelling import Binding, Speller
from ...printing.sympy_internals import atoms_holding, substituted
from ...printing.typed_bases import TypedBasic
from ...runtime.errors import InvalidTypeError, InvalidValueError
from ..scalars.arguments import Exact, Grade, Words, as_count
from ..scalars.exact import NonScalar, as_expression, as_scalar, brief, require_finite
from ..words.bridge import to_vector
from ..words.indexed_symbols import Lettered
from ..words.word import Word
from ..words.word_input import as_letters
from . import arithmetic, functions
from .arithmetic import Parts, Series
from .context import NO_CONTEXT, Context, Label, taken_out

#: A term of a series is an index and a coefficient, each of which takes the memory of a term.
TERMS_PER_COEFFICIENT = 2

_OPERAND = "an Expansion, a scalar or a sum of words"
_NOT_AN_EXPRESSION = (
    "This function of SymPy does not act on an Expansion, which is a series in vector fields that "
    "do not commute. Write e.applyfunc(f) to apply f to each coefficient, as in "
    "e.applyfunc(lambda c: collect(c, k)); for the series write e.exp(), e.log() or e**k."
)
# The methods of an expression that are linear or keep its value.
_TERM_BY_TERM = {
    "apart", "cancel", "coeff", "collect", "evalf", "factor", "integrate", "limit", "n",
    "nsimplify", "powsimp", "radsimp", "ratsimp", "together", "trigsimp",
}  # fmt: skip


class FieldIndex(NonScalar, Lettered):
    """The w of V_w. It is no Word, so that ``subs`` on words changes coefficients alone."""

    __slots__ = ()

    def _spell_symbol(self, speller: Speller) -> str:
        return spell_field(speller, self._flat, "words")


class _NoFunctionError(InvalidTypeError, AttributeError):
    """Also an AttributeError, so that tools which list an object's attributes pass over it."""


class Expansion(Rebuildable, NonScalar, TypedBasic):
    """The series Σ c_w V_w, known on every word up to a grade. Asking beyond that is an error.

    ``e[w]`` is the coefficient c_w, and is linear in a sum of words w. A product multiplies the
    coefficients and concatenates the indices, on the words that both factors know. A sum keeps
    the terms of both. ``e**k`` takes any scalar k, so ``e**-1`` is the inverse.

    Parameters
    ----------
    terms : dict
        ``{w: c_w}``. A coefficient is a scalar, a sum of words or a polynomial in integrals.
    depth : int
        The highest grade that is known.
    basis : {"words", "brackets"}
        With brackets each w is a Lyndon word and stands for its standard bracket.
    grading : {"length", "variance"}
        The grade of a word: its length, or its length with the letter 0 counted twice.
    alphabet : Alphabet, optional
        The driver of the integrals in the coefficients, for ``expectation``, ``to_ito`` and the
        like. With ``Alphabet(d)`` for a Symbol d, each named letter of a w is summed from 1 to d.

    Examples
    --------
    >>> e = Expansion({"1": Word("1"), "2": Word("2")}, depth=2)
    >>> (e * e)["12"]
    Word("12") + Word("21")
    >>> ((1 + e)**-1)[Word("1") - Word("22")]
    -Word("1") - 2*Word("22")
    """

    _iterable = False
    _op_priority = 30.0
    _binding = Binding.SUM
    _summed_kind: ClassVar[type["Expansion"]]

    def __new__(
        cls,
        terms: Mapping[Any, Exact] | Iterable[tuple[Words, Exact]],
        depth: Grade,
        basis: str = "words",
        grading: str | Iterable[tuple[int, int]] = "length",
        alphabet: object = None,
    ) -> "Expansion":
        extent, basis = _read_extent(as_count(depth, "The depth"), grading), str(basis).lower()
        if basis not in ("words", "brackets"):
            raise InvalidValueError(f'The basis is "words" or "brackets", not {basis!r}.')
        pairs = terms.items() if isinstance(terms, Mapping) else terms
        pairs = list(pairs) if isinstance(pairs, Iterable) else None
        if pairs is None or not all(map(_is_pair, pairs)):
            raise InvalidTypeError(
                f'The terms of an Expansion are a dict, such as {{"12": 1}}, not {brief(terms)}.'
            )
        context = Context.of(alphabet)
        kind = cls._summed_kind if context.is_summed else cls
        total: dict[Letters, Expr] = {}
        for key, value in pairs:
            word = key._flat if isinstance(key, FieldIndex) else as_letters(key)
            if word not in extent or not kind._is_index(word, basis):
                raise InvalidValueError(
                    f"{Word._from_letters(word)} goes beyond {extent.describe()}, or is not the "
                    "Lyndon word that a bracket needs. Change the word, the depth or the basis."
                )
            add_into(total, {word: as_coefficient(value)})
        return kind._from_terms(total, extent, basis, context)

    @classmethod
    def _is_index(cls, word: Letters, basis: str) -> bool:
        return basis == "words" or is_lyndon(word)

    @classmethod
    def _from_terms(
        cls,
        terms: Mapping[Letters, Expr],
        extent: Extent,
        basis: str,
        context: Context = NO_CONTEXT,
    ) -> "Expansion":
        """The constructor for terms that are known to be valid."""
        kept = [word for word in sorted_words(terms) if terms[word] is not S.Zero]
        if has_named(set().union(*kept)):
            fields = list(map(FieldIndex._from_letters, kept))
        else:
            fields = atoms_holding(FieldIndex, kept)
        pairs = (Basic.__new__(Tuple, V, terms[w]) for V, w in zip(fields, kept, strict=True))
        arguments = [Basic.__new__(Tuple, *pairs), Integer(extent.depth), Label(basis)]
        if extent.grading != "length":
            arguments.append(
                Label("variance") if extent.grading == "variance" else Tuple(*extent.bounds)
            )
        return Basic.__new__(cls, *arguments)._within(context)

    def _within(self, context: Context) -> "Expansion":
        """The same terms in another context, which is the last argument unless it is empty."""
        if context == self._context:
            return self
        arguments = (*self.args, Label("length"))[:4] if context != NO_CONTEXT else ()
        last = (*arguments, context) if arguments else self._hashable_content()
        return Basic.__new__(type(self), *last)

    def _as_whole(self) -> "Expansion":
        """The same terms as a finite sum, whose other coefficients are 0."""
        return self._within(Context.of(self.alphabet, is_whole=True))

    def _hashable_content(self) -> tuple[Basic, ...]:
        return self.args[:3] if Label("length") in self.args[3:4] else self.args[:4]

    @property
    def _context(self) -> Context:
        return self.args[4] if len(self.args) > 4 else NO_CONTEXT

    @property
    def alphabet(self) -> Any:
        """The Alphabet that drives the coefficients, or None for standard Brownian motion.

        A coefficient that is taken out is a plain expression, so pass this along with it.
        ``e[w]`` warns of that, and ``items`` does not.

        Examples
        --------
        >>> from shufflealg import Alphabet, chen_strichartz, expectation
        >>> e = chen_strichartz(Alphabet(1, covariance=[[4]]), 1)
        >>> [expectation(c**2, alphabet=e.alphabet) for _, c in e.items()]
        [t**2, 4*t]
        """
        return self._context.alphabet

    @property
    def depth(self) -> int:
        """The highest grade that is known, which is also the length of the longest known word.

        Examples
        --------
        >>> Expansion({"0": 1}, 3).depth
        3
        """
        return int(self.args[1])

    @property
    def grading(self) -> str:
        """How ``depth`` is counted: "length", "variance", or "mixed" where both were combined.

        Examples
        --------
        >>> Expansion({"0": 1}, 3, grading="variance").grading
        'variance'
        """
        return self._extent.grading

    @property
    def basis(self) -> str:
        """Whether an index stands for V_w ("words") or for a standard bracket ("brackets").

        Examples
        --------
        >>> Expansion({"12": 1, "21": -1}, 2).in_brackets().basis
        'brackets'
        """
        return str(self.args[2])

    @cached_property
    def _extent(self) -> Extent:
        """The words that ``depth`` and ``grading`` name."""
        return _read_extent(self.depth, *self.args[3:4])

    @property
    def _reach(self) -> Extent:
        """The words on which a product is worked out."""
        return Extent.through(self.depth, "length") if self._context.is_whole else self._extent

    @cached_property
    def _terms(self) -> dict[Letters, Expr]:
        return {index._flat: value for index, value in self.args[0].args}

    def items(self) -> list[tuple[Letters, Expr]]:
        """The terms that are not zero, by length and then in lexicographic order.

        Returns
        -------
        list of (letters, coefficient)

        Examples
        --------
        >>> Expansion({"12": 5, "2": 1}, 2).items()
        [((2,), 1), ((1, 2), 5)]
        """
        return list(self._terms.items())

    def __iter__(self) -> Iterator[Letters]:
        return iter(self._terms)

    def __len__(self) -> int:
        return len(self._terms)

    def __contains__(self, word: object) -> bool:
        return as_letters(word) in self._terms

    def __getitem__(self, index: Words) -> Expr:
        return taken_out(self._paired_with(index), self.alphabet, "e.alphabet")

    def _paired_with(self, index: Words) -> Expr:
        if not isinstance(index, Expr) or isinstance(index, Symbol | Lettered) or index is S.One:
            return self._coefficient(as_letters(index))
        total: Parts = {}
        for word, value in to_vector(index).items():
            add_into(total, arithmetic.split(self._coefficient(word)), value)
        return arithmetic.join(total)

    def _require_known(self, word: Letters) -> None:
        if word not in self._extent and not self._context.is_whole:
            raise InvalidValueError(
                f"This expansion stops at {self._extent.describe()}, so the coefficient of "
                f"{brief(Word._from_letters(word))} is unknown. Compute it to a greater depth."
            )
        if has_named(word):
            letters = set().union(*self._terms) - {0}
            if set(filter(is_named, word)) - letters and not all(map(is_named, letters)):
                raise InvalidValueError(
                    f"The coefficient of {Word._from_letters(word)} depends on the value of its "
                    "named letters, as this expansion has numbered ones. Put in numbers."
                )

    def _coefficient(self, word: Letters) -> Expr:
        if word not in self._terms:
            self._require_known(word)
            if self.basis == "brackets" and not is_lyndon(word):
                raise InvalidValueError(
                    f"{Word._from_letters(word)} is not a Lyndon word, so it names no bracket. For "
                    "the coefficient of the word itself use .in_words()."
                )
        return self._terms.get(word, S.Zero)

    def applyfunc(self, function: Callable[[Expr], object]) -> "Expansion":
        """Rewrite each coefficient that is not zero.

        Parameters
        ----------
        function : callable
            From a coefficient to its new value.

        Returns
        -------
        Expansion

        Examples
        --------
        >>> Expansion({"1": 3}, 2).applyfunc(lambda c: c**2)
        Expansion({"1": 9}, depth=2)
        """
        terms = {word: as_coefficient(function(value)) for word, value in self._terms.items()}
        return self._from_terms(terms, self._extent, self.basis, self._context)

    def expand(self, **hints: bool) -> "Expansion":
        """Multiply out each coefficient.

        Parameters
        ----------
        **hints
            As for SymPy's ``expand``.

        Returns
        -------
        Expansion

        Examples
        --------
        >>> Expansion({"1": 2*Word("1")*(1 + Word("1"))}, 1).expand()
        Expansion({"1": 2*Word("1") + 4*Word("11")}, depth=1)
        """
        return self.applyfunc(lambda value: value.expand(**hints))

    def diff(self, *variables: Any, **options: Any) -> "Expansion":
        """Differentiate each coefficient.

        Parameters
        ----------
        *variables, **options
            As for SymPy's ``diff``.

        Returns
        -------
        Expansion

        Examples
        --------
        >>> from sympy.abc import k
        >>> Expansion({"1": k**2}, 1).diff(k)
        Expansion({"1": 2*k}, depth=1)
        """
        return self.applyfunc(lambda value: value.diff(*variables, **options))

    def in_words(self) -> "Expansion":
        """The same series with its brackets multiplied out.

        Returns
        -------
        Expansion

        Examples
        --------
        >>> Expansion({"12": 1}, 2, "brackets").in_words()
        Expansion({"12": 1, "21": -1}, depth=2)
        """
        return self if self.basis == "words" else self._joined(self._words(), self._extent)

    def in_brackets(self) -> "Expansion":
        """The same series in standard Lyndon brackets. It must be a Lie series.

        Returns
        -------
        Expansion

        Examples
        --------
        >>> Expansion({"12": 1, "21": -1}, 2).in_brackets()
        Expansion({"12": 1}, depth=2, basis="brackets")
        """
        if self.basis == "brackets":
            return self
        return self._joined(arithmetic.words_to_brackets(self._split()), self._extent, "brackets")

    def exp(self) -> "Expansion":
        """The exponential, in words. The coefficient of the empty word must be a scalar.

        Returns
        -------
        Expansion

        Examples
        --------
        >>> Expansion({"1": 1}, 2).exp()
        Expansion({"": 1, "1": 1, "11": Rational(1, 2)}, depth=2)
        """
        return self._function(functions.exponential)

    def log(self) -> "Expansion":
        """The logarithm, in words. The coefficient of the empty word must be a scalar, not 0.

        Returns
        -------
        Expansion

        Examples
        --------
        >>> Expansion({"": 1, "1": 1}, 3).log()
        Expansion({"1": 1, "11": Rational(-1, 2), "111": Rational(1, 3)}, depth=3)
        """
        return self._function(functions.logarithm)

    def _eval_derivative(self, symbol: Expr) -> "Expansion":
        return self.diff(symbol)

    def _eval_simplify(self, **options: Any) -> "Expansion":
        return self.applyfunc(lambda value: value.simplify(**options))

    @property
    def is_Float(self) -> bool:
        """SymPy's functions ask this of their argument, and have no hook to evaluate."""
        raise _NoFunctionError(_NOT_AN_EXPRESSION)

    if not TYPE_CHECKING:  # mypy would accept any attribute

        def __getattr__(self, name: str) -> Callable[..., "Expansion"]:
            if name in _TERM_BY_TERM:
                return lambda *args, **options: self.applyfunc(methodcaller(name, *args, **options))
            if hasattr(Expr, name):
                raise _NoFunctionError(_NOT_AN_EXPRESSION)
            raise AttributeError(f"'Expansion' object has no attribute {name!r}")

    def _split(self) -> Series:
        return {word: arithmetic.split(value) for word, value in self._terms.items()}

    def _words(self) -> Series:
        series = self._split()
        return series if self.basis == "words" else arithmetic.brackets_to_words(series)

    def _joined(
        self, series: Series, extent: Extent, basis: str = "words", context: Context | None = None
    ) -> "Expansion":
        terms = {word: arithmetic.join(parts) for word, parts in series.items()}
        return self._from_terms(terms, extent, basis, self._context if context is None else context)

    def _product(self, x: Series, y: Series, extent: Extent) -> Series:
        return arithmetic.product(x, y, extent)

    def _function(self, function: Callable[..., Series], *arguments: Expr) -> "Expansion":
        series = function(self._words(), *arguments, self._reach, self._product)
        return self._joined(series, self._reach, "words", self._context.cut())

    def _coerced(self, other: "Expansion | Exact") -> "Expansion":
        if isinstance(other, Expansion):
            return other
        terms = {(): as_expression(other, _OPERAND)}
        return self._from_terms(terms, self._extent, "words", self._context)

    def __add__(self, other: "Expansion | Exact") -> "Expansion":
        other = self._coerced(other)
        context = self._context.joined(other._context)
        if not other._terms:
            return self._within(context)
        if self.basis == other.basis:
            total, addend, basis = self._split(), other._split(), self.basis
        else:
            total, addend, basis = self._words(), other._words(), "words"
        for word, parts in addend.items():
            add_into(total.setdefault(word, {}), parts)
        return self._joined(total, self._extent | other._extent, basis, context)

    __radd__ = __add__

    def __neg__(self) -> "Expansion":
        return self * -1

    def __sub__(self, other: "Expansion | Exact") -> "Expansion":
        return self + -self._coerced(other)

    def __rsub__(self, other: "Expansion | Exact") -> "Expansion":
        return -self + other

    def __mul__(self, other: "Expansion | Exact") -> "Expansion":
        if not isinstance(other, Expansion):
            factor = arithmetic.split(as_expression(other, _OPERAND))
            scaled = {w: arithmetic.multiply(parts, factor) for w, parts in self._split().items()}
            return self._joined(scaled, self._extent, self.basis)
        other = self._coerced(other)
        extent, context = self._reach & other._reach, self._context.joined(other._context).cut()
        series = self._product(self._words(), other._words(), extent)
        return self._joined(series, extent, "words", context)

    __rmul__ = __mul__

    def __truediv__(self, divisor: "Expansion | Exact") -> "Expansion":
        if isinstance(divisor, Expansion):
            return self * divisor**-1
        return self * (1 / as_expression(divisor, "a scalar"))

    def __rtruediv__(self, other: "Expansion | Exact") -> "Expansion":
        return self**-1 * other

    def __pow__(self, exponent: Exact) -> "Expansion":
        power = as_scalar(exponent, "The exponent of an expansion")
        return self._function(functions.power, power)

    _eval_power = __pow__  # for SymPy's sqrt

    def __rpow__(self, base: Exact) -> "Expansion":
        return (self * log(as_scalar(base, "The base of a power"))).exp()

    def _eval_subs(self, old: Basic, new: Basic) -> "Expansion":
        if self.basis == "brackets" and any(has_named(w) and old in w for w in self._terms):
            return substituted(self.in_words(), old, new).in_brackets()
        pairs = [(substituted(w, old, new), substituted(c, old, new)) for w, c in self.args[0]]
        return Expansion(pairs, *self.args[1:4])._within(substituted(self._context, old, new))

    def subs(self, *values: Any, **options: Any) -> "Expansion":
        """Put values into the coefficients, and into the driver's parameters."""
        # SymPy's cache may answer with an equal series of another context.
        changed = super().subs(*values, **options)
        if not isinstance(changed, Expansion):
            return changed
        return changed._within(self._replaced_context(changed, *values, **options))

    def _replaced_context(self, result: "Expansion", *values: Any, **options: Any) -> Context:
        return self._context.subs(*values, **options)

    def __getstate__(self) -> None:
        """The cached terms are not state."""

    def _spell_options(self, speller: Speller) -> str:
        options = [f"depth={self.depth}"]
        if self.basis == "brackets":
            options.append('basis="brackets"')
        if self.grading == "variance":
            options.append('grading="variance"')
        elif self.grading == "mixed":
            options.append(f"grading={list(self._extent.bounds)}")
        if self.alphabet is not None:
            options.append(f"alphabet={speller.show(self.alphabet)}")
        return ", ".join(options)

    def _spell(self, speller: Speller) -> str:
        """The series in a printer's dialect."""
        if speller.dialect == "python":
            pairs = speller.listed(self._named_terms(), lambda item: _spell_item(speller, *item))
            return f"Expansion({{{pairs}}}, {self._spell_options(speller)})"
        return self._spell_series(speller)

    def _named_terms(self) -> list[tuple[Letters, Expr]]:
        return self.items()

    def _spell_series(self, speller: Speller) -> str:
        return self._spell_terms(speller, [("", value, word) for word, value in self.items()])

    def _spell_field(self, speller: Speller, word: Letters) -> str:
        return spell_field(speller, word, self.basis)

    def _spell_terms(self, speller: Speller, terms: Iterable[tuple[str, Expr, Letters]]) -> str:
        """Each term is what stands in front of it, a coefficient and a word."""
        space = r"\," if speller.dialect == "latex" else "⋅"
        pieces = []
        for front, value, word in terms:
            negative = not value.is_Add and value.could_extract_minus_sign()
            size = -value if negative else value
            factors = [speller.operand(size, Binding.PRODUCT)] if size != 1 or not word else []
            factors += [self._spell_field(speller, word)] if word else []
            pieces += [" - " if negative else " + ", front, space.join(factors)]
        return "".join(pieces).removeprefix(" + ").strip() or "0"


def as_coefficient(value: object) -> Expr:
    coefficient = as_expression(value, "a coefficient")
    require_finite(coefficient)
    return coefficient


def _is_pair(item: object) -> bool:
    return isinstance(item, tuple | list | Tuple) and len(item) == 2


def _read_extent(depth: int, grading: object = "length") -> Extent:
    """A mixed grading is a list of bounds (length, variance grade), as ``repr`` writes it."""
    if isinstance(grading, list | tuple | Tuple) and len(grading) and all(map(_is_pair, grading)):
        bounds = [(as_count(m, "A length"), as_count(n, "A grade")) for m, n in grading]
        return Extent.of(bounds) & Extent.through(depth, "length")
    return Extent.through(depth, require_grading(grading))


def spell_field(speller: Speller, word: Letters, basis: str) -> str:
    """V_w, or the standard bracket of a Lyndon word. A printer's ``field_symbol`` replaces V."""
    if basis == "words" or len(word) == 1:
        return speller.subscripted(speller.setting("field_symbol", "V"), word)
    return "[{}, {}]".format(*(spell_field(speller, half, basis) for half in standard_split(word)))


def _spell_item(speller: Speller, word: Letters, value: Expr) -> str:
    return f"{_key(speller, word)}: {speller.show(value)}"


def _key(speller: Speller, word: Letters) -> str:
    if has_named(word):
        return speller.show(Word._from_letters(word))
    text = speller.argument(word)
    return f"({text[1:-1]},)" if text.startswith("[") else text

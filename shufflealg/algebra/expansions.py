"""Series in the vector fields: sums of a coefficient times V_w, or times a bracket."""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import Any

from sympy import Add, Basic, Expr, Integer, Mul, S, Tuple
from sympy.core.symbol import Str

from ..kernel import shuffles
from ..kernel.letters import Letters, has_named, sorted_words
from ..kernel.lie import Brackets
from ..kernel.lyndon import is_lyndon, standard_split
from ..kernel.vectors import add_into, without_zeros
from ..printing.reprs import Rebuildable
from ..printing.spelling import Binding, Speller
from ..runtime.errors import InvalidValueError, ShuffleAlgError
from ..runtime.progress import progress
from .arguments import as_count
from .bridge import to_vector
from .coefficients import expanded, to_scalar
from .indexed_symbols import Lettered
from .scalars import NonScalar, as_expression, holds_non_scalar, require_exact
from .word_input import as_letters
from .words import Word, word_sum

# {letters of a word, or any other product of symbols: scalar}
_Parts = dict[Any, Any]


class FieldIndex(NonScalar, Lettered):
    """The w of V_w. It is no Word, so that ``subs`` on words changes coefficients alone."""

    __slots__ = ()

    def spell_symbol(self, speller: Speller) -> str:
        return spell_field(speller, self._flat, "words")


class Expansion(Rebuildable, NonScalar, Basic):
    """The series Σ c_w V_w, known through words of length ``depth``.

    With ``basis="brackets"`` each w is a Lyndon word and stands for its standard bracket.
    A product shuffles the coefficients and concatenates the indices, through the lesser depth.

    >>> from shufflealg import Word
    >>> e = Expansion({"1": Word("1"), "2": Word("2")}, depth=2)
    >>> (e * e)["12"]
    Word("12") + Word("21")
    """

    _iterable = False
    _op_priority = 30.0
    binding = Binding.SUM

    def __new__(cls, terms: Any, depth: Any, basis: Any = "words") -> Any:
        depth, basis = as_count(depth, "The depth"), str(basis)
        if basis not in ("words", "brackets"):
            raise InvalidValueError(f'The basis is "words" or "brackets", not {basis!r}.')
        total: dict[Letters, Expr] = {}
        for key, value in terms.items() if isinstance(terms, Mapping) else terms:
            word = key._flat if isinstance(key, FieldIndex) else as_letters(key)
            if len(word) > depth or (basis == "brackets" and not is_lyndon(word)):
                raise InvalidValueError(
                    f"{FieldIndex.from_letters(word)} is longer than the depth {depth}, or is "
                    "not the Lyndon word that a bracket needs. Change the word, the depth or the "
                    "basis."
                )
            add_into(total, {word: as_expression(value, "a coefficient")})
        return cls.from_terms(total, depth, basis)

    @classmethod
    def from_terms(cls, terms: Mapping[Letters, Expr], depth: int, basis: str) -> "Expansion":
        kept = [word for word in sorted_words(terms) if terms[word] is not S.Zero]
        pairs = (Basic.__new__(Tuple, FieldIndex._node(word), terms[word]) for word in kept)
        return Basic.__new__(cls, Basic.__new__(Tuple, *pairs), Integer(depth), Str(basis))

    @property
    def depth(self) -> int:
        return int(self.args[1])

    @property
    def basis(self) -> str:
        return str(self.args[2].name)

    @cached_property
    def _terms(self) -> dict[Letters, Expr]:
        return {index._flat: value for index, value in self.args[0]}

    def items(self) -> list[tuple[Letters, Expr]]:
        """(letters, coefficient) for the non-zero terms, by length and then lexicographic."""
        return list(self._terms.items())

    def __iter__(self) -> Iterator[Letters]:
        return iter(self._terms)

    def __len__(self) -> int:
        return len(self._terms)

    def __contains__(self, word: Any) -> bool:
        return as_letters(word) in self._terms

    def __getitem__(self, word: Any) -> Expr:
        letters = as_letters(word)
        if len(letters) > self.depth:
            raise InvalidValueError(
                f"This expansion stops at length {self.depth}, so the coefficient of a word of "
                f"length {len(letters)} is unknown. Compute it to a greater depth."
            )
        if self.basis == "brackets" and not is_lyndon(letters):
            raise InvalidValueError(
                f"{word!r} is not a Lyndon word, so it names no bracket. For the coefficient of "
                "the word itself use .in_words()."
            )
        return self._terms.get(letters, S.Zero)

    def applyfunc(self, function: Callable[[Expr], Any]) -> "Expansion":
        """The expansion with ``function`` applied to each coefficient."""
        terms = {w: as_expression(function(c), "a coefficient") for w, c in self._terms.items()}
        return self.from_terms(terms, self.depth, self.basis)

    def expand(self, **hints: Any) -> "Expansion":
        return self.applyfunc(lambda value: value.expand(**hints))

    def in_words(self) -> "Expansion":
        """The same series with its brackets multiplied out."""
        if self.basis == "words":
            return self
        brackets, total = Brackets(), dict[Letters, _Parts]()
        for lyndon, parts in progress(self._split().items(), "brackets"):
            for word, count in brackets(lyndon).items():
                add_into(total.setdefault(word, {}), parts, count)
        return self._joined(total, self.depth, "words")

    def in_brackets(self) -> "Expansion":
        """The same series in standard Lyndon brackets. It must be a Lie series."""
        if self.basis == "brackets":
            return self
        brackets, rest, found = Brackets(), self._split(), dict[Letters, _Parts]()
        # A bracket is its Lyndon word plus larger words, so the least word left decides.
        waiting = sorted_words(rest)[::-1]
        while waiting:
            word = waiting.pop()
            if not (parts := without_zeros(rest[word])):
                continue
            if not is_lyndon(word):
                raise InvalidValueError(
                    f"This is not a Lie series: it first fails at the word {_quoted(word)}, where "
                    f"no bracket accounts for {_join(parts)}. Keep it in words."
                )
            found[word], bracket = parts, brackets(word)
            if new := bracket.keys() - rest.keys():
                waiting = sorted_words([*waiting, *new])[::-1]
            for larger, count in bracket.items():
                add_into(rest.setdefault(larger, {}), parts, -count)
        return self._joined(found, self.depth, "brackets")

    def _split(self) -> dict[Letters, _Parts]:
        return {word: _split(value) for word, value in self._terms.items()}

    def _joined(self, total: dict[Letters, _Parts], depth: int, basis: str) -> "Expansion":
        return self.from_terms({word: _join(parts) for word, parts in total.items()}, depth, basis)

    def _coerced(self, other: Any) -> "Expansion":
        if isinstance(other, Expansion):
            return other
        value = as_expression(other, "an Expansion, a scalar or a sum of words")
        return self.from_terms({(): value}, self.depth, "words")

    def __add__(self, other: Any) -> "Expansion":
        other = self._coerced(other)
        if not other._terms:
            return self
        left, right = (
            (self, other) if self.basis == other.basis else (self.in_words(), other.in_words())
        )
        total = left._split()
        for word, parts in right._split().items():
            add_into(total.setdefault(word, {}), parts)
        return self._joined(total, max(self.depth, other.depth), left.basis)

    __radd__ = __add__

    def __neg__(self) -> "Expansion":
        return self * -1

    def __sub__(self, other: Any) -> "Expansion":
        return self + -self._coerced(other)

    def __rsub__(self, other: Any) -> "Expansion":
        return -self + other

    def __mul__(self, other: Any) -> "Expansion":
        if not isinstance(other, Expansion):
            factor = _split(as_expression(other, "an Expansion, a scalar or a sum of words"))
            scaled = {word: _multiply(parts, factor) for word, parts in self._split().items()}
            return self._joined(scaled, self.depth, self.basis)
        depth, total = min(self.depth, other.depth), dict[Letters, _Parts]()
        right = other.in_words()._split()
        for u, first in progress(self.in_words()._split().items(), "product"):
            for v, second in right.items():
                if len(u) + len(v) > depth:
                    break
                add_into(total.setdefault(u + v, {}), _multiply(first, second))
        return self._joined(total, depth, "words")

    __rmul__ = __mul__

    def __truediv__(self, divisor: Any) -> "Expansion":
        return self * (1 / as_expression(divisor, "a scalar"))

    def __pow__(self, exponent: Any) -> "Expansion":
        power = self._coerced(1)
        for _ in range(as_count(exponent, "The exponent of an expansion")):
            power = power * self
        return power

    def _eval_subs(self, old: Any, new: Any) -> Any:
        if self.basis == "brackets" and any(has_named(w) and old in w for w in self._terms):
            return self.in_words()._subs(old, new).in_brackets()
        pairs = [(index._subs(old, new), value._subs(old, new)) for index, value in self.args[0]]
        return Expansion(pairs, self.depth, self.basis)

    def __getstate__(self) -> None:
        """The cached terms are not state."""

    def spell(self, speller: Speller) -> str:
        if speller.dialect == "python":
            pairs = (f"{_key(speller, w)}: {speller.show(c)}" for w, c in self._terms.items())
            basis = ', basis="brackets"' * (self.basis == "brackets")
            return f"Expansion({{{', '.join(pairs)}}}, depth={self.depth}{basis})"
        space = r"\," if speller.dialect == "latex" else "⋅"
        text = ""
        for word, value in self._terms.items():
            negative = not value.is_Add and value.could_extract_minus_sign()
            size = -value if negative else value
            pieces = [speller.operand(size, Binding.PRODUCT)] if size != 1 or not word else []
            pieces += [spell_field(speller, word, self.basis)] if word else []
            text += (" - " if negative else " + ") + space.join(pieces)
        return text.removeprefix(" + ").strip() or "0"


def spell_field(speller: Speller, word: Letters, basis: str) -> str:
    """V_w, or the standard bracket of a Lyndon word. A printer's ``field_symbol`` replaces V."""
    if basis == "words" or len(word) == 1:
        return speller.subscripted(speller.setting("field_symbol", "V"), word)
    return "[{}, {}]".format(*(spell_field(speller, half, basis) for half in standard_split(word)))


def _key(speller: Speller, word: Letters) -> str:
    if has_named(word):
        return speller.show(Word.from_letters(word))
    text = speller.argument(word)
    return f"({text[1:-1]},)" if text.startswith("[") else text


def _quoted(word: Letters) -> str:
    return str(FieldIndex.from_letters(word)).removeprefix("FieldIndex(")[:-1]


def _split(value: Expr) -> _Parts:
    try:
        return to_vector(value)
    except ShuffleAlgError:  # integrals, or values of unknown maps
        require_exact(value)
        if not value.is_commutative:
            raise
    parts: _Parts = {}
    for term in Add.make_args(value.expand()):
        symbols = Mul(*(factor for factor in Mul.make_args(term) if holds_non_scalar(factor)))
        scalar = Mul(*(factor for factor in Mul.make_args(term) if not holds_non_scalar(factor)))
        key = (
            () if symbols is S.One else symbols.letters if hasattr(symbols, "is_word") else symbols
        )
        add_into(parts, {key: to_scalar(scalar)})
    return parts


def _join(parts: _Parts) -> Expr:
    words = word_sum({key: value for key, value in parts.items() if type(key) is tuple})
    others = [
        term * key
        for key, value in parts.items()
        if type(key) is not tuple
        for term in Add.make_args(expanded(value))
    ]
    return Add(words, *others) if others else words


def _multiply(x: _Parts, y: _Parts) -> _Parts:
    if all(type(key) is tuple for key in (*x, *y)):
        return shuffles.shuffle(x, y)
    return _split(_join(x) * _join(y))

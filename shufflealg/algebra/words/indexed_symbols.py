"""The base of all symbols that are indexed by words, and sums of them."""

from collections.abc import Callable, Mapping
from typing import Any, ClassVar, TypeVar

from sympy import Atom, Basic, Expr, S, Subs, Symbol, srepr

from ...kernel.words.letters import Letter, Letters, has_named, is_named
from ...kernel.words.vectors import distinct
from ...printing.spelling import Spelled, Speller
from ...printing.sympy_internals import (
    atoms_holding,
    blank,
    simultaneous_placeholder,
    sum_of_groups,
    with_constant,
)
from ...printing.typed_bases import TypedExpr
from ...runtime.caches import bounded_cache
from ...runtime.collector import collection_paused
from ...runtime.errors import InvalidTypeError
from ..scalars.coefficients import Scalar, expanded, summands
from .long_sums import printable
from .word_input import as_letter, as_letters, read_letters

Kind = TypeVar("Kind", bound="Lettered")

_BETWEEN_WORDS = -1


class Leaf(Atom):
    """An atom that holds data. Some of SymPy's functions rebuild even an atom from its ``args``."""

    __slots__ = ()

    @property
    def func(self) -> Callable[[], "Leaf"]:
        return lambda: self


class LetterSlots(Leaf):
    """The numbered letters of a word, with None where a named letter goes."""

    __slots__ = ("slots",)

    def __new__(cls, slots: tuple[int | None, ...]) -> Any:
        node = blank(cls)
        node.slots = slots
        return node

    def __getnewargs__(self) -> tuple[Any, ...]:
        return (self.slots,)

    def _hashable_content(self) -> tuple[Any, ...]:
        return (str(self.slots),)

    def _sympystr(self, printer: Any) -> str:
        return f"LetterSlots({self.slots})"


class Lettered(Spelled, TypedExpr):
    """A commutative symbol indexed by letters.

    Numbered letters stay out of ``args``, where ``subs(2, 3)`` would rewrite them. Named letters
    are in ``args``, so that ``subs``, ``has`` and ``Sum`` see them.
    """

    __slots__ = ("_flat",)
    _flat: Letters
    is_commutative = True
    is_number = False
    is_comparable = False
    _diff_wrt = True

    def __new__(cls: type[Kind], *items: object) -> Kind:
        if items and isinstance(items[0], LetterSlots):
            names = map(as_letter, items[1:])
            return cls._from_letters(tuple(next(names) if a is None else a for a in items[0].slots))
        return cls._from_letters(cls._read(items))

    @classmethod
    def _read(cls, items: tuple[Any, ...]) -> Letters:
        return read_letters(items)

    @classmethod
    def _from_letters(cls, flat: Letters) -> Any:
        """The value for letters that are known to be valid."""
        return cls._node(flat)

    @classmethod
    def _node(cls, flat: Letters) -> Any:
        args: tuple[Any, ...] = ()
        if has_named(flat):
            slots = tuple([a if type(a) is int else None for a in flat])
            args = (_shared_slots(slots), *[a for a in flat if type(a) is not int])
        node = blank(cls, args)
        node._flat = flat
        return node

    def _index_words(self) -> tuple[Letters, ...]:
        """The words that index the symbol."""
        return (self._flat,)

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self._index_words()

    def _hashable_content(self) -> tuple[Any, ...]:
        return _identity(self._flat) if self.args else (len(self._flat), 0, self._flat)

    @property
    def is_Atom(self) -> bool:
        return not self.args

    @property
    def free_symbols(self) -> set[Symbol]:
        return set(self.args[1:])

    def doit(self, **hints: Any) -> Any:
        return self

    def _eval_subs(self, old: Any, new: Any) -> Any:
        if old not in self.args[1:]:
            return None
        if (placeholder := simultaneous_placeholder(new)) is not None:
            return self.xreplace({old: placeholder})
        # Sum.doit shifts its own index in search of a closed form, and must find none.
        return Subs(self, old, new) if old.is_Dummy and new.is_Add else None

    def _eval_simplify(self, **options: Any) -> Any:
        return self

    def _eval_evalf(self, precision: int) -> None:
        return None

    def _eval_derivative(self, symbol: Any) -> Any:
        return S.One if symbol == self else S.Zero

    def _eval_nseries(self, *arguments: Any, **options: Any) -> Any:
        return self

    def _eval_is_polynomial(self, symbols: Any) -> bool:
        return self.free_symbols.isdisjoint(symbols)

    _eval_is_rational_function = _eval_is_polynomial

    def is_constant(self, *wrt: Any, **flags: Any) -> bool:
        return bool(wrt) and not self.free_symbols & set(wrt)

    def matches(self, expr: Any, repl_dict: Any = None, old: bool = False) -> Any:
        return dict(repl_dict or {}) if self == expr else None

    def sort_key(self, order: Any = None) -> tuple[Any, ...]:
        # A string, as other keys hold strings here and Python cannot compare those with ints.
        letters = " ".join(a.name if is_named(a) else f"{a + 1:020}" for a in self._flat)
        label = f"{len(self._flat):9}{letters}"
        return self.class_key(), (1, (label,)), S.One.sort_key(), S.One

    def _sympyrepr(self, printer: Any) -> str:
        words = (", ".join(map(srepr, word)) for word in self._index_words())
        return f"{type(self).__name__}({', '.join(f'[{word}]' for word in words)})"

    def _spell(self, speller: Speller) -> str:
        words = self._index_words()
        if speller.dialect == "python":
            return f"{type(self).__name__}({', '.join(map(speller.argument, words))})"
        return self._spell_symbol(speller)

    def _spell_symbol(self, speller: Speller) -> str:
        """The symbol in pretty text or LaTeX."""
        raise NotImplementedError


class LetteredPair(Lettered):
    """A symbol indexed by two words."""

    __slots__ = ()
    _symmetric: ClassVar[bool] = False

    @classmethod
    def _read(cls, items: tuple[Any, ...]) -> Letters:
        if len(items) != 2:
            raise InvalidTypeError(
                f'{cls.__name__} takes two words, as in {cls.__name__}("1", "").'
            )
        return cls._key(*map(as_letters, items))

    @classmethod
    def _from_letters(cls, flat: Letters) -> Any:
        cut = flat.index(_BETWEEN_WORDS)
        return cls._node(cls._key(flat[:cut], flat[cut + 1 :]))

    @classmethod
    def _key(cls, u: Letters, v: Letters) -> Letters:
        """What indexes the pair in ``lettered_sum``."""
        if cls._symmetric and _identity(v) < _identity(u):
            u, v = v, u
        return (*u, _BETWEEN_WORDS, *v)

    @property
    def pair(self) -> tuple[Letters, Letters]:
        """The letters of the two words.

        Examples
        --------
        >>> from shufflealg import TensorPair
        >>> TensorPair("12", "0").pair
        ((1, 2), (0,))
        """
        cut = self._flat.index(_BETWEEN_WORDS)
        return self._flat[:cut], self._flat[cut + 1 :]

    def _index_words(self) -> tuple[Letters, ...]:
        return self.pair


@collection_paused()
def lettered_sum(
    kind: type[Lettered], vector: Mapping[Letters, Scalar], letters: set[Letter] | None = None
) -> Expr:
    """The expanded sum of ``coefficient * kind(letters)``. The key () stands for 1.

    A caller that knows which ``letters`` occur saves a pass over the words.
    """
    letters = set().union(*vector) if letters is None else letters
    named = has_named(letters)
    # Places are sorted, not words, so that no tuple of letters is hashed again.
    words, values = list(vector), list(vector.values())
    keys = list(map(_key_for(letters), words)) if named else words
    order = sorted(range(len(words)), key=keys.__getitem__)
    if len(set(map(len, words))) > 1 and not named:
        order.sort(key=list(map(len, words)).__getitem__)
    constant = expanded(values[order.pop(0)]) if () in vector else S.Zero
    words = list(map(words.__getitem__, order))
    nodes = list(map(kind._node, words)) if named else atoms_holding(kind, words)
    parts = {key: summands(value) for key, value in distinct(vector).items()}
    groups: dict[Expr, list[Basic]] = {}
    if len(parts) == 1:
        groups = dict.fromkeys(next(iter(parts.values())), nodes)
    else:
        # Each coefficient leads to the lists of its monomials, so a term costs one lookup.
        lists = {key: [groups.setdefault(part, []) for part in parts[key]] for key in parts}
        for node, place in zip(nodes, order, strict=True):
            for members in lists[id(values[place])]:
                members.append(node)
    total = sum_of_groups({scalar: members for scalar, members in groups.items() if members})
    return printable(with_constant(total, constant))


def _key_for(letters: set[Letter]) -> Callable[[Letters], tuple[int, bool, list[int]]]:
    """The order of ``_identity``, with each letter ranked once."""
    rank = {a: place for place, a in enumerate(sorted(letters, key=_letter_identity))}
    return lambda word: (len(word), has_named(word), [rank[a] for a in word])


def _identity(word: Letters) -> tuple[Any, ...]:
    """Orders words as ``Basic.compare`` does."""
    if has_named(word):
        return len(word), 1, tuple(map(_letter_identity, word))
    return len(word), 0, word


@bounded_cache(4096)
def _letter_identity(letter: Letter) -> tuple[Any, ...]:
    return (1, letter.name, srepr(letter)) if is_named(letter) else (0, letter)


@bounded_cache(1024)
def _shared_slots(slots: tuple[int | None, ...]) -> LetterSlots:
    return LetterSlots(slots)

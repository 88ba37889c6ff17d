"""What a series remembers besides its terms: its driver, and whether it was cut."""

import sys
from collections.abc import Mapping
from typing import Any, Protocol, runtime_checkable

from sympy import Basic, Expr, S, Symbol, Tuple, default_sort_key
from sympy.core.symbol import Str

from ...printing.sympy_internals import simultaneous_placeholder
from ...runtime.errors import InvalidTypeError, InvalidValueError, is_users, warn
from ..scalars.exact import brief, holds_non_scalar
from ..words.indexed_symbols import Leaf


@runtime_checkable
class Driven(Protocol):
    """What a series needs of an ``Alphabet``."""

    @property
    def _driver(self) -> object: ...

    @property
    def _has_standard_driver(self) -> bool: ...

    @property
    def _parameters(self) -> frozenset[Symbol]: ...

    @property
    def noises(self) -> int | Expr: ...

    def subs(self, old: Mapping[Symbol, Expr]) -> "Driven": ...


def taken_out(entry: Any, alphabet: Driven | None, name: str) -> Any:
    """What ``__getitem__`` returns. It is a plain expression, so a user is told what it forgets."""
    if alphabet is None or alphabet._has_standard_driver or not isinstance(entry, Expr):
        return entry
    if is_users(sys._getframe(2)) and holds_non_scalar(entry):
        warn(
            "This entry is a plain expression, and does not remember that its driver is not "
            "standard Brownian motion. Take moments and conversions of the whole and index "
            f"afterwards, or give them alphabet={name}."
        )
    return entry


class Label(Leaf, Str):
    """The name of a basis or a grading."""

    __slots__ = ()


class _HeldAlphabet(Leaf):
    __slots__ = ("alphabet", "parameters")

    def __new__(cls, alphabet: Driven, parameters: Tuple) -> Any:
        node = Basic.__new__(cls)
        node.alphabet, node.parameters = alphabet, parameters
        return node

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.alphabet, self.parameters

    _hashable_content = __getnewargs__


class Context(Basic):
    """A SymPy node, so that a series keeps it when it is rebuilt.

    Its arguments are whether the series is whole, which means a finite sum that was not cut, and
    then the alphabet and its parameters. A value for a parameter goes into the alphabet.
    """

    def __new__(cls, is_whole: Basic, *driver: Any) -> Any:
        if driver and driver[0].parameters != driver[1]:
            held, values = driver
            values = [simultaneous_placeholder(value) or value for value in values]
            changed = held.alphabet.subs(dict(zip(held.parameters, values, strict=True)))
            return cls.of(changed, bool(is_whole))
        return Basic.__new__(cls, is_whole, *driver)

    @classmethod
    def of(cls, alphabet: object, is_whole: bool = False) -> "Context":
        if isinstance(alphabet, Context):
            return alphabet
        if alphabet is not None and not isinstance(alphabet, Driven):
            raise InvalidTypeError(f"alphabet= takes an Alphabet, not {brief(alphabet)}.")
        if alphabet is None:
            return cls(S(is_whole))
        symbols = alphabet._parameters | S(alphabet.noises).free_symbols
        parameters = Tuple(*sorted(symbols, key=default_sort_key))
        return cls(S(is_whole), _HeldAlphabet(alphabet, parameters), parameters)

    @property
    def is_whole(self) -> bool:
        return bool(self.args[0])

    @property
    def alphabet(self) -> Any:
        return self.args[1].alphabet if len(self.args) > 1 else None

    @property
    def is_summed(self) -> bool:
        """Whether the number of noises is symbolic."""
        return self.alphabet is not None and isinstance(self.alphabet.noises, Symbol)

    def cut(self) -> "Context":
        return Context(S.false, *self.args[1:])

    def joined(self, other: "Context") -> "Context":
        """The context of a sum. A series that names no driver takes the other's."""
        ours, theirs = self.alphabet, other.alphabet
        if ours and theirs and ours != theirs and ours._driver != theirs._driver:
            raise InvalidValueError(
                f"One series is driven by {ours} and the other by {theirs}, so "
                "their integrals are different variables. Compute both with one alphabet."
            )
        return Context(S(self.is_whole and other.is_whole), *(self.args[1:] or other.args[1:]))


NO_CONTEXT = Context(S.false)

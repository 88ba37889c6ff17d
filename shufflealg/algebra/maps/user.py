"""Maps that users define, unknown maps, and calculus on maps whose formula is hidden."""

from collections.abc import Callable
from typing import Any

from sympy import Expr, Integer, Symbol

from ...kernel.words.letters import Letters
from ...kernel.words.vectors import Vector
from ...printing.spelling import Binding, Speller
from ...printing.sympy_internals import substituted
from ...runtime.errors import InvalidTypeError, ShuffleAlgError
from ..scalars.coefficients import to_scalar, to_sympy
from ..scalars.exact import as_scalar, brief
from ..words.bridge import to_value_vector
from ..words.word import Word
from .endomorphism import AppliedMap, Endomorphism
from .evaluation import Evaluation


class _NameCarrier(Endomorphism):
    is_Atom = True
    _keeps_letters = False
    name: str

    @classmethod
    def _named(cls, name: Any) -> Any:
        if not isinstance(name, str) or not name:
            raise InvalidTypeError(f'A map\'s name is a string, such as "X", but got {name!r}.')
        node = Expr.__new__(cls)
        node.name = name
        return node

    def doit(self, **hints: Any) -> Any:
        return self

    def sort_key(self, order: Any = None) -> tuple[Any, ...]:
        return self.class_key(), *Symbol(self.name).sort_key()[1:]


class EndomorphismSymbol(_NameCarrier):
    """Any map, for statements "for all X". Its values stay held, and ``subs`` replaces it.

    Parameters
    ----------
    name : str
        The name under which it prints.

    Examples
    --------
    >>> from shufflealg import Word, antipode
    >>> X = EndomorphismSymbol("X")
    >>> X(2*Word("12")).subs(X, antipode)
    2*Word("21")
    """

    _has_unknowns = True

    def __new__(cls, name: str) -> "EndomorphismSymbol":
        return cls._named(name)

    def __getnewargs__(self) -> tuple[Any, ...]:
        return (self.name,)

    def _hashable_content(self) -> tuple[Any, ...]:
        return (self.name,)

    def _word_image(self, word: Letters, evaluation: Evaluation) -> Vector:
        return {(): to_scalar(AppliedMap.hold(self, Word._from_letters(word)))}

    def _spell(self, speller: Speller) -> str:
        python = f"EndomorphismSymbol({self.name!r})"
        return python if speller.dialect == "python" else speller.name(self.name)


class LinearMap(_NameCarrier):
    """A user's function of one word, extended linearly."""

    function: Callable[[Any], Any]
    _ignores_names = False

    def __new__(cls, function: Callable[[Any], Any], name: str) -> Any:
        if not callable(function):
            raise InvalidTypeError(
                f"linear_map needs a function from a word to a sum of words, not {brief(function)}."
            )
        node = cls._named(name)
        node.function = function
        return node

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.function, self.name

    def _hashable_content(self) -> tuple[Any, ...]:
        # The node keeps the function alive, so no other function can take its id.
        return self.name, id(self.function)

    def _word_image(self, word: Letters, evaluation: Evaluation) -> Vector:
        argument = Word._from_letters(word)
        try:
            value = self.function(argument)
        except AttributeError as error:
            if word:
                raise
            raise InvalidTypeError(
                f"The function of {self.name} failed on the empty word ({error}). The empty word "
                "is SymPy's 1, which has no .letters: test for w == 1 first."
            ) from error
        try:
            value = Integer(value) if type(value) is int else value
            if evaluation.setting is None or evaluation.algebra.keeps_letters:
                return to_value_vector(value)
            return evaluation.setting._read_words(value)
        except ShuffleAlgError as error:
            raise type(error)(f"The map {self.name} at {argument}: {error}") from error

    def _may_depend_on(self, symbol: Symbol) -> bool:
        return True

    def _eval_subs(self, old: Expr, new: Expr) -> Any:
        return self._pointwise(old, 0, new) if isinstance(old, Symbol) else self

    def _spell(self, speller: Speller) -> str:
        return speller.name(self.name)

    def _sympyrepr(self, printer: Any) -> str:
        return f"linear_map({getattr(self.function, '__name__', 'function')}, {self.name!r})"


def linear_map(fn: Callable[[Any], Any], name: str = "L") -> Endomorphism:
    """The map that is ``fn`` on each word. The empty word reaches ``fn`` as SymPy's 1.

    Parameters
    ----------
    fn : callable
        From one Word to a sum of words. It may return Stratonovich integrals for words.
    name : str
        The name under which the map prints.

    Returns
    -------
    Endomorphism
        The map.

    Examples
    --------
    >>> from shufflealg import Word
    >>> rotate = linear_map(lambda w: w if w == 1 else Word(w.letters[1:] + w.letters[:1]), "r")
    >>> rotate(2*Word("123") + 5)
    2*Word("231") + 5
    """
    return LinearMap(fn, name)


class Pointwise(Endomorphism):
    """Apply the map, differentiate ``order`` times in the symbol, then put in ``value`` for it.

    This is how ``diff`` and ``subs`` act where the formula cannot be rewritten: in a root or a
    logarithm of maps, in a user's function, and on the t inside the expectation.
    """

    _binding = Binding.ATOM

    def __new__(cls, inner: Endomorphism, symbol: Symbol, order: Any, value: Any) -> Any:
        if not isinstance(symbol, Symbol):
            raise InvalidTypeError("Use subs, not xreplace, on a map that diff or subs returned.")
        return Expr.__new__(cls, inner, symbol, Integer(order), as_scalar(value))

    @property
    def free_symbols(self) -> set[Symbol]:
        inner, symbol, _, value = self.args
        return set(inner.free_symbols - {symbol} | value.free_symbols)

    def _may_depend_on(self, symbol: Symbol) -> bool:
        inner, bound, _, value = self.args
        return value.has(symbol) or (symbol != bound and inner._may_depend_on(symbol))

    def _eval_subs(self, old: Expr, new: Expr) -> Any:
        inner, bound, order, value = self.args
        if old == bound:
            return self.func(inner, bound, order, substituted(value, old, new))
        if isinstance(old, Symbol):
            return self._pointwise(old, 0, new) if self._may_depend_on(old) else self
        return self.func(substituted(inner, old, new), bound, order, value)

    def _word_image(self, word: Letters, evaluation: Evaluation) -> Vector:
        inner, symbol, order, value = self.args
        result = {}
        for image, coefficient in evaluation.on_word(inner, word).items():
            result[image] = to_scalar(to_sympy(coefficient).diff(symbol, order).subs(symbol, value))
        return result

    def _spell(self, speller: Speller) -> str:
        inner, symbol, order, value = self.args
        shown, name = speller.operand(inner, Binding.ATOM), speller.show(symbol)
        if speller.dialect == "python":
            put_in = f".subs({name}, {speller.show(value)})" if value != symbol else ""
            return shown + f".diff({name})" * int(order) + put_in
        at = f"{name} = {speller.show(value)}"
        if speller.dialect == "pretty":
            where = f" at {at}" if value != symbol else ""
            return f"({f'∂[{name}] ' * int(order)}{shown}{where})"
        power = f"^{{{order}}}" if order > 1 else ""
        text = rf"\partial_{{{name}}}{power} " if order else ""
        return rf"\left({text}{shown}\right)" + (f"_{{{at}}}" if value != symbol else "")

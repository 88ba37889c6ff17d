"""What a kind of scheme must supply. A new kind is a subclass in a file of its own."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TypeVar

from sympy import Basic, Expr, Symbol, Tuple

from ...algebra.scalars.exact import t
from ...algebra.words.word import Word
from ...kernel.words.letters import Letters
from ...printing.parts import Part
from ...printing.reprs import Rebuildable
from ...runtime.errors import InvalidValueError
from ...stochastic.alphabets import Alphabet
from ...stochastic.facts import Fact
from ...stochastic.integrals import IteratedIntegral
from ..analysis.orders import Stop, strong_order
from ..analysis.relations import reduction
from ..series.draws import draw_parameters, draws_in
from ..series.random_polynomials import RandomPolynomial
from ..series.step_series import StepSeries
from .recipes import Recipe

Kind = TypeVar("Kind", bound="Definition")


class Definition(Rebuildable, Basic):
    """The data of a scheme as a SymPy node, so that ``subs`` and certificates can handle it.

    The constructor checks its arguments, which may come from a file.
    """

    #: The name of the constructor that makes such a scheme.
    family: str

    @classmethod
    def holding(cls: type[Kind], *args: Basic) -> Kind:
        """The node for arguments that have each been checked."""
        node: Kind = Basic.__new__(cls, *args)
        draws_in(node)  # refuses two of one name
        return node

    def recipe(self, alphabet: Alphabet) -> Recipe:
        raise NotImplementedError

    def step_series(self, alphabet: Alphabet, keep: int | None = None) -> StepSeries:
        """``keep`` is the last grade of an inverse that is a series, if it is to be cut."""
        raise NotImplementedError

    def required_words(self, alphabet: Alphabet) -> set[Letters]:
        """The Lyndon words whose integrals a step needs."""
        raise NotImplementedError

    def display_parts(self) -> Sequence[Part]:
        """What a notebook shows, or nothing if ``spell`` says it all."""
        raise NotImplementedError

    def substituted(self, *values: object, **options: bool) -> "Definition":
        """``subs`` on the arguments, which are checked only once all the values are in."""
        replaced: Definition = self.func(*Tuple(*self.args).subs(*values, **options))
        return replaced

    def strong_order(self, alphabet: Alphabet) -> Stop:
        series = self.step_series(alphabet)
        return strong_order(series, reduction(series))

    @cached_property
    def draws(self) -> list[Expr]:
        return draws_in(self)

    @cached_property
    def parameters(self) -> set[Symbol]:
        symbols = {symbol for symbol in self.free_symbols if symbol.is_Symbol}
        return symbols.union(*map(draw_parameters, self.draws)) - {t}

    @cached_property
    def letters(self) -> Letters:
        """The letters of the fields and of the integrals that the scheme names."""
        named = self.atoms(Word, IteratedIntegral)
        return tuple(sorted({a for symbol in named for a in symbol.letters}))

    def require_fit(self, alphabet: Alphabet) -> None:
        """Refuse an alphabet on which the scheme has no meaning."""
        alphabet.require(Fact.BROWNIAN, "A splitting or a Runge-Kutta scheme")
        named = {*self.field_letters, *filter(None, self.letters)}
        if outside := sorted(named - set(alphabet.letters)):
            raise InvalidValueError(
                f"The scheme uses the letter {outside[0]}, which is not in {alphabet}. Use an "
                f"alphabet that holds all of {sorted(named)}, such as Alphabet({max(named)})."
            )

    @property
    def field_letters(self) -> set[int]:
        return set()


def words_in(polynomials: Iterable[RandomPolynomial]) -> set[Letters]:
    return {word for polynomial in polynomials for m in polynomial for word in m.words}


def spell_key(key: Word) -> str:
    """Python for a key of a dict."""
    if max(key.letters) < 10:
        return '"' + "".join(map(str, key.letters)) + '"'
    return str(key.letters)

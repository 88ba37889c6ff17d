"""What a kind of scheme must supply. A new kind is a subclass in a file of its own."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Generic, TypeVar

from sympy import Basic, Dummy, Expr, Symbol, Tuple

from ...algebra.scalars.coefficients import Scalar
from ...algebra.scalars.exact import brief, t
from ...algebra.words.word import Word
from ...kernel.words.letters import Letters
from ...printing.parts import Equations, Line, Part
from ...printing.reprs import Rebuildable
from ...printing.spelling import Speller
from ...runtime.errors import InvalidValueError
from ...stochastic.alphabets import Alphabet
from ...stochastic.facts import Fact
from ...stochastic.integrals import IteratedIntegral
from ...stochastic.laws import draw_parameters, draws_at, draws_in, listed_values
from ...stochastic.polynomials import Polynomial, words_of
from ..series.map_coefficients import Inversion
from ..series.step_series import StepSeries
from .flows import Flows
from .stages import Stages

Kind = TypeVar("Kind", bound="Definition")
Result = TypeVar("Result")


class Definition(Rebuildable, Basic):
    """The data of a scheme as a SymPy node, so that ``subs`` and certificates can handle it.

    The constructor checks its arguments, which may come from a file. ``docs/new-scheme.md`` has
    the recipe for a subclass.
    """

    #: The name of the constructor that makes such a scheme.
    family: str

    @classmethod
    def holding(cls: type[Kind], *args: Basic) -> Kind:
        """The node for arguments that have each been checked."""
        node: Kind = Basic.__new__(cls, *args)
        draws_in(node)  # refuses two of one name
        return node

    def run(self, runner: "Runner[Result]") -> Result:
        """Tell the runner what one step does. By default it sums the scheme's series."""
        self.require_fit(runner.alphabet)
        return runner.series(self)

    def step_series(self, alphabet: Alphabet, keep: int | None = None) -> StepSeries:
        """``keep`` is the last grade of an inverse that is a series, if it is to be cut."""
        raise NotImplementedError

    def required_words(self, alphabet: Alphabet) -> set[Letters]:
        """The Lyndon words whose integrals a step needs."""
        raise InvalidValueError(f"{brief(self)} does not say which integrals its step needs.")

    def _display_parts(self) -> Sequence[Part]:
        """What a notebook shows, or nothing if ``_spell`` says it all."""
        return []

    def _spell(self, speller: Speller) -> str:
        is_python = speller.dialect == "python"
        name = type(self).__name__ if is_python else speller.name(self.family)
        return f"{name}({', '.join(map(speller.show, self.args))})"

    def substituted(self: Kind, *values: object, **options: bool) -> Kind:
        """``subs`` on the arguments, which are checked only once all the values are in."""
        replaced: Kind = self.func(*self.arguments_at(*values, **options))
        return replaced

    def arguments_at(self, *values: object, **options: bool) -> Tuple:
        """The arguments after ``subs``, unchecked."""
        own = {x: value for x in self.parameters if (value := x.subs(*values, **options)) != x}
        # SymPy's own subs loses the probability of a value that comes to equal another.
        laws = {z: new for z, new in draws_at(self, own).items() if new != z}
        stand_ins = {z: Dummy(real=True) for z in laws}
        arguments = Tuple(*self.args).xreplace(stand_ins).subs(*values, **options)
        return arguments.xreplace({stand_ins[z]: laws[z] for z in laws})

    @cached_property
    def draws(self) -> list[Expr]:
        return draws_in(self)

    @cached_property
    def parameters(self) -> set[Symbol]:
        symbols = {symbol for symbol in self.free_symbols if symbol.is_Symbol}
        return symbols.union(*map(draw_parameters, self.draws)) - {t}

    @property
    def probabilities(self) -> list[Expr]:
        """Those of all that it draws. There is no scheme where one of them is negative."""
        return [chance for draw in self.draws for _, chance in listed_values(draw) or ()]

    @cached_property
    def letters(self) -> Letters:
        """The letters of the fields and of the integrals that the scheme names."""
        named = self.atoms(Word, IteratedIntegral)
        return tuple(sorted({a for symbol in named for a in symbol.letters}))

    def require_fit(self, alphabet: Alphabet) -> None:
        """Refuse an alphabet on which the scheme has no meaning."""
        alphabet._require(Fact.BROWNIAN, "A scheme that is no Integrator")
        named = {*self.field_letters, *filter(None, self.letters)}
        if outside := sorted(named - set(alphabet.letters)):
            raise InvalidValueError(
                f"The scheme uses the letter {outside[0]}, which is not in {alphabet}. Use an "
                f"alphabet that holds all of {sorted(named)}, such as Alphabet({max(named)})."
            )

    def is_the_same_for_all_noises(self, alphabet: Alphabet) -> bool:
        """Whether it takes any number of noises, and more of them change no coefficient."""
        return False

    @property
    def field_letters(self) -> set[int]:
        """Those of the fields that a step follows, or none if it follows all that there are."""
        return set()


class Runner(ABC, Generic[Result]):
    """Whoever takes a step: as a formula, as a random matrix, or on sampled paths.

    A kind's ``run`` calls one of these methods. A runner that has no better way to follow flows,
    stages or maps falls back on the series of the ``method`` that they belong to.
    """

    def __init__(self, alphabet: Alphabet, is_autonomous: bool = False) -> None:
        self.alphabet, self.is_autonomous = alphabet, is_autonomous

    @abstractmethod
    def series(self, method: Definition) -> Result:
        """Sum ``method.step_series``, through a grade that the runner chooses."""

    @abstractmethod
    def choice(self, branches: Sequence[tuple[Scalar, Definition]]) -> Result:
        """Run one of several schemes, each with its probability. None is itself a choice."""

    def flows(self, method: Definition, flows: Flows) -> Result:
        return self.series(method)

    def stages(self, method: Definition, stages: Stages) -> Result:
        return self.series(method)

    def inversion(self, method: Definition, maps: Inversion) -> Result:
        return self.series(method)

    def updates(self, method: Definition, updates: Sequence[Mapping[Symbol, Expr]]) -> Result:
        """Give new values to components of the state: the mappings in turn, each all at once."""
        raise InvalidValueError(
            f"{brief(method)} is a formula for the state of one equation, and this question needs "
            "a scheme that is written in the vector fields. Write it with Scheme.from_stages."
        )


def words_in(polynomials: Iterable[Polynomial]) -> set[Letters]:
    return {word for polynomial in polynomials for m in polynomial for word in words_of(m)}


def shown_in_full(scheme: Definition) -> Sequence[Part]:
    """Its display, or else its formula on a line of its own."""
    return scheme._display_parts() or [Equations([Line(None, "", scheme)], ".")]


def with_option(speller: Speller, scheme: Definition, name: str, value: str) -> str:
    """A constructor call with one more keyword. Only Python's spelling shows it."""
    call = scheme._spell(speller)
    return f"{call[:-1]}, {name}={value})" if speller.dialect == "python" else call


def spell_key(key: Word) -> str:
    """Python for a key of a dict."""
    if max(key.letters) < 10:
        return '"' + "".join(map(str, key.letters)) + '"'
    return str(key.letters)

"""A driver of which only the means of its Stratonovich integrals are given."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from sympy import Expr, Symbol

from ...algebra.scalars.exact import brief
from ...kernel.words.letters import Letters
from ...printing.texts import Text
from ...runtime.errors import InvalidTypeError, InvalidValueError
from .driver import Driver

MeanFunction = Callable[[Letters], object]


def read_means(given: object, count: int) -> MeanFunction | Driver:
    if not (callable(given) or isinstance(given, Driver)):
        raise InvalidTypeError(
            "means is a function from a tuple of letters to the mean of its integral, such as "
            f"lambda word: table.get(word, 0), but got {brief(given)}."
        )
    return given


def driver_of_means(noises: Letters, given: MeanFunction | Driver) -> Driver:
    if not isinstance(given, Driver):
        return GivenMeans(noises, given)
    if given.noises != noises:
        raise InvalidValueError(
            f"The driver has the noises {list(given.noises)}, and the alphabet has {list(noises)}. "
            "Give both the same."
        )
    return given


@dataclass(frozen=True)
class _Substituted:
    function: MeanFunction
    values: tuple[tuple[Symbol, Expr], ...]

    def __call__(self, word: Letters) -> object:
        mean = self.function(word)
        return mean.subs(self.values, simultaneous=True) if isinstance(mean, Expr) else mean


def substituted_means(given: MeanFunction | Driver, values: Mapping[Symbol, Expr]) -> object:
    if isinstance(given, Driver):
        return given.subs(values)
    return _Substituted(given, tuple(values.items())) if values else given


class GivenMeans(Driver):
    """Its argument is the function. It has no facts, so no rule or shortcut applies."""

    def description(self) -> Text:
        return Text("a process given by its means")

    def word_mean(self, word: Letters) -> object:
        return self.arguments[0](word)

"""A scheme whose coefficients are rounded, so that its conditions hold only within a tolerance."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Real

from sympy import Basic, Expr, Float, MatrixBase, Rational, Tuple

from ...algebra.scalars.exact import brief
from ...kernel.words.letters import Letters
from ...printing.parts import Part
from ...printing.spelling import Speller
from ...printing.texts import Text
from ...proofs.certificates.statement_json import saved_as
from ...runtime.errors import InvalidTypeError, InvalidValueError
from ...stochastic.alphabets import Alphabet
from ..series.step_series import StepSeries
from ..series.zeros import Tolerance, within
from .definition import Definition, Result, Runner, with_option

_LONGEST_DENOMINATOR = 999


@saved_as("rounded")
class Rounded(Definition):
    """The arguments are a definition in exact numbers, and the tolerance."""

    def __new__(cls, scheme: Definition, tolerance: object) -> "Rounded":
        if not isinstance(scheme, Definition):
            raise InvalidTypeError(f"A tolerance belongs to a scheme, not to {brief(scheme)}.")
        return cls.holding(scheme, as_tolerance(tolerance))

    @property
    def _scheme(self) -> Definition:
        scheme: Definition = self.args[0]
        return scheme

    @property
    def family(self) -> str:  # type: ignore[override]
        return self._scheme.family

    @property
    def letters(self) -> Letters:
        return self._scheme.letters

    @property
    def field_letters(self) -> set[int]:
        return self._scheme.field_letters

    def run(self, runner: Runner[Result]) -> Result:
        return self._scheme.run(runner)

    def step_series(self, alphabet: Alphabet, keep: int | None = None) -> StepSeries:
        return replace(self._scheme.step_series(alphabet, keep), tolerance=Tolerance(self.args[1]))

    def required_words(self, alphabet: Alphabet) -> set[Letters]:
        return self._scheme.required_words(alphabet)

    def substituted(self, *values: object, **options: bool) -> "Rounded":
        return Rounded(self._scheme.substituted(*map(in_decimals, values), **options), self.args[1])

    def _spell(self, speller: Speller) -> str:
        shown = self._in_floats(lambda x: Rational(repr(float(x))) == x)  # it must read back
        return with_option(speller, shown, "tolerance", repr(float(self.args[1])))

    def _display_parts(self) -> Sequence[Part]:
        shown = self._in_floats(bool)._display_parts()
        return [*shown, Text("The scheme has %s.", within(self.args[1]))]

    def _in_floats(self, is_chosen: Callable[[Rational], bool]) -> Definition:
        """For display only: some of its long fractions as decimals."""
        long = filter(is_chosen, filter(is_long, self._scheme.atoms(Rational)))
        arguments = Tuple(*self._scheme.args).xreplace({x: Float(repr(float(x))) for x in long})
        shown: Definition = Basic.__new__(type(self._scheme), *arguments)
        return shown


def is_long(number: Rational) -> bool:
    """Whether a fraction of a rounded scheme reads better as a decimal."""
    return bool(number.q > _LONGEST_DENOMINATOR)


def tolerances_in(x: Basic) -> list[Expr]:
    return sorted({scheme.args[1] for scheme in x.atoms(Rounded)})


def as_tolerance(given: object) -> Expr:
    tolerance = in_decimals(given)
    if isinstance(given, bool) or not isinstance(tolerance, Real) or not 0 < float(tolerance) < 1:
        raise InvalidValueError(
            f"tolerance is a number between 0 and 1, such as 1e-12, and not {brief(given)}."
        )
    return Rational(tolerance)


def in_decimals(given: object) -> object:
    """The same input, in which each float has become the decimal number that it prints as."""
    if isinstance(given, MatrixBase):
        return given.applyfunc(in_decimals)
    if isinstance(given, Basic):
        return given.xreplace({x: _decimal(x) for x in given.atoms(Float)})
    if isinstance(given, Mapping):
        return {key: in_decimals(value) for key, value in given.items()}
    if isinstance(given, Iterable) and not isinstance(given, str | set):
        return list(map(in_decimals, given))
    is_float = isinstance(given, Real) and not hasattr(given, "denominator")
    return in_decimals(Float(float(given))) if is_float else given  # type: ignore[arg-type]


def _decimal(number: Float) -> Rational:
    is_double = Rational(number) == Rational(float(number))
    return Rational(repr(float(number)) if is_double else str(number))

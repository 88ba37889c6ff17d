"""Methods that apply a function f to the flow, truncate the series, and invert f."""

from collections.abc import Callable
from functools import cached_property

from sympy import Basic, Dummy, Expr, Lambda, S, exp, log
from sympy.core.symbol import Str

from ...algebra.maps import functions
from ...algebra.maps.endomorphism import Endomorphism
from ...algebra.maps.functions import StarFunction, StarInverse, spell_lambda
from ...algebra.maps.functions_of_id import as_function_of_id
from ...algebra.maps.named import identity, truncation
from ...algebra.scalars.exact import as_scalar
from ...algebra.scalars.taylor import VARIABLE, as_function
from ...kernel.words.letters import GRADINGS, require_grading
from ...printing.spelling import Speller
from ...proofs.certificates.statement_json import saved_as
from ...runtime.errors import InvalidValueError
from ...stochastic.alphabets import Alphabet
from ...stochastic.calculus import ITO
from ...stochastic.means import expectation
from ..series.basis import fields_commute
from ..series.map_coefficients import Inverse
from .map_methods import MapMethod, read_grades

_X = VARIABLE
_STAR_FUNCTIONS = ("log_star", "exp_star", "sinhlog", "coshlog")

# Each family's f(x) from its parameter and the depth, and how f is inverted.
_FAMILIES: dict[str, tuple[Callable[[Expr, Expr], Expr], Inverse]] = {
    "taylor": (lambda _, n: _X, Inverse.NONE),
    "lie": (lambda _, n: log(_X), Inverse.EXPONENTIAL),
    "sinhlog": (lambda epsilon, n: (_X - epsilon / _X) / 2, Inverse.ROOT),
    "perturbed_sinhlog": (
        lambda epsilon, n: (_X - 1 / _X) / 2 + epsilon * (_X - 1) ** (n + 1),
        Inverse.SERIES,
    ),
    "integrator": (lambda f, n: f(_X), Inverse.SERIES),
}


@saved_as("function method")
class FunctionMethod(MapMethod):
    """After the grades come the grading, the family, its ε or f, and where the mean goes."""

    def __new__(
        cls,
        depth: object,
        mean_grades: object,
        grading: object,
        family: object,
        parameter: object = 1,
        mean: object = "added",
    ) -> "FunctionMethod":
        grades, name, place = read_grades(depth, mean_grades), str(family), str(mean).lower()
        if name not in _FAMILIES:
            raise InvalidValueError(f"There is no family {name!r} of integrators.")
        if place not in (("added", "exponent") if name == "lie" else ("added",)):
            raise InvalidValueError(f'There is no mean={mean!r}. Use "added" or "exponent".')
        value = as_function(parameter) if name == "integrator" else as_scalar(parameter, "epsilon")
        if name == "perturbed_sinhlog":
            _require_exponent(grades[0])
            name, value = ("sinhlog", S.One) if value == 0 else (name, value)
        node = cls.holding(*grades, Str(require_grading(grading)), Str(name), value, Str(place))
        _ = node.flow  # refuses an f that cannot be inverted
        return node

    @property
    def grading(self) -> str:  # type: ignore[override]
        return str(self.args[2])

    @property
    def family(self) -> str:  # type: ignore[override]
        return str(self.args[3])

    @cached_property
    def f(self) -> Lambda:  # type: ignore[override]
        return Lambda(_X, _FAMILIES[self.family][0](self.args[4], self.args[0]))

    @cached_property
    def inverse(self) -> Inverse:  # type: ignore[override]
        """A linear f commutes with the truncation, so nothing is left to invert."""
        return _FAMILIES[self.family][1] if self.f(_X).diff(_X).has(_X) else Inverse.NONE

    @property
    def epsilon(self) -> Expr | None:  # type: ignore[override]
        return self.args[4] if self.inverse is Inverse.ROOT else None

    @property
    def _exponent_mean_grades(self) -> int:
        return self.mean_grades if str(self.args[5]) == "exponent" else 0

    @property
    def added_mean_grades(self) -> int:
        return self.mean_grades - self._exponent_mean_grades

    @property
    def series_grade(self) -> int | Expr:
        return self.depth + self._exponent_mean_grades

    @cached_property
    def whole_series(self) -> Endomorphism:  # type: ignore[override]
        return identity if self.family == "taylor" else StarFunction(self.f, identity)

    @cached_property
    def series(self) -> Endomorphism:
        keep = truncation(self.depth, self.grading)
        if self.family == "taylor":
            return keep
        # The cut is made on the word that indexes V_w. Itô's product shortens the words of a value.
        kept = self.whole_series @ keep
        if not self._exponent_mean_grades:
            return kept
        beyond = truncation(self.series_grade, self.grading) - keep
        return kept + expectation @ self.whole_series @ beyond

    @cached_property
    def flow(self) -> Endomorphism:
        return self.series if self.family == "taylor" else StarInverse(self.f, self.series)

    def is_exact(self, alphabet: Alphabet) -> bool:
        """Commuting fields have the flow exp(z), and f(exp(z)) may be a short polynomial."""
        is_rational = self.f(_X).is_rational_function(_X)
        if is_rational or alphabet.calculus is ITO or not fields_commute(alphabet):
            return False
        z = Dummy("z", real=True)
        polynomial = self.f(exp(z)).simplify().as_poly(z)
        grade = max(GRADINGS[self.grading]((letter,)) for letter in alphabet.letters)
        return polynomial is not None and bool(polynomial.degree() * grade <= self.depth)

    def spelled_arguments(self, speller: Speller) -> list[str]:
        depth, parameter = super().spelled_arguments(speller), self.args[4]
        if self.family == "integrator":
            return [spell_lambda(speller, self.f, by_name=False), *depth]
        is_shown = parameter != 1 or self.family == "perturbed_sinhlog"
        return [*depth, speller.show(parameter)] if is_shown else depth

    def spelled_options(self, speller: Speller) -> list[str]:
        options = super().spelled_options(speller)
        if str(self.args[5]) == "exponent":
            is_python = speller.dialect == "python"
            options.append('mean="exponent"' if is_python else speller.name("mean in exponent"))
        return options


def _require_exponent(depth: Basic) -> None:
    if not (depth.is_integer and depth.is_positive):
        raise InvalidValueError(
            f"The depth {depth} is an exponent here, so it must be known to be a positive integer. "
            'Use Symbol("n", integer=True, positive=True).'
        )


def method_of_function(
    f: object, depth: object, grading: object, mean_grades: object
) -> FunctionMethod:
    """``Integrator(log, 2)`` is ``Integrator.lie(2)``: a named f joins its family here, once."""
    function, (n, _) = _flow_function(f), read_grades(depth, mean_grades)
    body = function(_X)
    candidates = {
        "taylor": S.One,
        "lie": S.One,
        "sinhlog": (_X**2 - 2 * _X * body).expand(),
        "perturbed_sinhlog": (body - (_X - 1 / _X) / 2) / (_X - 1) ** (n + 1),
    }
    for family, epsilon in candidates.items():
        if not epsilon.has(_X) and _FAMILIES[family][0](epsilon, n) == body:
            return FunctionMethod(n, mean_grades, grading, family, epsilon)
    return FunctionMethod(n, mean_grades, grading, "integrator", function)


def _flow_function(f: object) -> Lambda:
    for name in _STAR_FUNCTIONS:
        if f is getattr(functions, name):
            f = getattr(functions, name)(identity)
    if not isinstance(f, Endomorphism):
        return as_function(f)
    if (g := as_function_of_id(f, _X)) is not None:
        return Lambda(_X, g)
    if f("1") == 0:
        raise InvalidValueError(
            f"{f} sends every single letter to 0, like a function with f'(1) = 0, so it has no "
            "inverse and the flow cannot be recovered from it. Nor is it a function of id. Choose "
            "an f with f'(1) != 0, such as sinhlog."
        )
    raise InvalidValueError(
        f"{f} is not a function of id, so there is no inverse function to apply to its truncation. "
        "Pass a function such as log, or a map built from identity and antipode."
    )

"""Integrators: apply f to the flow, truncate, and invert."""

from functools import cached_property
from typing import Any

from sympy import Expr, Lambda, Le, Matrix, S, log

from ..algebra.arguments import as_count, as_grade
from ..algebra.expansions import Expansion
from ..algebra.maps import functions
from ..algebra.maps.base import Endomorphism
from ..algebra.maps.functions import StarFunction, StarInverse, spell_lambda
from ..algebra.maps.named import identity, truncation
from ..algebra.scalars import as_scalar
from ..algebra.taylor import VARIABLE, as_function
from ..kernel.letters import require_grading
from ..printing.spelling import Speller, Spelling
from ..printing.values import PrintedValue
from ..proofs.statements import form_of, linear_form
from ..proofs.verdicts import Verdict
from ..proofs.verification import verify
from ..runtime.errors import InvalidTypeError, InvalidValueError
from ..stochastic.best_approximation import ProductProjection
from ..stochastic.flow_series import expansion
from ..stochastic.inner_products import InnerProduct, form_value, gram_matrix
from ..stochastic.moment_matrices import MomentMatrix
from ..stochastic.spaces import WordSpace, as_alphabet
from .orders import required_integrals, strong_order
from .spectra import eigenvalues

_X = VARIABLE
_STAR_FUNCTIONS = ("log_star", "exp_star", "sinhlog", "coshlog")


class Integrator(PrintedValue):
    """The method f⁻¹(f(id) truncated at ``depth``), for any analytic f with f′(1) ≠ 0.

    f is a Lambda, a SymPy or Python function, or a map that is a function of id. In the variance
    grading a Wiener letter counts 1 and time counts 2. A step also adds the remainder's mean on
    the next ``mean_grades`` grades.

    >>> Integrator(log, 2).remainder("121")
    -Word("112")/3 + 2*Word("121")/3 - Word("211")/3
    >>> Integrator.sinhlog(2).efficiency([0, 1, 2]).holds
    True
    """

    #: The function of the flow, as a Lambda. The projected integrator has none.
    f: Any

    def __init__(self, f: Any, depth: Any, grading: str = "length", mean_grades: int = 1) -> None:
        self.f = _flow_function(f)
        self._set_grades(depth, grading, mean_grades)
        _ = self.flow  # refuses an f that cannot be inverted

    def _set_grades(self, depth: Any, grading: str, mean_grades: int) -> None:
        grade = as_grade(depth, "The depth", 1)
        self.depth: Any = int(grade) if grade.is_Integer else grade
        self.grading = require_grading(grading)
        self.mean_grades = as_count(mean_grades, "mean_grades")

    @staticmethod
    def taylor(n: Any, grading: str = "length", mean_grades: int = 1) -> "Integrator":
        """f(x) = x. In the variance grading, depths 1 and 2 are Euler–Maruyama and Milstein."""
        return Integrator(Lambda(_X, _X), n, grading, mean_grades)

    @staticmethod
    def lie(n: Any, grading: str = "length", mean_grades: int = 1) -> "Integrator":
        """f = log: the exponential Lie series of Castell and Gaines."""
        return Integrator(log, n, grading, mean_grades)

    @staticmethod
    def sinhlog(
        n: Any, epsilon: Any = 1, grading: str = "length", mean_grades: int = 1
    ) -> "Integrator":
        """f(x) = (x − ε/x)/2, which is sinhlog at ε = 1."""
        f = Lambda(_X, (_X - as_scalar(epsilon, "epsilon") / _X) / 2)
        return Integrator(f, n, grading, mean_grades)

    @staticmethod
    def perturbed_sinhlog(
        n: Any, epsilon: Any, grading: str = "length", mean_grades: int = 1
    ) -> "Integrator":
        """f(x) = (x − 1/x)/2 + ε (x − 1)**(n + 1)."""
        depth = as_grade(n, "The depth", 1)
        if not (depth.is_integer and depth.is_positive):
            raise InvalidValueError(
                f"The depth {n} is an exponent here, so it must be known to be a positive integer. "
                'Use Symbol("n", integer=True, positive=True).'
            )
        bump = as_scalar(epsilon, "epsilon") * (_X - 1) ** (depth + 1)
        return Integrator(Lambda(_X, (_X - 1 / _X) / 2 + bump), n, grading, mean_grades)

    @staticmethod
    def projected(n: Any, alphabet: Any = None, mean_grades: int = 1) -> "Integrator":
        """Taylor's method plus the best guess at the integrals of length n + 1 from shorter ones.

        The guess depends on the alphabet. Without one, it is that of each space or equation the
        method is used on; its maps, applied to a lone word, use that word's own letters.
        """
        return ProjectedIntegrator(n, alphabet, mean_grades)

    @cached_property
    def _function_of_flow(self) -> Endomorphism:
        return identity if self.f(_X) == _X else StarFunction(self.f, identity)

    @cached_property
    def series(self) -> Endomorphism:
        """P: f(id) truncated at the depth."""
        keep = truncation(self.depth, self.grading)
        return keep if self.f(_X) == _X else keep @ self._function_of_flow

    @cached_property
    def flow(self) -> Endomorphism:
        """f⁻¹(P): what the method puts in place of id, before the mean is added."""
        return self.series if self.f(_X) == _X else StarInverse(self.f, self.series)

    @property
    def pre_remainder(self) -> Endomorphism:
        """Q = f(id) − P."""
        return self._function_of_flow - self.series

    @property
    def remainder(self) -> Endomorphism:
        """R = id − flow."""
        return identity - self.flow

    @property
    def error(self) -> Expr:
        """The centred ‖R‖², held. On ``space(alphabet)`` it is the leading mean-square error."""
        return InnerProduct(self.remainder, self.remainder, centered=True)

    def space(self, alphabet: Any) -> WordSpace:
        """The words of grade depth + 1, on which methods are compared."""
        return WordSpace(alphabet, self.depth + 1, self.grading)

    def series_expansion(self, alphabet: Any) -> Expansion:
        """The truncated series σ̂ = Σ P(w) V_w."""
        return expansion(self.series, self._up_to(alphabet, self.series_grade))

    @property
    def series_grade(self) -> Any:
        return self.depth

    def flow_expansion(self, alphabet: Any, keep: Any = None) -> Expansion:
        """Σ flow(w) V_w through grade ``keep`` (by default depth + 2), before the mean is added."""
        return expansion(self.flow, self._up_to(alphabet, self.depth + 2 if keep is None else keep))

    def _up_to(self, alphabet: Any, grade: Any) -> WordSpace:
        return WordSpace(alphabet, range(as_count(grade, "The grade") + 1), self.grading)

    def _rival(self, over: Any) -> "Integrator":
        if over is None:
            return Integrator.taylor(self.depth, self.grading)
        if not isinstance(over, Integrator):
            raise InvalidTypeError(
                f"over is an Integrator, such as Integrator.lie(2), not {over!r}."
            )
        if (over.depth, over.grading) != (self.depth, self.grading):
            raise InvalidValueError(
                f"{self} and {over} differ in depth or grading, so their leading errors lie on "
                "different words. Compare methods of one depth and grading."
            )
        return over

    def excess(self, alphabet: Any, over: Any = None) -> Expr:
        """How far the leading error is below that of ``over``, by default Taylor's.

        A parameter that only scales the result is kept in front as a factor.
        """
        return form_value(self._margin(alphabet, over), factored=True)

    def _margin(self, alphabet: Any, over: Any) -> MomentMatrix:
        margin = linear_form(self._rival(over).error - self.error) or {}
        return form_of(margin, self.space(alphabet))

    def excess_matrix(self, alphabet: Any, over: Any = None) -> Matrix:
        """The M in t with excess = Σ M[u, v] Gram(u, v), over ``space(alphabet).words``."""
        space = self.space(alphabet)
        errors = ((S.One, self._rival(over).error), (S.NegativeOne, self.error))
        return gram_matrix([error.pairing(sign, space) for sign, error in errors], space)

    def spectrum(self, alphabet: Any, over: Any = None, digits: int = 15) -> list[Expr]:
        """The eigenvalues of the excess matrix at t = 1, ascending. Zeros are exact."""
        digits = as_count(digits, "digits", 1)
        return eigenvalues(self._margin(alphabet, over), self.space(alphabet).dimension, digits)

    def efficiency(self, alphabet: Any, over: Any = None, *, executor: Any = None) -> Verdict:
        """Whether the leading error is at most that of ``over`` for all vector fields.

        If not, ``sides`` holds this method's error and the rival's at the witness.
        """
        statement = Le(self.error, self._rival(over).error, evaluate=False)
        return verify(statement, self.space(alphabet), executor=executor)

    def strong_order(self, alphabet: Any) -> Expr:
        """The global mean-square order, from the mean and the mean square of the remainder."""
        return strong_order(self, as_alphabet(alphabet))

    def required_integrals(self, alphabet: Any) -> list[Expr]:
        """The Lyndon words whose integrals a step needs. Time is not listed."""
        return required_integrals(self.series_expansion(alphabet))

    def constructor_arguments(self) -> tuple[Any, ...]:
        return self.f, self.depth, self.grading, self.mean_grades

    def _named(self) -> tuple[str, Any] | None:
        """The constructor that gives this method, and its ε."""
        if self.f(_X) in (_X, log(_X)):
            return "taylor" if self.f(_X) == _X else "lie", None
        epsilon = (_X**2 - 2 * _X * self.f(_X)).expand()
        if not epsilon.has(_X) and self.f(_X) == (_X - epsilon / _X) / 2:
            return "sinhlog", None if epsilon == 1 else epsilon
        epsilon = (self.f(_X) - (_X - 1 / _X) / 2) / (_X - 1) ** (self.depth + 1)
        return None if epsilon.has(_X) else ("perturbed_sinhlog", epsilon)

    def spell(self, speller: Speller) -> str:
        name, epsilon = self._named() or (None, None)
        parts = [speller.show(S(self.depth))] + ([] if epsilon is None else [speller.show(epsilon)])
        if name is None:
            parts.insert(0, spell_lambda(speller, self.f, by_name=False))
        if speller.dialect != "python":
            parts += [speller.name("variance")] * (self.grading == "variance")
            parts += [speller.name(f"{self.mean_grades} means")] * (self.mean_grades != 1)
            title = speller.name((name or "integrator").replace("_", " "))
            return speller.fill(
                Spelling("", "%s(%s)", r"%s\left(%s\right)"), title, ", ".join(parts)
            )
        parts += ['grading="variance"'] * (self.grading == "variance")
        parts += [f"mean_grades={self.mean_grades}"] * (self.mean_grades != 1)
        return f"Integrator{f'.{name}' * bool(name)}({', '.join(parts)})"


class ProjectedIntegrator(Integrator):
    """No function of the flow: its series is its flow, and both remainders are the same."""

    def __init__(self, depth: Any, alphabet: Any = None, mean_grades: int = 1) -> None:
        self.f = None
        self._set_grades(depth, "length", mean_grades)
        self.letters = () if alphabet is None else as_alphabet(alphabet).letters
        self._function_of_flow = identity
        self.series = self.flow = truncation(self.depth) + ProductProjection(
            self.depth, self.letters
        )

    @property
    def series_grade(self) -> Any:
        return self.depth + 1

    def constructor_arguments(self) -> tuple[Any, ...]:
        return self.depth, self.letters or None, self.mean_grades

    def _named(self) -> tuple[str, Any]:
        return "projected", S(self.letters) if self.letters else None


def _flow_function(f: Any) -> Lambda:
    if any(f is getattr(functions, name) for name in _STAR_FUNCTIONS):
        f = f(identity)
    if not isinstance(f, Endomorphism):
        return as_function(f)
    if (g := f.as_function_of_id(_X)) is not None:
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

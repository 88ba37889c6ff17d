"""A scheme that is drawn on each step from several, independently of the path."""

from collections.abc import Sequence
from functools import cached_property

from sympy import Add, Expr, Tuple

from ...algebra.scalars.coefficients import to_scalar
from ...algebra.scalars.decisions import decide_zero, is_real, sign_of
from ...algebra.scalars.exact import as_scalar, brief, t
from ...kernel.words.letters import Letters
from ...printing.parts import Equations, Line, Part
from ...printing.spelling import Speller
from ...printing.texts import Text
from ...proofs.certificates.statement_json import saved_as
from ...runtime.errors import InvalidTypeError, InvalidValueError
from ...stochastic.alphabets import Alphabet
from ..series.basis import common_basis
from ..series.draws import draws_in
from ..series.exact_flows import ExactFlow
from ..series.step_series import StepSeries
from .definition import Definition, Result, Runner


@saved_as("mixture")
class Mixture(Definition):
    """Each argument is a probability and a definition that is no mixture."""

    family = "mixture"

    def __new__(cls, *branches: Sequence[object]) -> "Mixture":
        given = [(_as_probability(p), scheme) for p, scheme in branches]
        if not decide_zero((whole := Add(*(p for p, _ in given))) - 1):
            raise InvalidValueError(
                f"The probabilities of the mixture sum to {whole}, and they must sum to 1. With "
                "a symbol p, write the last as 1 - p."
            )
        flat = []
        for probability, scheme in given:
            if not isinstance(scheme, Definition):
                raise InvalidTypeError(f"A mixture draws from schemes, not from {brief(scheme)}.")
            inner = scheme.args if isinstance(scheme, Mixture) else [(1, scheme)]
            flat += [Tuple(probability * p, part) for p, part in inner if probability != 0]
        return cls.holding(*flat)

    @cached_property
    def letters(self) -> Letters:
        return tuple(sorted({letter for _, scheme in self.args for letter in scheme.letters}))

    def require_fit(self, alphabet: Alphabet) -> None:
        for _, scheme in self.args:
            scheme.require_fit(alphabet)

    def run(self, runner: Runner[Result]) -> Result:
        self.require_fit(runner.alphabet)
        return runner.choice([(to_scalar(p), scheme) for p, scheme in self.args])

    def step_series(self, alphabet: Alphabet, keep: int | None = None) -> StepSeries:
        parts = [(to_scalar(p), m.step_series(alphabet, keep)) for p, m in self.args]
        exact = ExactFlow(alphabet, common_basis({part.basis for _, part in parts}, alphabet))
        branches = [branch for p, part in parts for branch in part.branches_in(exact, p)]
        grades = [part.deciding_grade for _, part in parts if part.deciding_grade is not None]
        deciding_grade = max(grades) if len(grades) == len(parts) else None
        return StepSeries(exact, branches, self.parameters, deciding_grade)

    def required_words(self, alphabet: Alphabet) -> set[Letters]:
        return {word for _, scheme in self.args for word in scheme.required_words(alphabet)}

    def _spell(self, speller: Speller) -> str:
        pairs = ", ".join(f"({speller.show(p)}, {speller.show(m)})" for p, m in self.args)
        name = "Scheme.mixture" if speller.dialect == "python" else speller.name("mixture")
        return f"{name}([{pairs}])"

    def _display_parts(self) -> Sequence[Part]:
        return [
            part
            for probability, scheme in self.args
            for part in (Text("With probability %s:", probability), *_shown(scheme))
        ]


def _shown(scheme: Definition) -> Sequence[Part]:
    return scheme._display_parts() or [Equations([Line(None, "", scheme)], ".")]


def _as_probability(value: object) -> Expr:
    probability = as_scalar(value, "A probability")
    if probability.has(t) or draws_in(probability):
        raise InvalidValueError(
            f"The probability {probability} holds t or a random variable. Use a constant."
        )
    if is_real(probability) is False or sign_of(probability) == (-1, True):
        raise InvalidValueError(f"The probability {probability} must lie between 0 and 1.")
    return probability

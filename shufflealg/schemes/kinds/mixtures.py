"""A scheme that is drawn on each step from several, independently of the path."""

from collections import Counter
from collections.abc import Sequence
from functools import cache, cached_property

from sympy import Add, Basic, Expr, Tuple, preorder_traversal

from ...algebra.scalars.coefficients import to_scalar
from ...algebra.scalars.decisions import decide_zero, is_real, sign_of
from ...algebra.scalars.exact import as_scalar, brief, t
from ...kernel.words.letters import Letters
from ...printing.parts import Part
from ...printing.spelling import Speller
from ...printing.texts import Text
from ...proofs.certificates.statement_json import saved_as
from ...runtime.errors import InvalidTypeError, InvalidValueError
from ...runtime.size_limits import require
from ...stochastic.alphabets import Alphabet
from ...stochastic.laws import draws_in
from ..series.basis import common_basis
from ..series.branches import RewrittenBranch
from ..series.exact_flows import ExactFlow
from ..series.step_series import StepSeries
from .definition import Definition, Result, Runner, shown_in_full


@saved_as("mixture")
class Mixture(Definition):
    """Each argument is a probability and a definition that is no mixture."""

    family = "mixture"

    def __new__(cls, *branches: Sequence[object]) -> "Mixture":
        given = [(_as_probability(p), _as_branches(scheme)) for p, scheme in branches]
        if not decide_zero((whole := Add(*(p for p, _ in given))) - 1):
            raise InvalidValueError(
                f"The probabilities of the mixture sum to {whole}, and they must sum to 1. With "
                "a symbol p, write the last as 1 - p."
            )
        # Nested mixtures repeat a few branches, but printing and saving write each one out.
        counts = Counter(branch for p, inner in given if p != 0 for branch in inner)
        require(sum(n * len([*preorder_traversal(x)]) for x, n in counts.items()), "This mixture")
        draws_in(Tuple(*counts))  # refuses two of one name
        scaled = cache(lambda p, branch: Tuple(p * branch[0], branch[1]))
        flat = (scaled(p, branch) for p, inner in given if p != 0 for branch in inner)
        node: Mixture = Basic.__new__(cls, *flat)
        return node

    @property
    def probabilities(self) -> list[Expr]:
        return [*(p for p, _ in self.args), *super().probabilities]

    @property
    def field_letters(self) -> set[int]:
        followed = [scheme.field_letters for _, scheme in self.args]
        return set().union(*followed) if all(followed) else set()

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
        branches = [RewrittenBranch(exact, b, p) for p, part in parts for b in part.branches]
        grades = [part.deciding_grade for _, part in parts if part.deciding_grade is not None]
        deciding_grade = max(grades) if len(grades) == len(parts) else None
        tolerances = (part.tolerance for _, part in parts if part.tolerance)
        tolerance = max(tolerances, key=lambda own: own.size, default=None)
        return StepSeries(exact, branches, self.parameters, deciding_grade, tolerance)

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
            for part in (Text("With probability %s:", probability), *shown_in_full(scheme))
        ]


def _as_branches(scheme: object) -> Sequence[Tuple]:
    if not isinstance(scheme, Definition):
        raise InvalidTypeError(f"A mixture draws from schemes, not from {brief(scheme)}.")
    return scheme.args if isinstance(scheme, Mixture) else [Tuple(1, scheme)]


def _as_probability(value: object) -> Expr:
    probability = as_scalar(value, "A probability")
    if probability.has(t) or draws_in(probability):
        raise InvalidValueError(
            f"The probability {probability} holds t or a random variable. Use a constant."
        )
    if is_real(probability) is False or sign_of(probability) == (-1, True):
        raise InvalidValueError(f"The probability {probability} must lie between 0 and 1.")
    return probability

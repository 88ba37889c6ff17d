"""Methods that put a map in place of the identity: the coefficient of V_w is ``flow(w)``."""

from collections.abc import Sequence
from functools import cached_property

from sympy import Basic, Expr, Integer, Lambda, Tuple

from ...algebra.maps.endomorphism import Endomorphism, bind
from ...algebra.maps.named import identity, parity, projection, reversal, truncation
from ...algebra.scalars.arguments import as_count, as_grade
from ...algebra.scalars.coefficients import Scalar
from ...algebra.scalars.exact import t
from ...kernel.words.letters import Letters
from ...printing.spelling import Speller, Spelling
from ...proofs.certificates.statement_json import saved_as
from ...runtime.errors import InvalidValueError
from ...runtime.progress import progress
from ...runtime.size_limits import require
from ...stochastic.alphabets import Alphabet, as_alphabet
from ...stochastic.best_approximation import ProductProjection
from ...stochastic.calculus import STRATONOVICH
from ...stochastic.conversions import lyndon_form
from ...stochastic.polynomials import Polynomial
from ...stochastic.unit_step import at_unit_step
from ..series.basis import Basis, words_of_grades
from ..series.branches import Branch
from ..series.exact_flows import ExactFlow
from ..series.map_coefficients import Inverse, Inversion, MapCoefficients
from ..series.step_series import StepSeries
from ..series.symmetry import FieldSum
from .definition import Definition, Result, Runner


class MapMethod(Definition):
    """The first two arguments are the depth, and the number of grades that get their mean."""

    grading = "length"
    inverse = Inverse.NONE
    epsilon: Expr | None = None
    f: Lambda | None = None
    letters: Letters = ()
    #: What is truncated: f(id), if the method comes from a function f.
    whole_series: Endomorphism = identity

    @property
    def depth(self) -> int | Expr:
        return int(self.args[0]) if self.args[0].is_Integer else self.args[0]

    @property
    def mean_grades(self) -> int:
        return int(self.args[1])

    @property
    def added_mean_grades(self) -> int:
        """On how many grades past the depth a step adds the mean of the remainder."""
        return self.mean_grades

    @property
    def series(self) -> Endomorphism:
        raise NotImplementedError

    @property
    def series_grade(self) -> int | Expr:
        """The last grade of the series."""
        return self.depth + 1

    @property
    def flow(self) -> Endomorphism:
        return self.series

    @property
    def remainder(self) -> Endomorphism:
        return identity - self.flow

    @property
    def named_noises(self) -> Letters:
        """Those that its maps tell from the others."""
        return ()

    def is_the_same_for_all_noises(self, alphabet: Alphabet) -> bool:
        return True

    def is_exact(self, alphabet: Alphabet) -> bool:
        """Whether it is known that nothing is cut off."""
        return False

    def require_fit(self, alphabet: Alphabet) -> None:
        as_count(self.depth, f"The depth of {self}")
        if t in self.free_symbols:
            raise InvalidValueError(
                f"The function of {self} holds t, which is the step. Give its parameter another "
                "name."
            )

    def run(self, runner: Runner[Result]) -> Result:
        return runner.inversion(self, self.maps(runner.alphabet))

    def maps(self, alphabet: Alphabet) -> Inversion:
        self.require_fit(alphabet)
        depth = int(self.depth)
        grades = self.grading, depth, depth + self.added_mean_grades
        series = self.series, int(self.series_grade)
        return Inversion(*grades, *series, self.flow, self.inverse, self.epsilon)

    def step_series(self, alphabet: Alphabet, keep: int | None = None) -> StepSeries:
        maps = self.maps(alphabet)
        exact = ExactFlow(alphabet, Basis(False, alphabet.calculus))
        branch = _MapBranch(exact, MapCoefficients(maps, alphabet, keep), not self.named_noises)
        deciding_grade = 2 if keep is None and self.is_exact(alphabet) else None
        return StepSeries(exact, [branch], self.parameters, deciding_grade)

    def required_words(self, alphabet: Alphabet) -> set[Letters]:
        last, series = as_count(self.series_grade, "The depth"), bind(self.series, alphabet)
        words = words_of_grades(alphabet, 0, last, self.grading)
        values = {word: series.on_word(word) for word in progress(words, "expanding")}
        require(sum(map(len, values.values())), "Writing this series in Lyndon words")
        # The powers of a series apply it to other functions than y, unless it is a vector field.
        on_state = self.inverse is Inverse.NONE or (
            self.inverse is Inverse.EXPONENTIAL and alphabet.calculus is STRATONOVICH
        )
        return {
            word
            for value in alphabet._relations.reduced(values, on_state).values()
            for product in lyndon_form(alphabet.calculus.polynomial(value), alphabet)
            for (word, _), _ in product
        }

    def spelled_arguments(self, speller: Speller) -> list[str]:
        return [speller.show(self.args[0])]

    def spelled_options(self, speller: Speller) -> list[str]:
        is_python, options = speller.dialect == "python", []
        if self.grading == "variance":
            options.append('grading="variance"' if is_python else speller.name("variance"))
        if (count := self.mean_grades) != 1:
            options.append(f"mean_grades={count}" if is_python else speller.name(f"{count} means"))
        return options

    def _spell(self, speller: Speller) -> str:
        parts = ", ".join(self.spelled_arguments(speller) + self.spelled_options(speller))
        if speller.dialect == "python":
            constructor = "" if self.family == "integrator" else f".{self.family}"
            return f"Integrator{constructor}({parts})"
        title = speller.name(self.family.replace("_", " "))
        return speller.fill(Spelling("", "%s(%s)", r"%s\left(%s\right)"), title, parts)


def read_grades(depth: object, mean_grades: object) -> tuple[Basic, Basic]:
    return as_grade(depth, "The depth", 1), Integer(as_count(mean_grades, "mean_grades"))


@saved_as("projected method")
class ProjectedMethod(MapMethod):
    """The third argument lists the letters to project over, or is empty for those in use."""

    family = "projected"

    def __new__(cls, depth: object, mean_grades: object, alphabet: object) -> "ProjectedMethod":
        letters = () if alphabet is None or alphabet == Tuple() else as_alphabet(alphabet).letters
        return cls.holding(*read_grades(depth, mean_grades), Tuple(*letters))

    @cached_property
    def series(self) -> Endomorphism:
        return truncation(self.depth) + ProductProjection(self.depth, self.args[2])

    @property
    def named_noises(self) -> Letters:
        return tuple(self.args[2])

    def is_the_same_for_all_noises(self, alphabet: Alphabet) -> bool:
        """Without the letter 0, words with other noises stand in for those that hold it."""
        return alphabet.drift and not self.named_noises

    def spelled_arguments(self, speller: Speller) -> list[str]:
        letters = [speller.show(self.args[2])] if self.args[2] else []
        return super().spelled_arguments(speller) + letters


@saved_as("antisymmetric method")
class AntisymmetricMethod(MapMethod):
    """On length n + 1, a word plus its signed reverse is a polynomial in shorter integrals."""

    family = "antisymmetric"

    def __new__(cls, depth: object, mean_grades: object) -> "AntisymmetricMethod":
        return cls.holding(*read_grades(depth, mean_grades))

    @cached_property
    def series(self) -> Endomorphism:
        symmetric_part = (identity + parity @ reversal) / 2
        return truncation(self.depth) + symmetric_part @ projection(self.depth + 1)


class _MapBranch(Branch):
    """The remainder is formed in words, where most of it cancels, and converted afterwards."""

    def __init__(self, exact: ExactFlow, step: MapCoefficients, is_symmetric: bool) -> None:
        super().__init__(exact)
        self._step, self.exact_through = step, step.maps.depth
        self._is_symmetric = is_symmetric

    def field_sums(self) -> Sequence[FieldSum] | None:
        return () if self._is_symmetric else None

    def is_exact_on(self, index: Letters) -> bool:
        return self._step.grade(index) <= self.exact_through

    def has_exact_mean(self, index: Letters) -> bool:
        return self._step.grade(index) <= self._step.maps.last_mean

    def find_coefficient(self, index: Letters) -> Polynomial:
        return self.exact.of_integrals(self._step.coefficient(index))

    def find_remainder(self, index: Letters) -> Polynomial:
        return self.exact.of_integrals(self._step.remainder(index))

    def mean_remainder(self, index: Letters) -> Scalar:
        return at_unit_step(self._step.mean_remainder(index))

"""A scheme on one equation: the single case, or each case that a mixture draws from."""

from collections.abc import Iterator
from functools import cached_property

from ...algebra.scalars.arguments import as_count
from ...algebra.scalars.coefficients import Scalar
from ...kernel.words.letters import Letters
from ...runtime.progress import progress
from ...schemes.analysis.global_limits import linear_word
from ...schemes.kinds.recipes import Choice, Inversion, Recipe, Stages, Steppable
from ...schemes.scheme import as_scheme
from ...schemes.series.basis import Basis, Index
from ...schemes.series.exact_flows import ExactFlow
from ...schemes.series.random_polynomials import RandomPolynomial, linear_combination
from ...schemes.series.step_series import StepSeries
from ..fields.product_sums import ProductSum
from ..fields.vector_fields import VectorFields
from .step_coefficients import StepCoefficients

# The variance grade that a leading error has, as far as a first guess at the precision goes.
_USUAL_GRADE = 3


class Case:
    """An integrator has ``coefficients``. Any other scheme has a ``series``, cut after ``keep``."""

    def __init__(
        self,
        fields: VectorFields,
        scheme: Steppable,
        recipe: Recipe,
        probability: Scalar,
        keep: int | None,
    ) -> None:
        self.fields, self.scheme, self.probability, self.keep = fields, scheme, probability, keep
        self.recipe = recipe
        self.coefficients: StepCoefficients | None = None
        self.usual_grade = _USUAL_GRADE
        if isinstance(self.recipe, Inversion):
            self.coefficients = StepCoefficients(self.recipe, fields.alphabet, keep)
            self.usual_grade = self.coefficients.depth

    @cached_property
    def series(self) -> StepSeries:
        return self.scheme.step_series(self.fields.setting)

    def image(self, index: Index) -> list[ProductSum]:
        """The function of the state that an index of ``series`` stands for."""
        return self.fields.function_of(self.series.basis, index)

    def coefficient(self, index: Index) -> RandomPolynomial:
        is_cut = self.keep is not None and self.series.basis.grade(index) > self.keep
        return {} if is_cut else self.series.branches[0].coefficient(index)

    def remainder(self, index: Index) -> RandomPolynomial:
        return linear_combination([(self.series.exact(index), 1), (self.coefficient(index), -1)])

    def indices_through(self, last: int) -> Iterator[Index]:
        for grade in range(1, last + 1):
            yield from progress(self.series.indices(grade), "step")

    def terms_on_linear_fields(self) -> list[tuple[Letters, RandomPolynomial]] | None:
        """The coefficient of each V_w, or None if the step is no series that has been cut."""
        if (method := self.coefficients) is not None:
            exact = ExactFlow(method.alphabet, Basis(False, method.alphabet.calculus))
            vectors = ((w, method.coefficient(w)) for w in progress(method.words[1:], "step"))
            return [(word, exact.of_integrals(vector)) for word, vector in vectors if vector]
        if self.keep is None:
            return None
        indices = self.indices_through(self.keep)
        return [(w, self.coefficient(i)) for i in indices for w in linear_word(self.series, i)]

    @property
    def is_ito(self) -> bool:
        """Whether the letter 0 of the terms above, or else of the recipe, is the Itô drift."""
        if self.coefficients is not None:
            return self.fields.setting.is_ito
        if self.keep is not None:
            return self.series.basis.is_ito
        return isinstance(self.recipe, Stages) and self.recipe.calculus == "ito"


def cases_of(fields: VectorFields, method: object, keep: object) -> list[Case]:
    scheme = as_scheme(method)
    last = None if keep is None else as_count(keep, "keep")
    recipe = scheme.recipe(fields.setting)
    if not isinstance(recipe, Choice):
        return [Case(fields, scheme, recipe, 1, last)]
    return [
        Case(fields, part, part.recipe(fields.setting), probability, last)
        for probability, part in recipe.branches
    ]

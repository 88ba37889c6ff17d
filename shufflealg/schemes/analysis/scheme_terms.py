"""The base of the held terms by which ``verify`` compares the errors of two schemes."""

from typing import TypeVar

from sympy import Basic, Expr, Ge
from sympy.core.relational import Relational
from sympy.core.symbol import Str

from ...algebra.scalars.arguments import as_grade
from ...printing.spelling import Spelled
from ...printing.texts import Text
from ...proofs.statements.quadratic_terms import QuadraticTerm
from ...runtime.errors import InvalidValueError
from ...stochastic.alphabets import Alphabet
from ...stochastic.calculus import CALCULI
from ..kinds.definition import Definition
from ..kinds.rounded import tolerances_in
from ..series.basis import Basis
from ..series.step_series import StepSeries
from ..series.zeros import within

Kind = TypeVar("Kind", bound="SchemeTerm")


class SchemeTerm(Spelled, QuadraticTerm):
    """The arguments are a scheme, a grade, "words" or "trees", and the calculus of the drift."""

    def __new__(
        cls: type[Kind], scheme: Definition, grade: object, indices: object, calculus: object
    ) -> Kind:
        is_basis = str(indices) in ("words", "trees") and str(calculus) in CALCULI
        if not isinstance(scheme, Definition) or not is_basis:
            raise InvalidValueError("An error needs a scheme, words or trees, and a calculus.")
        power = as_grade(grade, "The grade", 1)
        node: Kind = Basic.__new__(cls, scheme, power, Str(str(indices)), Str(str(calculus)))
        return node

    @property
    def calculus(self) -> str:
        return str(self.args[3])

    @property
    def assumes(self) -> tuple[Text, ...]:  # type: ignore[override]
        return tuple(within(size) for size in tolerances_in(self))

    @property
    def conditions(self) -> tuple[Relational, ...]:  # type: ignore[override]
        unknown = (p for p in self.args[0].probabilities if not p.is_nonnegative)
        return tuple(Ge(p, 0, evaluate=False) for p in dict.fromkeys(unknown))

    def series(self, alphabet: Alphabet) -> StepSeries:
        series: StepSeries = self.args[0].step_series(alphabet)
        basis = Basis(str(self.args[2]) == "trees", self.calculus)
        if series.on_trees and not basis.on_trees:
            raise InvalidValueError("This scheme has no expansion in words.")
        return series.in_basis(basis)

    def _eval_simplify(self, **options: object) -> Expr:
        return self

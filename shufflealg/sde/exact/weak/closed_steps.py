"""The mean of a function after one step of a scheme, with no series in t."""

from collections.abc import Callable

from sympy import Dummy, Expr, S, powsimp

from ....algebra.scalars.coefficients import Scalar, to_scalar, to_sympy, total
from ....algebra.scalars.exact import brief
from ....kernel.lie.brackets import Brackets
from ....kernel.words.letters import Letters, weight
from ....schemes.kinds.definition import Definition
from ....schemes.kinds.flows import Flows
from ....schemes.kinds.written_stages import at_point
from ....schemes.series.closed_means import ClosedMeans, NoClosedForm, random_variables
from ....stochastic.integrals import polynomial_expression
from ....stochastic.polynomials import Polynomial
from ....stochastic.unit_step import with_steps
from ...fields.product_sums import join_products
from ...fields.vector_fields import VectorFields
from ..steps.integral_forms import IntegralForm
from ..steps.runners import Odds
from ..steps.written import StepWriter, WrittenStep
from .closed_forms import summed
from .spectral_forms import exponential
from .state_polynomials import degree, polynomial_terms, written_terms


def mean_after_step(
    fields: VectorFields, method: Definition, keep: object = None
) -> Callable[[Expr], Scalar]:
    """φ -> E φ(new state), both in the fields' variables."""
    mean, state = ClosedMeans(fields.setting), fields.variables[:-1]
    points = [
        (chance, dict(zip(state, map(fields.in_variables, step.entries), strict=True)))
        for chance, step in method.run(_ClosedSteps(fields, keep, IntegralForm(fields.setting)))
    ]
    return lambda phi: total(chance * mean(at_point(phi, point)) for chance, point in points)


def closed_step_mean(fields: VectorFields, method: Definition, phi: Expr) -> Expr:
    """That of one function, arranged by the monomials in the state if it is a polynomial."""
    value = mean_after_step(fields, method)(phi)
    terms = polynomial_terms(value, fields.variables[:-1])
    return powsimp(to_sympy(value)) if terms is None else written_terms(terms)


class _ClosedSteps(StepWriter):
    def series(self, method: Definition) -> Odds[WrittenStep]:
        if self.keep is None:
            raise NoClosedForm(
                f"On this equation a step of {brief(method)} is known only as a series."
            )
        return super().series(method)

    def flows(self, method: Definition, flows: Flows) -> Odds[WrittenStep]:
        fields = self.fields
        if self.keep is not None or not fields.is_autonomous or fields.setting.calculus == "ito":
            return self.series(method)
        found: Odds[WrittenStep] = []
        for chance, outcome in flows.outcomes():
            state = point = list(fields.variables[:-1])
            for flow in outcome.flows:
                before = dict(zip(state, point, strict=True))
                point = [x.xreplace(before) for x in self._followed(flow)]
            found.append((chance, WrittenStep(list(map(fields.in_symbols, point)))))
        return found

    def _followed(self, flow: dict[Letters, Polynomial]) -> list[Expr]:
        """The flow of an affine field, which is the exponential of its map on 1 and the state."""
        state, brackets = self.fields.variables[:-1], Brackets()
        sizes = {key: polynomial_expression(with_steps(x, weight(key))) for key, x in flow.items()}
        names = {z: Dummy(real=True) for size in sizes.values() for z in random_variables(size)}
        images: dict[Expr, dict[Expr, Scalar]] = {S.One: {}}
        for place, y in enumerate(state):
            rate = total(
                to_scalar(size.xreplace(names) * join_products(self.fields.image(word)[place])) * n
                for key, size in sizes.items()
                for word, n in brackets(key).items()
            )
            terms = polynomial_terms(rate, state)
            if terms is None or any(degree(monomial) > 1 for monomial in terms):
                raise NoClosedForm("A flow of this scheme is not linear on this equation.")
            images[y] = terms
        random = {name: z for z, name in names.items()}
        return [summed(exponential(images, {y: 1}, S.One)).xreplace(random) for y in state]

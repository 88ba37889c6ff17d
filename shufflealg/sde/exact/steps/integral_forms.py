"""The random variables in which a step is written: Lyndon integrals, all integrals, or your own."""

from collections.abc import Iterable, Mapping

from sympy import Add, Expr, Mul, factor_terms, gcd_terms

from ....algebra.scalars.coefficients import Scalar, T, by_monomial, divide, to_scalar, to_sympy
from ....algebra.scalars.exact import t
from ....kernel.words.vectors import add_into, without_zeros
from ....stochastic.alphabets import Alphabet
from ....stochastic.calculus import Calculus
from ....stochastic.conversions import in_words, lyndon_form
from ....stochastic.integrals import polynomial_expression
from ....stochastic.polynomials import Polynomial, Product, multiply, split_draws
from .variables import Variables


class IntegralForm:
    """With a ``calculus`` a step is linear in its integrals. Without, it is a polynomial in few."""

    def __init__(
        self,
        setting: Alphabet,
        calculus: Calculus | None = None,
        variables: Variables | None = None,
    ) -> None:
        self._setting, self._calculus, self.variables = setting, calculus, variables

    def terms(self, coefficient: Polynomial) -> dict[Expr, Scalar]:
        """{product of integrals, draws and a power of t: the constant that multiplies it}."""
        found: dict[Expr, Scalar] = {}
        by_draws: dict[Product, Polynomial] = {}
        for product, value in coefficient.items():
            draws, integrals = split_draws(product)
            by_draws.setdefault(draws, {})[integrals] = value
        for draws, part in by_draws.items():
            for scalar, layer in by_monomial(self._rewritten(part)).items():
                constant, size = to_sympy(scalar).as_independent(t, as_Add=False)
                terms = {size * polynomial_expression({draws + p: 1}): n for p, n in layer.items()}
                add_into(found, terms, to_scalar(constant))
        return without_zeros(found)

    def expression(self, coefficient: Polynomial) -> Expr:
        """One coefficient. Integrals that the user's variables do not give stay in it."""
        whole = Add(*(to_sympy(c) * random for random, c in self.terms(coefficient).items()))
        return whole if self.variables is None else factor_terms(self.variables.rewrite(whole))

    def require_written(self, expressions: Iterable[Expr]) -> None:
        """Refuse the integrals that ``expression`` had to leave."""
        if self.variables is not None:
            self.variables.require_none_in(expressions)

    def joined(self, functions: Mapping[Expr, Expr]) -> Expr:
        """The sum of each random factor times its function of the state."""
        if self._calculus is None:
            return Add(*(function * random for random, function in functions.items()))
        if self.variables is not None:
            functions = self.variables.rewrite_sum(functions)
        return Add(
            *(
                Mul(gcd_terms(function, clear=False, fraction=False), factor_terms(random))
                for random, function in functions.items()
            )
        )

    def _rewritten(self, coefficient: Polynomial) -> Polynomial:
        if self._calculus is None:
            return lyndon_form(coefficient, self._setting)
        timed = _with_time_as_integral(coefficient, self._setting.calculus)
        return self._calculus.polynomial(in_words(timed, self._calculus, self._setting))


def _with_time_as_integral(coefficient: Polynomial, calculus: Calculus) -> Polynomial:
    """So that t I_1 becomes I_01 + I_10, and each integral occurs once."""
    found: Polynomial = {}
    for scalar, layer in by_monomial(coefficient).items():
        power = to_sympy(scalar).as_powers_dict()[t]
        whole = int(power) if power >= 1 else 0
        time = ((((0,), calculus.integral.is_ito), whole),) if whole else ()
        add_into(found, multiply({**layer}, {time: divide(scalar, T**whole)}))
    return without_zeros(found)

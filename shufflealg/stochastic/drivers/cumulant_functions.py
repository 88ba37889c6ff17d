"""A cumulant function ψ: the checks that it is one, and its derivatives at 0."""

from collections.abc import Iterator
from math import factorial, prod

from sympy import (
    Abs,
    Add,
    DiracDelta,
    Dummy,
    Expr,
    Function,
    Heaviside,
    Integral,
    Lambda,
    Mod,
    Piecewise,
    PoleError,
    S,
    Sum,
    arg,
    cancel,
    ceiling,
    conjugate,
    floor,
    frac,
    im,
    log,
    postorder_traversal,
    re,
    sign,
)
from sympy.core.function import AppliedUndef

from ...algebra.scalars.decisions import decide_zero
from ...algebra.scalars.exact import NOT_FINITE, as_scalar, brief
from ...runtime.errors import InvalidTypeError, InvalidValueError
from ...runtime.size_limits import require
from .covariances import require_constant

_NEVER_ANALYTIC = (
    Abs, AppliedUndef, DiracDelta, Heaviside, Mod, Piecewise, arg, ceiling, conjugate, floor, frac,
    im, re, sign,
)  # fmt: skip


def read_cumulant_function(given: object, count: int) -> Lambda:
    """An exact Lambda with one variable for each noise."""
    if not isinstance(given, Lambda):
        raise InvalidTypeError(
            "cumulants is a SymPy Lambda with one variable for each noise, such as "
            f"Lambda(u, rate*(exp(u) - 1)), but got {brief(given)}."
        )
    if len(given.signature) != count or len(given.variables) != count:
        raise InvalidValueError(
            f"The cumulant function has the wrong number of variables: {len(given.variables)}, "
            f"where the number of noises is {count}. Give one for each noise, and none for time."
        )
    if given.has(Integral, Sum):
        raise InvalidValueError(
            "The cumulant function holds an Integral or a Sum, so it cannot be shown to be "
            "analytic at 0. Write it in closed form."
        )
    as_scalar(given.expr, "The cumulant function")
    require_constant(given(*(Dummy() for _ in given.variables)), "The cumulant function")
    return given


class CumulantFunction:
    """ψ(u) = log E exp(u · X) at time 1. It is refused unless it is analytic and 0 at u = 0."""

    def __init__(self, function: Lambda) -> None:
        self.function = function
        # Assumptions on the user's variables, such as positivity, must not simplify ψ.
        self.variables = tuple(Dummy(variable.name) for variable in function.variables)
        self.expr: Expr = function(*self.variables)
        self._origin = dict.fromkeys(self.variables, S.Zero)
        self._derivatives: dict[tuple[int, ...], Expr] = {(): self.expr}
        self._parts: dict[int, Expr] = {}
        self._is_quotient = any(list(self._singular_parts()))
        if decide_zero(value := self.at_zero(())) is not True:
            raise InvalidValueError(
                f"The cumulant function is {value} at 0, and it must be 0 there. It is the "
                "logarithm of E exp(u X): take the log of a moment generating function, or "
                "subtract the constant."
            )

    def derivative(self, places: tuple[int, ...]) -> Expr:
        """The derivative in the variables at these places, which are in increasing order."""
        for end in range(1, len(places) + 1):
            if places[:end] not in self._derivatives:
                lower = self._derivatives[places[: end - 1]]
                require(1000 * len(places) * len(Add.make_args(lower)), "This cumulant")
                higher = lower.diff(self.variables[places[end - 1]])
                # Without this the product rule doubles the size at each order.
                self._derivatives[places[:end]] = higher.expand(multinomial=False, power_exp=False)
        return self._derivatives[places]

    def derivative_vanishes(self, places: tuple[int, ...]) -> bool:
        """Whether it is plainly 0 everywhere, as a mixed derivative of independent noises is."""
        return not self._is_quotient and self.derivative(places) == 0

    def at_zero(self, places: tuple[int, ...]) -> Expr:
        if self._is_quotient:
            powers = [places.count(place) for place in range(len(self.variables))]
            part = self._part(len(places)).as_poly(*self.variables)
            return part.coeff_monomial(tuple(powers)) * prod(map(factorial, powers))
        value = self.derivative(places).subs(self._origin)
        if value.has(*NOT_FINITE):
            raise self._not_analytic(self.expr)
        return value

    def _part(self, order: int) -> Expr:
        """The terms of one degree of a quotient such as (exp(u) - 1)/u, which is 0/0 at 0."""
        if order not in self._parts:
            size, orders = Dummy("size"), max(2 * order, 4)
            require(1000 * orders**2, "This cumulant")
            scaled = self.expr.xreplace({u: size * u for u in self.variables})
            try:
                series = scaled.series(size, 0, orders + 1).removeO().expand()
            except (PoleError, NotImplementedError):
                raise self._not_analytic(self.expr) from None
            parts = {n: cancel(series.coeff(size, n)) for n in range(orders + 1)}
            are_polynomials = all(part.is_polynomial(*self.variables) for part in parts.values())
            if not (series.is_polynomial(size) and are_polynomials):
                raise self._not_analytic(self.expr)
            self._parts.update(parts)
        return self._parts[order]

    def _singular_parts(self) -> Iterator[bool]:
        """For each part of ψ, whether it has a pole at 0. Any other singularity is refused."""
        for node in postorder_traversal(self.expr):
            if node.is_Add or node.is_Mul or node.is_Symbol or not node.has(*self.variables):
                continue
            if node.is_Pow and node.exp.is_Integer:
                yield bool(node.exp < 0) and self._may_vanish(node.base)
            elif not self._is_analytic(node):
                raise self._not_analytic(node)

    def _is_analytic(self, node: Expr) -> bool:
        if isinstance(node, _NEVER_ANALYTIC) or not (node.is_Pow or isinstance(node, Function)):
            return False
        inside = [argument.subs(self._origin) for argument in node.args]
        if any(value.has(*NOT_FINITE) for value in inside):
            return False
        if node.is_Pow or isinstance(node, log):
            return not self._may_vanish(node.args[0])
        x = Dummy()
        moved = node.func(
            *(
                a + x if b.has(*self.variables) else a
                for a, b in zip(inside, node.args, strict=True)
            )
        )
        return not any(y.subs(x, 0).has(*NOT_FINITE) for y in (moved, moved.diff(x)))

    def _may_vanish(self, expr: Expr) -> bool:
        value = expr.subs(self._origin)
        return bool(value.has(*NOT_FINITE)) or decide_zero(value) is not False

    def _not_analytic(self, part: Expr) -> Exception:
        shown = part.xreplace(dict(zip(self.variables, self.function.variables, strict=True)))
        return InvalidValueError(
            f"The cumulant function is not analytic at 0, or cannot be shown to be, because of "
            f"{brief(shown)}. The process must have all its moments, which a stable law lacks. "
            "Use a tempered law, and write the function in closed form."
        )

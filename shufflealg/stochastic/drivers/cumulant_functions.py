"""A cumulant function ψ: the checks that it is one, and its derivatives at 0."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache, cached_property
from itertools import chain, pairwise
from math import factorial, prod

from sympy import (
    Add,
    Dummy,
    Expr,
    Function,
    Integral,
    Lambda,
    Mul,
    S,
    Sum,
    Symbol,
    log,
    postorder_traversal,
)
from sympy.core.function import AppliedUndef
from sympy.utilities.iterables import connected_components

from ...algebra.scalars.coefficients import summands, to_sympy
from ...algebra.scalars.decisions import decide_zero
from ...algebra.scalars.exact import NOT_FINITE, as_scalar, brief
from ...algebra.scalars.taylor import NOT_ANALYTIC, VARIABLE, taylor_coefficients
from ...runtime.caches import bounded_cache
from ...runtime.errors import InvalidTypeError, InvalidValueError, TooLargeError
from .covariances import require_constant


@contextmanager
def refusing_deep_nesting() -> Iterator[None]:
    try:
        yield
    except RecursionError:
        raise InvalidValueError(
            "The cumulant function is nested too deeply for SymPy to differentiate it. Write it "
            "with fewer functions inside one another."
        ) from None


@refusing_deep_nesting()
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
    """ψ(u) = log E exp(u · X) at time 1. It is refused unless it is analytic and 0 at u = 0.

    It is held as a sum of parts that share no variable, so a cumulant costs only its own part.
    """

    def __init__(self, function: Lambda) -> None:
        self.function = function
        terms = _terms(function.expr, set(function.variables))
        place = {u: k for k, u in enumerate(function.variables)}
        held = [sorted(place[u] for u in term.free_symbols if u in place) for term in terms]
        links = [(a, b) for places in held for a, b in pairwise(places)]
        #: The places of the variables of each part.
        self.groups = [tuple(sorted(g)) for g in connected_components((range(len(place)), links))]
        self._group_of = {k: group for group in self.groups for k in group}
        sums: dict[tuple[int, ...], list[Expr]] = {group: [] for group in [(), *self.groups]}
        for term, places in zip(terms, held, strict=True):
            sums[self._group_of[places[0]] if places else ()].append(term)
        self._parts: dict[tuple[int, ...], _Part] = {}
        alike: dict[tuple[Expr, int], _Part] = {}
        for group in self.groups:
            names = tuple(function.variables[k] for k in group)
            expr = Add(*sums[group]).xreplace({u: _variable(k) for k, u in enumerate(names)})
            key = expr, len(names)
            self._parts[group] = alike[key] = alike.get(key) or _Part(expr, names)
        self.parts = list(alike.values())
        value = Add(*sums[()], *(part.at_zero(()) for part in self._parts.values()))
        if decide_zero(value) is not True:
            raise InvalidValueError(
                f"The cumulant function is {value} at 0, and it must be 0 there. It is the "
                "logarithm of E exp(u X): take the log of a moment generating function, or "
                "subtract the constant."
            )

    def group_of(self, place: int) -> tuple[int, ...]:
        return self._group_of[place]

    def located(self, places: tuple[int, ...]) -> tuple["_Part", tuple[int, ...]] | None:
        """The part that holds all these variables, and their places in it, if there is one."""
        group = self._group_of[places[0]]
        if not set(places).issubset(group):
            return None
        return self._parts[group], tuple(map(group.index, places))

    def is_even_in(self, places: Iterable[int]) -> bool:
        """Whether it is proved that negating these variables together keeps ψ."""
        chosen: dict[tuple[int, ...], list[int]] = {}
        for place in places:
            chosen.setdefault(group := self._group_of[place], []).append(group.index(place))
        parts = dict.fromkeys((self._parts[group], tuple(own)) for group, own in chosen.items())
        return all(
            _is_kept(part.expr, {part.variables[k]: -part.variables[k] for k in own})
            for part, own in parts
        )

    def is_kept_by(self, order: Iterable[int]) -> bool:
        """Whether it is proved that giving the variables in this order keeps ψ."""
        variables = [_variable(k) for k in range(len(self._group_of))]
        images = {u: variables[k] for u, k in zip(variables, order, strict=True)}
        return _is_kept(self.function(*variables), images)


@cache
def _variable(place: int) -> Dummy:
    """Assumptions on the user's variables, such as positivity, must not simplify ψ."""
    return Dummy(f"u{place}")


def _is_kept(expr: Expr, images: Mapping[Dummy, Expr]) -> bool:
    return decide_zero(expr.xreplace(images) - expr) is True


def _terms(expr: Expr, variables: set[Symbol]) -> list[Expr]:
    """A constant factor goes into a sum in several variables, which may then fall apart."""
    found = []
    for term in Add.make_args(expr):
        varying = [x for x in Mul.make_args(term) if not variables.isdisjoint(x.free_symbols)]
        if len(varying) == 1 and varying[0].is_Add and len(variables & term.free_symbols) > 1:
            constant = Mul(*(x for x in term.args if x is not varying[0]))
            found += [constant * inner for inner in _terms(varying[0], variables)]
        else:
            found.append(term)
    return found


class _Part:
    """A summand of ψ, in variables of our own. ``names`` are the user's, for messages."""

    def __init__(self, expr: Expr, names: tuple[Symbol, ...]) -> None:
        self.expr, self.names = expr, names
        self.variables = tuple(map(_variable, range(len(names))))
        self._origin = dict.fromkeys(self.variables, S.Zero)
        self._is_quotient = any(list(self._singular_parts()))
        self._expansions: dict[frozenset[int], tuple[int, dict[Expr, Expr]]] = {}

    @cached_property
    def degrees(self) -> set[int] | None:
        """The degrees of its terms, if it is a polynomial."""
        return self._degrees(self.expr)

    def _degrees(self, expr: Expr) -> set[int] | None:
        may_be_one = self._is_quotient or expr.is_polynomial(*self.variables)
        polynomial = expr.as_poly(*self.variables) if may_be_one else None
        return None if polynomial is None else set(map(sum, polynomial.as_dict()))

    @cached_property
    def _reach(self) -> list[tuple[set[Symbol], set[int] | None]]:
        return [(term.free_symbols, self._degrees(term)) for term in Add.make_args(self.expr)]

    def derivative(self, places: tuple[int, ...]) -> Expr:
        return self.expr.diff(*(self.variables[place] for place in places))

    def derivative_vanishes(self, places: tuple[int, ...]) -> bool:
        """Whether it is plainly 0 everywhere: no term has all these variables, and the degree."""
        wanted = {self.variables[place] for place in places}
        return not any(
            wanted <= held and (degrees is None or len(places) <= max(degrees, default=0))
            for held, degrees in self._reach
        )

    def at_zero(self, places: tuple[int, ...]) -> Expr:
        """The derivative at 0 in the variables at these places."""
        # A quotient such as (exp(u) - 1)/u is 0/0 where a variable is 0, so it keeps them all.
        kept = frozenset(range(len(self.variables)) if self._is_quotient else places)
        if not kept:
            return self.expr.subs(self._origin)
        if kept not in self._expansions or self._expansions[kept][0] < len(places):
            # Doubling the order keeps the total work linear for one variable, and shows a
            # quotient's singularities early.
            is_doubled = len(kept) == 1 or self._is_quotient
            order = max(2 * len(places), 4) if is_doubled else len(places)
            self._expansions[kept] = order, self._taylor_terms(sorted(kept), order)
        coefficient = self._expansions[kept][1].get(
            Mul(*(self.variables[k] for k in places)), S.Zero
        )
        return coefficient * prod(map(factorial, Counter(places).values()))

    @refusing_deep_nesting()
    def _taylor_terms(self, places: list[int], order: int) -> dict[Expr, Expr]:
        """{monomial: coefficient} up to this degree, with the other variables at 0."""
        own = [self.variables[place] for place in places]
        is_alone = len(own) == 1
        scaled = self.expr.xreplace(
            self._origin | {u: VARIABLE * (1 if is_alone else u) for u in own}
        )
        try:
            terms = taylor_coefficients(Lambda(VARIABLE, scaled), 0, order)
        except TooLargeError:
            raise
        except InvalidValueError:
            raise self._not_analytic(self.expr) from None
        if is_alone:
            return {own[0] ** n: to_sympy(term) for n, term in enumerate(terms)}
        coefficients: dict[Expr, Expr] = {}
        for term in chain.from_iterable(map(summands, terms)):
            coefficient, monomial = term.as_independent(*own, as_Add=False)
            if not monomial.is_polynomial(*own):
                raise self._not_analytic(self.expr)
            coefficients[monomial] = coefficients.get(monomial, S.Zero) + coefficient
        return coefficients

    def _singular_parts(self) -> Iterator[bool]:
        """For each part of ψ, whether it has a pole at 0. Any other singularity is refused."""
        for node in postorder_traversal(self.expr):
            if node.is_Add or node.is_Mul or node.is_Symbol or not node.has(*self.variables):
                continue
            if node.is_Pow and node.exp.is_Integer:
                yield bool(node.exp < 0) and _may_vanish(node.base, self.variables)
            elif not _is_analytic(node, self.variables):
                raise self._not_analytic(node)

    def _not_analytic(self, part: Expr) -> Exception:
        shown = part.xreplace(dict(zip(self.variables, self.names, strict=True)))
        return InvalidValueError(
            f"The cumulant function is not analytic at 0, or cannot be shown to be, because of "
            f"{brief(shown)}. The process must have all its moments, which a stable law lacks. "
            "Use a tempered law, and write the function in closed form."
        )


@bounded_cache(256)  # independent noises often differ by their rates alone
def _is_analytic(node: Expr, variables: tuple[Dummy, ...]) -> bool:
    is_function = node.is_Pow or isinstance(node, Function)
    if isinstance(node, (AppliedUndef, *NOT_ANALYTIC)) or not is_function:
        return False
    inside = [argument.subs(dict.fromkeys(variables, 0)) for argument in node.args]
    if any(value.has(*NOT_FINITE) for value in inside):
        return False
    if node.is_Pow or isinstance(node, log):
        return not _may_vanish(node.args[0], variables)
    x = Dummy()
    pairs = zip(inside, node.args, strict=True)
    moved = node.func(*(a + x if b.has(*variables) else a for a, b in pairs))
    return not any(y.subs(x, 0).has(*NOT_FINITE) for y in (moved, moved.diff(x)))


def _may_vanish(expr: Expr, variables: tuple[Dummy, ...]) -> bool:
    value = expr.subs(dict.fromkeys(variables, 0))
    return bool(value.has(*NOT_FINITE)) or decide_zero(value) is not False

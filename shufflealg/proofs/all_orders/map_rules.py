"""Rules that rewrite a map, as it acts on one word space, into a sum of simple terms."""

from itertools import groupby, product
from typing import NamedTuple

from sympy import Add, Dummy, Expr, Lambda, Mul, Pow, S, expand_log, simplify

from ...algebra.coefficients import to_sympy
from ...algebra.decisions import decide_zero
from ...algebra.maps.arithmetic import Composition, Convolution, MapSum, linear_terms, unit
from ...algebra.maps.base import Endomorphism
from ...algebra.maps.functions import StarFunction, StarInverse
from ...algebra.maps.named import (
    GradeFilter,
    antipode,
    augmentation,
    identity,
    parity,
    reversal,
)
from ...algebra.taylor import taylor_coefficients
from ...kernel.vectors import add_into
from ...runtime.errors import ShuffleAlgError
from ...stochastic.means import expectation

# The maps that may stand in front of a term. The rules know how they compose.
_OPERATORS = (expectation, antipode, reversal, parity)
_X = Dummy("x", positive=True)
_HIGHEST_EXPANDED = 32


class Setting(NamedTuple):
    """What the rules may assume about the space."""

    grade: Expr | None  # if all words have the same one
    grading: str
    drift: bool

    @property
    def length(self) -> Expr | None:
        return self.grade if self.grading == "length" or not self.drift else None

    def excess_over(self, keeper: GradeFilter) -> Expr | None:
        """How far the words' grade lies above the filter's."""
        comparable = self.grade is not None and (keeper.grading == self.grading or not self.drift)
        return (self.grade - keeper.grade).expand() if comparable else None


class Term(NamedTuple):
    """Operators, outermost first, composed with a core that the rules do not look into."""

    operators: tuple[Endomorphism, ...]
    core: Endomorphism

    def as_map(self) -> Endomorphism:
        skip = self.operators and self.core == identity
        return Composition(*self.operators, *([] if skip else [self.core]))


Terms = dict[Term, Expr]


def restrict(X: Endomorphism, setting: Setting) -> Endomorphism:
    """On one grade a projection is id or 0, and a truncated inverse has a known leading error."""
    return MapSum(*(c * _restrict(core, setting) for core, c in linear_terms(X).items()))


def _restrict(X: Endomorphism, setting: Setting) -> Endomorphism:
    if isinstance(X, GradeFilter):
        excess = setting.excess_over(X)
        signs = _possible_signs(excess)
        kept = {X.keeps(sign) for sign in signs}
        return int(kept.pop()) * identity if len(kept) == 1 else X
    if isinstance(X, StarInverse):
        return _leading_error(X, setting)
    if not isinstance(X, Composition):
        return X
    *outer, innermost = X.args
    result = restrict(innermost, setting)
    for part in reversed(outer):
        part = restrict(part, setting) if result.keeps_letters else part
        result = _compose(part, result)
    return result


def _possible_signs(value: Expr | None) -> list[int]:
    if value is None:
        return [-1, 0, 1]
    facts = {-1: value.is_negative, 0: value.is_zero, 1: value.is_positive}
    return [sign for sign, fact in facts.items() if fact is not False]


def _compose(outer: Endomorphism, inner: Endomorphism) -> Endomorphism:
    return inner if outer == identity else outer if inner == identity else outer @ inner


def _leading_error(X: StarInverse, setting: Setting) -> Endomorphism:
    """f⁻¹(P) with P = f(id) − Q. Every proper piece of a word of grade n + 1 is seen by P in full,
    so only the linear term of the series misses anything: Q / f′(1)."""
    f, keeper = X.args[0], X.truncation
    if keeper is None:
        return X
    excess = setting.excess_over(keeper)
    if 1 not in _possible_signs(excess):
        return identity
    slope = to_sympy(taylor_coefficients(f, 1, 1)[1])
    return identity - StarFunction(f, identity) / slope if excess == 1 else X


class FunctionRule:
    """Functions of id form a commutative algebra in which S = 1/id, and S∘g(id) = g(1/id).

    So each is split into powers of id, powers of S, and other functions. It remembers those that
    S fixes or negates.
    """

    def __init__(self, setting: Setting) -> None:
        self.setting = setting
        self.others: dict[Expr, Endomorphism] = {}
        #: {core: λ} with S∘core = λ core
        self.eigenvalues: dict[Endomorphism, int] = {}

    def rewrite(self, X: Endomorphism, on_space: bool = True) -> Endomorphism:
        """``on_space`` says that X acts on the words of the space, not on another map's values."""
        parts = linear_terms(X)
        functions = {core: core.as_function_of_id(_X) for core in parts}
        known = Add(*(parts[core] * g for core, g in functions.items() if g is not None))
        total = self._from_function(known, on_space)
        if total is None:
            return X
        for core, scalar in parts.items():
            if functions[core] is None:
                total += scalar * self._inside(core, on_space)
        return total

    def _inside(self, X: Endomorphism, on_space: bool) -> Endomorphism:
        if isinstance(X, Convolution):
            return self._convolution(X)
        if not isinstance(X, Composition):
            return X
        outer, inner = X.halves
        return self.rewrite(outer, on_space and inner.keeps_letters) @ self.rewrite(inner, on_space)

    def _convolution(self, X: Convolution) -> Endomorphism:
        """Neighbouring functions of id merge. The factors act on pieces of the space's words."""
        runs = groupby(X.args, key=lambda factor: factor.as_function_of_id(_X) is None)
        factors = [
            linear_terms(self.rewrite(factor, on_space=False)).items()
            for is_other, run in runs
            for factor in (run if is_other else [Convolution(*run)])
        ]
        total = MapSum()
        for choice in product(*factors):
            cores = [core for core, _ in choice if core != unit] or [unit]
            total += Mul(*(scalar for _, scalar in choice)) * Convolution(*cores)
        return total

    def _from_function(self, g: Expr, on_space: bool) -> Endomorphism | None:
        try:
            shapes = _shapes(expand_log(g), self.setting.length).items()
            return MapSum(*(c * self._from_shape(s, on_space) for s, c in shapes if c != 0))
        except ShuffleAlgError:  # a part is singular at 1, although the whole is not
            return None

    def _from_shape(self, shape: Expr, on_space: bool) -> Endomorphism:
        base, exponent = shape.as_base_exp()
        if shape == 1:
            return unit
        if base == _X and not exponent.has(_X):
            if exponent.could_extract_minus_sign():
                return _compose(antipode, identity**-exponent)
            return identity**exponent
        for power in Mul.make_args(shape):
            if _is_high_power_of_j(power, self.setting.length):
                rest = Mul(*(factor for factor in Mul.make_args(shape) if factor != power))
                return self._from_power_of_j(power, rest, on_space)
        return self._other(shape)

    def _from_power_of_j(self, power: Pow, rest: Expr, on_space: bool) -> Endomorphism:
        """J**k takes k letters. On words of just k letters only the constant of the rest acts."""
        length = self.setting.length if on_space else None
        cofactor = StarFunction(Lambda(_X, rest), identity)
        if length is not None and power.exp.is_integer:
            spare = (length - power.exp).expand()
            if spare.is_negative:
                return MapSum()
            if spare.is_zero:
                return cofactor(S.One) * augmentation**length
        return augmentation**power.exp if rest == 1 else augmentation**power.exp * cofactor

    def _other(self, shape: Expr) -> Endomorphism:
        if shape not in self.others:
            mirrored = shape.subs(_X, 1 / _X)
            for known, core in list(self.others.items()):
                for sign in (1, -1):
                    if _is_zero(mirrored - sign * known):
                        return sign * (antipode @ core)
            core = self.others[shape] = StarFunction(Lambda(_X, shape), identity)
            for sign in (1, -1):
                if _is_zero(mirrored - sign * shape):
                    self.eigenvalues[core] = sign
        return self.others[shape]


def _shapes(g: Expr, length: Expr | None) -> dict[Expr, Expr]:
    """{function: scalar}. Unlike ``expand``, this keeps scalars out of denominators."""
    total: dict[Expr, Expr] = {}
    if g.is_Add:
        for term in g.args:
            add_into(total, _shapes(term, length))
        return total
    if not g.has(_X):
        return {S.One: g}
    repeats = g.is_Pow and g.base.is_Add and g.exp.is_Integer and 0 < g.exp <= _HIGHEST_EXPANDED
    if _is_high_power_of_j(g, length) or not (g.is_Mul or repeats):
        return {g: S.One}
    total = {S.One: S.One}
    for factor in [g.base] * int(g.exp) if repeats else g.args:
        earlier, total = total, {}
        for shape, scalar in _shapes(factor, length).items():
            for other, value in earlier.items():
                add_into(total, {(shape * other).powsimp(combine="exp"): scalar * value})
    return total


def _is_high_power_of_j(g: Expr, length: Expr | None) -> bool:
    """Such a power is not multiplied out, as there are rules for it."""
    if not g.is_Pow or g.base != _X - 1 or g.exp.has(_X):
        return False
    return bool(g.exp.free_symbols or (length is not None and (g.exp - length).is_nonnegative))


def _is_zero(g: Expr) -> bool:
    answer = decide_zero(g)
    return simplify(g) == 0 if answer is None else answer


def to_terms(X: Endomorphism) -> Terms:
    """Distribute the compositions whose outer maps the rules know."""
    total: Terms = {}
    for core, scalar in linear_terms(X).items():
        add_into(total, _terms_of(core), scalar)
    return total


def _terms_of(X: Endomorphism) -> Terms:
    if X in _OPERATORS:
        return {Term((X,), identity): S.One}
    if not isinstance(X, Composition):
        return {Term((), X): S.One}
    outer, inner = map(to_terms, X.halves)
    total: Terms = {}
    for first, a in outer.items():
        for second, b in inner.items():
            if first.core == identity:
                term = Term(first.operators + second.operators, second.core)
            else:
                term = Term(first.operators, _compose(first.core, second.as_map()))
            add_into(total, {term: a * b})
    return total


def reduce_operators(term: Term, setting: Setting, eigenvalues: dict[Endomorphism, int]) -> Terms:
    """Bring the operators to the form E∘|S|∘D, each at most once.

    S = |S|∘D, both are involutions, and they fix constants. On words of one length n, D is the
    scalar (−1)**n, and ν is 0 if n > 0.
    """
    mean, reverse, signed, scalar = False, False, False, S.One
    for operator in reversed(term.operators):
        if operator == expectation:
            mean = True
        elif not mean:
            reverse ^= operator in (antipode, reversal)
            signed ^= operator in (antipode, parity)
    if term.core == unit:
        vanishes = setting.grade is not None and setting.grade.is_positive
        return {} if vanishes else {Term((), unit): S.One}
    if signed and term.core.keeps_letters and setting.length is not None:
        signed, scalar = False, S.NegativeOne**setting.length
    elif signed and term.core in eigenvalues:
        signed, reverse, scalar = False, not reverse, S(eigenvalues[term.core])
    present = zip((expectation, reversal, parity), (mean, reverse, signed), strict=True)
    return {Term(tuple(operator for operator, used in present if used), term.core): scalar}


def is_top_power(core: Endomorphism, setting: Setting) -> bool:
    """Whether the core is J**n on words of length n: the shuffle of all their letters."""
    length = setting.length
    return length is not None and length != 0 and core == augmentation**length


def without(term: Term, operator: Endomorphism) -> Term:
    return Term(tuple(other for other in term.operators if other != operator), term.core)

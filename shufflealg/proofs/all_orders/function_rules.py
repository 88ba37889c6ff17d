"""Rules on products and compositions of functions of one map."""

from collections.abc import Sequence
from functools import partial
from itertools import product
from math import comb, prod

from sympy import Add, Expr, Lambda, Mul, log, simplify

from ...algebra.maps.arithmetic import Composition, Convolution, MapSum, linear_terms, unit
from ...algebra.maps.endomorphism import Endomorphism
from ...algebra.maps.functions import ConvolutionPower, StarFunction
from ...algebra.maps.functions_of_id import function_of_id, x
from ...algebra.maps.named import identity, parity
from ...algebra.scalars.decisions import decide_zero
from ..statements.premises import center
from .germs import as_exponential, composed, series_at_one, shapes, split_zero
from .rewriting import BILINEARITY, Rewriter, Rule, compose, pair_rule, rule
from .simple_maps import combination, map_of, simple_map
from .word_sets import WordSet

_MOST_PRODUCTS = 256
_LONGEST_PRODUCT = 8


def factors(X: Endomorphism) -> list[Endomorphism]:
    """The factors of a convolution, with small whole powers written out."""
    if isinstance(X, Convolution):
        return [factor for part in X.args for factor in factors(part)]
    base, count = X._as_whole_power if isinstance(X, ConvolutionPower) else (X, 1)
    is_written_out = 1 < count <= _LONGEST_PRODUCT and function_of_id(X) is None
    return factors(base) * count if is_written_out else [X]


@partial(Rule, BILINEARITY)
def bilinearity(X: Endomorphism, domain: WordSet, _: Rewriter) -> Endomorphism | None:
    if isinstance(X, Composition):
        build, parts = compose, list(X.args)
    elif len(parts := factors(X)) > 1:
        build, parts = Convolution, [part for part in parts if part != unit] or [unit]
    elif isinstance(X, ConvolutionPower) and X.exponent.is_integer:
        terms = linear_terms(X.argument)
        if len(terms) > 1:
            return None
        return MapSum(*(c**X.exponent * Y**X.exponent for Y, c in terms.items())) if terms else None
    else:
        return None
    sums = [linear_terms(part).items() for part in parts]
    count = prod(map(len, sums))
    if count > _MOST_PRODUCTS or (count == 1 and build is compose):
        return None
    return MapSum(*(build(*(c * Y for Y, c in choice)) for choice in product(*sums)))


@rule("functions of id", "power series in $id$, with $S⋆id = ν$")
def functions_of_id(X: Endomorphism, domain: WordSet, _: Rewriter) -> Endomorphism | None:
    """Functions of D are functions of id with a sign on the input."""
    if X not in linear_terms(X) or isinstance(X, Composition):
        return None
    for base, (before, run, after) in product((identity, parity), _runs(X)):
        g = function_of_id(run, base)
        if g is not None and (merged := _of_base(g, base)) not in (None, run):
            return Convolution(*before, merged, *after)
    return None


def _runs(
    X: Endomorphism,
) -> list[tuple[Sequence[Endomorphism], Endomorphism, Sequence[Endomorphism]]]:
    """The whole map, and each two neighbouring factors, between the factors on either side."""
    parts = X.args if isinstance(X, Convolution) and len(X.args) > 2 else ()
    pairs = range(len(parts) - 1)
    return [
        ((), X, ()),
        *((parts[:k], Convolution(*parts[k : k + 2]), parts[k + 2 :]) for k in pairs),
    ]


def _of_base(g: Expr, base: Endomorphism) -> Endomorphism | None:
    if (found := map_of(g)) is None or base == identity:
        return found
    terms = linear_terms(found).items()
    return combination((Y if unit == Y else compose(Y, base), c) for Y, c in terms)


@rule("functions of one map", "power series in one map")
def functions_of_one_map(X: Endomorphism, domain: WordSet, _: Rewriter) -> Endomorphism | None:
    """Used where the result is a sum of powers and logarithms, as for exp⋆(log⋆(Y)) and Y ⋆ Y⁻¹."""
    if not isinstance(X, Convolution | ConvolutionPower | StarFunction):
        return None
    series = sorted(X.atoms(ConvolutionPower, StarFunction), key=lambda Y: (len(str(Y)), str(Y)))
    bases = [Y.argument for Y in series if function_of_id(Y) is None]
    for base, (before, run, after) in product(bases, _runs(X) if bases else ()):
        g = function_of_id(run, base)
        if g is not None and (plain := _plain(g, base)) not in (None, run):
            return Convolution(*before, plain, *after)
    return None


def _plain(g: Expr, base: Endomorphism) -> Endomorphism | None:
    """g(base) in powers and logarithms of the base, if the scalar function simplifies to those."""
    if (point := center(base)) is None or not (
        point == 0 or (point.is_number and point.is_positive)
    ):
        return None
    # The base is moved or scaled to the value 1 on the empty word, where functions are simplified.
    moved, value = (unit + base, x - 1) if point == 0 else (base / point, point * x)
    if len(linear_terms(base)) == 1 and point != 1 and g.is_Pow and g.base == x:
        return None
    total = MapSum()
    for shape, scalar in (found := shapes(g.xreplace({x: value})) or {}).items():
        power, logs = as_exponential(shape) or (None, 0)
        if power is None or (point != 1 and not (power.is_Integer and power >= 0 and not logs)):
            return None
        if logs and shape != log(x):
            return None
        total += scalar * (StarFunction(Lambda(x, shape), moved) if logs else moved**power)
    return total if found else None


@pair_rule("Eulerian idempotents", "the law $id^⋆a ∘ id^⋆b = id^⋆(ab)$")
def eulerian(outer: Endomorphism, inner: Endomorphism, domain: WordSet) -> Endomorphism | None:
    if (g := function_of_id(outer)) is None:
        return None
    if (h := function_of_id(inner)) is not None:
        if (both := composed(g, h)) is not None:
            return map_of(both)
        return inner @ outer if str(inner) < str(outer) else None
    power, logs = as_exponential(g) or (0, 0)
    first, *rest = factors(inner)
    if not logs or not rest:
        return None
    # id**a respects products, so its derivatives in a follow Leibniz's rule.
    derivatives = [simple_map(x**power * log(x) ** k) for k in range(logs + 1)]
    return MapSum(
        *(
            comb(logs, k) * compose(Y, first) * compose(derivatives[logs - k], Convolution(*rest))
            for k, Y in enumerate(derivatives)
        )
    )


@rule("scalar identity", "an identity of scalar functions")
def scalar_identity(X: Endomorphism, domain: WordSet, _: Rewriter) -> Endomorphism | None:
    """For sums such as sin² + cos², whose terms have no common normal form."""
    terms = {Y: c for Y, c in linear_terms(X).items() if function_of_id(Y) is not None}
    functions = [function_of_id(Y) for Y in terms]
    if len(terms) < 2 or all(map(as_exponential, functions)):
        return None
    if any(split_zero(g, 0)[0] != 0 for g in functions):
        return None
    total = Add(*map(Mul, terms.values(), functions))
    constant, *others = series_at_one(total, 3)
    if not all(map(decide_zero, others)) or simplify(total - constant) != 0:
        return None
    return X - MapSum(*(c * Y for Y, c in terms.items())) + constant * unit

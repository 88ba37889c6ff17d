"""Reading a map as g(id), or as g(X), for a scalar function g near the value on the empty word."""

from sympy import Add, Dummy, Expr, Mul, Poly, S, together

from ...runtime.caches import bounded_cache
from .arithmetic import Composition, Convolution, linear_terms, unit
from .endomorphism import Endomorphism
from .functions import ConvolutionPower, StarFunction
from .named import antipode, augmentation, identity, parity

#: The variable of these functions.
x = Dummy("x", positive=True)


def as_function_of_id(X: Endomorphism, variable: Expr) -> Expr | None:
    """The g with X = g(id), reading the antipode as 1/id and working out compositions."""
    g = function_of_id(X, composes=True)
    return None if g is None else g.xreplace({x: variable})


@bounded_cache(4096)
def function_of_id(
    X: Endomorphism, base: Endomorphism = identity, composes: bool = False
) -> Expr | None:
    """The g for which X is g(base), if X is written as one. It is an expression in ``x``."""
    if unit == X:
        return S.One
    if base == X:
        return x
    if base == identity and X in (antipode, augmentation):
        return 1 / x if antipode == X else x - 1
    if isinstance(X, Composition) and composes:
        return _composed(*(function_of_id(half, base, composes) for half in X.halves))
    if base == parity and isinstance(X, Composition) and X.halves[1] == parity:
        return function_of_id(X.args[0])  # cutting a word commutes with its sign
    terms = linear_terms(X)
    if X in terms and not isinstance(X, Convolution | ConvolutionPower | StarFunction):
        return None
    parts = [function_of_id(part, base, composes) for part in (X._parts if X in terms else terms)]
    if None in parts:
        return None if X in terms else _as_multiple(X, base)
    if isinstance(X, ConvolutionPower):
        return parts[0] ** X.exponent
    if isinstance(X, StarFunction):
        return X.args[0](parts[0])
    return Mul(*parts) if X in terms else Add(*map(Mul, terms.values(), parts))


def _composed(g: Expr | None, h: Expr | None) -> Expr | None:
    """id**k respects shuffles, so it sends h(id) to h(id**k)."""
    if g is None or h is None or not g.is_rational_function(x):
        return None
    top, bottom = (Poly(side, x) for side in together(g).as_numer_denom())
    if not bottom.is_monomial:
        return None
    shift, divisor = bottom.degree(), bottom.LC()
    return Add(*(c / divisor * h.subs(x, x ** (k - shift)) for (k,), c in top.terms()))


def _as_multiple(X: Endomorphism, base: Endomorphism) -> Expr | None:
    """A sum that holds the base, itself a sum, spread among its terms."""
    first, weight = next(((Y, c) for Y, c in linear_terms(base).items() if unit != Y), (unit, 1))
    share = linear_terms(X).get(first, S.Zero) / weight
    if first == base or share == 0 or not S(weight).is_number:
        return None
    rest = linear_terms(X - share * base)
    parts = [None if first == Y else function_of_id(Y, base) for Y in rest]
    return None if None in parts else share * x + Add(*map(Mul, rest.values(), parts))

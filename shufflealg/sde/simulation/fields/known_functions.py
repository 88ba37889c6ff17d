"""SymPy's functions in NumPy and SciPy, by the name of their class.

A function of SciPy often has another domain or meaning than its namesake, so only those that are
listed here are used, and the tests compare each with ``evalf`` on the whole real line.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import scipy
from sympy import Eq, Expr, Piecewise, RisingFactorial, S, floor, gamma, polygamma
from sympy.functions import acos, acosh, asin, asinh, atan, atanh, cos, cosh, sin, sinh, tan, tanh

#: One number for all paths, or one for each.
Value = Any

#: NaN just where the value is not real. Those of several arguments take them two at a time.
ELEMENTARY: dict[str, np.ufunc] = {
    "exp": np.exp, "log": np.log, "sin": np.sin, "cos": np.cos, "tan": np.tan,
    "asin": np.arcsin, "acos": np.arccos, "atan": np.arctan, "atan2": np.arctan2,
    "sinh": np.sinh, "cosh": np.cosh, "tanh": np.tanh,
    "asinh": np.arcsinh, "acosh": np.arccosh, "atanh": np.arctanh,
    "expm1": np.expm1, "log1p": np.log1p, "exp2": np.exp2, "log2": np.log2, "log10": np.log10,
    "hypot": np.hypot, "logaddexp": np.logaddexp, "UnevaluatedExpr": np.positive,
    "floor": np.floor, "ceiling": np.ceil, "Mod": np.mod, "sign": np.sign,
    "Heaviside": np.heaviside, "Max": np.maximum, "Min": np.minimum,
    "Equality": np.equal, "Unequality": np.not_equal,
    "StrictLessThan": np.less, "LessThan": np.less_equal,
    "StrictGreaterThan": np.greater, "GreaterThan": np.greater_equal,
    "And": np.logical_and, "Or": np.logical_or, "Xor": np.logical_xor, "Not": np.logical_not,
}  # fmt: skip

#: The same function in others of this module.
REWRITTEN: dict[str, Callable[..., Expr]] = {
    "sec": lambda x: 1 / cos(x),
    "csc": lambda x: 1 / sin(x),
    "cot": lambda x: 1 / tan(x),
    "sech": lambda x: 1 / cosh(x),
    "csch": lambda x: 1 / sinh(x),
    "coth": lambda x: 1 / tanh(x),
    "asec": lambda x: acos(1 / x),
    "acsc": lambda x: asin(1 / x),
    "acot": lambda x: atan(1 / x),
    "asech": lambda x: acosh(1 / x),
    "acsch": lambda x: asinh(1 / x),
    "acoth": lambda x: atanh(1 / x),
    "sinc": lambda x: Piecewise((1, Eq(x, 0)), (sin(x) / x, True)),
    "frac": lambda x: x - floor(x),
    "KroneckerDelta": lambda x, y: Piecewise((1, Eq(x, y)), (0, True)),
    "ITE": lambda condition, x, y: (condition & x) | (~condition & y),
    "factorial": lambda x: gamma(x + S.One),
    "FallingFactorial": lambda x, k: RisingFactorial(x - k + 1, k),
    "digamma": lambda x: polygamma(0, x),
    "trigamma": lambda x: polygamma(1, x),
}


def _special(name: str, place: int | None = None, kind: type = float) -> Callable[..., Value]:
    """``place`` picks one of several results. Some are only right on complex numbers."""

    def function(*arguments: Value) -> Value:
        found = getattr(scipy.special, name)(*(np.asarray(x, kind) for x in arguments))
        return found if place is None else found[place]

    return function


#: Right wherever they are real. Where they give NaN there may still be a value.
PARTIAL: dict[str, Callable[..., Value]] = {
    "Abs": np.abs, "re": np.real, "im": lambda x: x - x, "arg": np.angle, "conjugate": np.real,
    **{name: _special(name) for name in ("erf", "erfc", "erfi", "erfinv", "erfcinv")},
    **{name: _special(name) for name in ("gamma", "loggamma", "polygamma", "beta", "zeta")},
    "binomial": _special("binom"), "RisingFactorial": _special("poch"),
    "besselj": _special("jv"), "bessely": _special("yv"),
    "besseli": _special("iv"), "besselk": _special("kv"),
    "airyai": _special("airy", 0), "airyaiprime": _special("airy", 1),
    "airybi": _special("airy", 2), "airybiprime": _special("airy", 3),
    "fresnels": _special("fresnel", 0), "fresnelc": _special("fresnel", 1),
    "Ei": _special("expi"), "Si": _special("sici", 0), "Ci": _special("sici", 1, complex),
    "LambertW": lambda x, branch=0: scipy.special.lambertw(x, int(branch), tol=1e-15),
    "lowergamma": lambda s, x: scipy.special.gamma(s) * scipy.special.gammainc(s, x),
    "uppergamma": lambda s, x: scipy.special.gamma(s) * scipy.special.gammaincc(s, x),
}  # fmt: skip

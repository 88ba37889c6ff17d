"""What a simulation computes for a coefficient, against ``evalf`` on the whole real line."""

import pickle
from itertools import product

import numpy as np
import pytest
import sympy
from scipy.integrate import IntegrationWarning
from sympy import (
    Abs,
    Function,
    Integral,
    LambertW,
    Piecewise,
    Rational,
    Sum,
    erf,
    exp,
    factorial,
    log,
    oo,
    pi,
    sqrt,
    symbols,
)
from sympy.codegen import cfunctions, numpy_nodes
from sympy.core import expr, relational
from sympy.logic.boolalg import ITE, Not, Xor

from shufflealg import SDE, ShuffleAlgError, catalog
from shufflealg.sde.simulation.fields.known_functions import ELEMENTARY, PARTIAL, REWRITTEN
from shufflealg.sde.simulation.fields.programs import Program

x, y, s = symbols("x y s")
EULER = catalog.euler_maruyama()
# Far out, between the poles of gamma, near 0 and 1, and on whole and half numbers.
LINE = [-31.25, -7.3, -3, -2.5, -1.3, -1, -0.7, -0.2, 0, 1e-3, 0.5, 0.9, 1, 1.7, 2, 6.4, 29.5]
ORDERS = [-2, -1.5, -0.4, 0, 0.5, 1, 3]
BINARY = (
    "atan2 hypot logaddexp Mod Max Min KroneckerDelta FallingFactorial RisingFactorial binomial"
)
BINARY += " polygamma beta besselj bessely besseli besselk lowergamma uppergamma"
CONDITIONS = {
    "And": (x > 0) & (y < 1),
    "Or": (x > 0) | (y < 1),
    "Xor": Xor(x > 0, y < 1, x < y),
    "Not": Not((x > 0) & (y < 1)),
    "ITE": ITE(x > 0, y < 1, y > 1),
}


def listed(name):
    if name in CONDITIONS:
        return CONDITIONS[name]
    homes = sympy, cfunctions, numpy_nodes, relational, expr
    function = next(getattr(home, name) for home in homes if hasattr(home, name))
    is_binary = name in BINARY.split() or issubclass(function, relational.Relational)
    return function(x, y) if is_binary else function(y)


def exact_value(formula, point):
    """NaN if it is not real, and None at a pole or where SymPy has no value."""
    try:
        value = formula.doit().replace(sympy.erfcinv, lambda z: sympy.erfinv(1 - z))
        value = value.xreplace({u: Rational(v) for u, v in zip((x, y), point, strict=True)})
        value = value.evalf(20) if isinstance(value, sympy.Expr) else int(bool(value))
        value = complex(value)
    except (ArithmeticError, TypeError, ValueError):
        return None
    return None if not np.isfinite(value) else np.nan if value.imag else value.real


FORMULAS = [
    *map(listed, [*ELEMENTARY, *REWRITTEN, *PARTIAL]),
    *(y**power for power in (-7, -1, Rational(-1, 2), Rational(1, 3), Rational(3, 2), 13, 101, x)),
    (x + 7) / y**2 / sqrt(2 - y),
    sympy.zeta(y, 3),
    sympy.Heaviside(y, 0),
    LambertW(y, -1),
    Abs(LambertW(y)),
    sympy.im(sqrt(y)),
    Piecewise((log(y), y > 1), (x, y > -1)),
    Sum(y**s / factorial(s), (s, 0, 4)),
    # SciPy has other functions of these names, or none.
    sympy.yn(1, y),
    sympy.Chi(y),
    sympy.elliptic_k(y),
    sympy.harmonic(y),
]


@pytest.mark.parametrize("formula", FORMULAS, ids=str)
def test_a_compiled_function_is_evalf(formula):
    points = list(
        product(ORDERS, LINE[::2] + [-0.2, 1.7]) if formula.has(x) else product([0], LINE)
    )
    expected = {p: value for p in points if (value := exact_value(formula, p)) is not None}
    assert len(expected) >= 5
    program = pickle.loads(pickle.dumps(Program([x, y], [formula])))
    with np.errstate(all="ignore"):
        (found,) = program.run(*np.array([*expected]).T)
    wrong = ~np.isclose(found, list(expected.values()), rtol=1e-10, atol=1e-14, equal_nan=True)
    assert [(item, found[k]) for k, item in enumerate(expected.items()) if wrong[k]] == []


def one_step(drift, y0):
    return SDE(y, drift, 0, "ito").simulate(EULER, y0, 1, 1)[0, 1, 0] - y0


def test_a_factorial_of_a_negative_number():
    assert one_step(factorial(y), -0.7) == pytest.approx(2.99157, abs=1e-5)


@pytest.mark.parametrize("y0", [-3, 0.5, 400])
def test_an_integral_over_an_infinite_range(y0):
    closed = sqrt(pi) * (1 + erf(y)) / 2
    assert one_step(Integral(exp(-(x**2)), (x, -oo, y)), y0) == pytest.approx(one_step(closed, y0))
    assert one_step(Integral(exp(-(y**2)), (y, oo, -y)), y0) == pytest.approx(-one_step(closed, y0))


@pytest.mark.filterwarnings("error")
def test_an_integrand_may_fall_slowly():
    assert one_step(Integral(x ** Rational(-3, 2), (x, y, oo)), 4) == pytest.approx(1)


@pytest.mark.parametrize("integral", [Integral(x**-2, (x, 0, y)), Integral(1 / x, (x, -1, y))])
def test_an_integral_that_diverges_gets_a_warning(integral):
    with pytest.warns(IntegrationWarning):
        one_step(integral, 2)


def test_an_integral_may_be_nested_and_differentiated():
    nested = Integral(s * x, (s, 0, y), (x, 0, y))
    for integral in (nested, Integral(exp(-(s**2)), (s, -oo, y))):
        by_quadrature, closed = (
            SDE(y, -a, a, "ito").simulate(catalog.milstein(), 1, 0.1, 1, 2, seed=0)
            for a in (integral, integral.doit())
        )
        np.testing.assert_allclose(by_quadrature, closed, rtol=1e-10)
    with pytest.raises(ShuffleAlgError, match="both limits"):
        one_step(Integral(exp(-(y**2)), y), 1)


def test_a_function_of_the_user_is_not_taken_for_its_namesake():
    class gamma(Function):
        def _eval_evalf(self, precision):
            return (2 * self.args[0])._eval_evalf(precision)

    class unknown(Function):
        pass

    assert one_step(gamma(y), 4) == 8
    with pytest.raises(ShuffleAlgError, match="unknown.*cannot be evaluated"):
        one_step(unknown(y), 4)

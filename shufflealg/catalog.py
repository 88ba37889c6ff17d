"""Published schemes, each with its name and source. No order is stored: ask the scheme for it.

W is the increment of a noise over a step of length t, U the mean of its path over the step, and
H = U − W/2 its space-time Lévy area.
"""

from itertools import combinations
from math import comb
from typing import Any

from sympy import Expr, Matrix, Rational, S, Symbol, sqrt, zeros

from .algebra import t
from .algebra.scalars.arguments import Exact, as_count
from .algebra.scalars.exact import as_scalar
from .runtime.errors import InvalidValueError
from .schemes import Integrator, Scheme
from .schemes.kinds.coefficient_input import require_coefficients
from .schemes.kinds.rounded import in_decimals
from .schemes.scheme import published
from .stochastic import Ito, Stratonovich

__all__ = [
    "cubature", "euler_maruyama", "heun", "high_order_strang", "log_ode", "midpoint", "milstein",
    "ninomiya_victoir", "platen", "shark", "sra1", "sriw1", "strang", "taylor_three_halves",
    "theta",
]  # fmt: skip

_FOSTER = "Foster, dos Reis and Strange, arXiv:2210.17543"


def _noises(count: int, coefficients: int) -> range:
    """The letters, if there is room for so many coefficients of each."""
    if isinstance(count, Symbol):
        raise InvalidValueError(
            f"This scheme lists a coefficient for each noise, so their number cannot be {count}. "
            "Give a number, as in noises=2 with Alphabet(2). An Integrator takes Alphabet(d)."
        )
    noises = as_count(count, "The number of noises")
    require_coefficients(noises * coefficients)
    return range(1, noises + 1)


def _W(i: int) -> Expr:
    return Stratonovich([i])


def _U(i: int) -> Expr:
    return Ito([i, 0]) / t


def _H(i: int) -> Expr:
    return (Stratonovich([i, 0]) - Stratonovich([0, i])) / (2 * t)


def euler_maruyama() -> Integrator:
    """Maruyama, Rend. Circ. Mat. Palermo 4 (1955). It suits any number of noises.

    Returns
    -------
    Integrator

    Examples
    --------
    >>> from shufflealg import Alphabet, catalog
    >>> catalog.euler_maruyama().strong_order(Alphabet(2, fields="additive"))
    1
    """
    scheme = Integrator.taylor(1, grading="variance")
    return published(scheme, "Euler–Maruyama", "Maruyama, 1955")


def milstein() -> Integrator:
    """Milstein, Theory Probab. Appl. 19 (1974). It suits any number of noises.

    Returns
    -------
    Integrator

    Examples
    --------
    >>> from shufflealg import Alphabet, catalog
    >>> catalog.milstein().strong_order(Alphabet(2))
    1
    """
    scheme = Integrator.taylor(2, grading="variance")
    return published(scheme, "Milstein", "Milstein, 1974")


def taylor_three_halves() -> Integrator:
    """The Taylor scheme of Kloeden and Platen's book (1992), section 10.4, for any noises.

    Returns
    -------
    Integrator

    Examples
    --------
    >>> from shufflealg import Alphabet, catalog
    >>> catalog.taylor_three_halves().strong_order(Alphabet(2))
    3/2
    """
    scheme = Integrator.taylor(3, grading="variance")
    return published(scheme, "Taylor 3/2", "Kloeden and Platen, 1992")


def heun(noises: int = 1) -> Scheme:
    """Heun's scheme for Stratonovich equations: Rümelin, SIAM J. Numer. Anal. 19 (1982).

    Parameters
    ----------
    noises : int

    Returns
    -------
    Scheme

    Examples
    --------
    >>> from shufflealg import Alphabet, catalog
    >>> catalog.heun(2).strong_order(Alphabet(2, fields="commuting"))
    1
    """
    increments = {0: t} | {i: _W(i) for i in _noises(noises, 6)}
    fields = {a: ([[0, 0], [x, 0]], [x / 2, x / 2]) for a, x in increments.items()}
    scheme = Scheme.runge_kutta(fields, calculus="stratonovich")
    return published(scheme, "Heun", "Rümelin, 1982")


def strang(noises: int = 1) -> Scheme:
    """Half the drift, all noises, half the drift: after Strang, SIAM J. Numer. Anal. 5 (1968).

    Parameters
    ----------
    noises : int

    Returns
    -------
    Scheme

    Examples
    --------
    >>> from shufflealg import catalog
    >>> catalog.strang()
    Scheme.splitting({"0": t/2}, {"1": Stratonovich("1")}, {"0": t/2})
    """
    scheme = Scheme.splitting({0: t / 2}, {i: _W(i) for i in _noises(noises, 1)}, {0: t / 2})
    return published(scheme, "Strang", "after Strang, 1968")


def ninomiya_victoir(noises: int = 1) -> Scheme:
    """Ninomiya and Victoir, Appl. Math. Finance 15 (2008): a coin orders the noises' flows.

    Parameters
    ----------
    noises : int

    Returns
    -------
    Scheme

    Examples
    --------
    >>> from shufflealg import Alphabet, catalog
    >>> catalog.ninomiya_victoir(2).weak_order(Alphabet(2))
    2
    """
    flows = [{0: t / 2}, *({i: _W(i)} for i in _noises(noises, 2)), {0: t / 2}]
    scheme = Scheme.mixture([(S.Half, Scheme.splitting(*run)) for run in (flows, flows[::-1])])
    return published(scheme, "Ninomiya–Victoir", "Ninomiya and Victoir, 2008")


def log_ode() -> Scheme:
    """The log-ODE for one noise: Foster, Lyons and Oberhauser, SIAM J. Numer. Anal. 58 (2020).

    Returns
    -------
    Scheme

    Examples
    --------
    >>> from shufflealg import Alphabet, catalog
    >>> catalog.log_ode().required_integrals(Alphabet(1))
    [Word("1"), Word("01")]
    """
    W, H = _W(1), _H(1)
    scheme = Scheme.splitting({"0": t, "1": W, "01": -t * H, "011": 3 * t * H**2 / 5 + t**2 / 30})
    return published(scheme, "Log-ODE", "Foster, Lyons and Oberhauser, 2020")


def high_order_strang(noises: int = 1) -> Scheme:
    """Five flows for commuting noises: Foster, dos Reis and Strange, arXiv:2210.17543.

    Parameters
    ----------
    noises : int

    Returns
    -------
    Scheme

    Examples
    --------
    >>> from shufflealg import Alphabet, catalog
    >>> catalog.high_order_strang().strong_order(Alphabet(1))
    3/2
    """
    a = (3 - sqrt(3)) / 6
    first, second = (
        {i: _W(i) / 2 + p * _H(i) for i in _noises(noises, 2)} for p in (sqrt(3), -sqrt(3))
    )
    scheme = Scheme.splitting({0: a * t}, first, {0: (1 - 2 * a) * t}, second, {0: a * t})
    return published(scheme, "High-order Strang", _FOSTER)


def sra1(noises: int = 1) -> Scheme:
    """SRA1, for dy = f(t, y) dt + g(t) dW: Rößler, SIAM J. Numer. Anal. 48 (2010).

    Parameters
    ----------
    noises : int

    Returns
    -------
    Scheme

    Examples
    --------
    >>> from shufflealg import Alphabet, catalog
    >>> catalog.sra1().strong_order(Alphabet(1, fields="additive"))
    3/2
    """
    letters = _noises(noises, 12)

    def step(y: Any, V: Any) -> Any:
        g0, g1 = ({i: V[i](y, at=time) for i in letters} for time in (0, t))
        Y = y + 3 * t / 4 * V[0](y) + sum(3 * _U(i) / 2 * g1[i] for i in letters)
        noise = sum(_U(i) * g0[i] + (_W(i) - _U(i)) * g1[i] for i in letters)
        return y + t * (V[0](y) / 3 + 2 * V[0](Y) / 3) + noise

    return published(Scheme.from_stages(step, "ito"), "SRA1", "Rößler, 2010")


def shark(noises: int = 1) -> Scheme:
    """ShARK, for dy = f(t, y) dt + g(t) dW: Foster, dos Reis and Strange, arXiv:2210.17543.

    Parameters
    ----------
    noises : int

    Returns
    -------
    Scheme

    Examples
    --------
    >>> from shufflealg import Alphabet, catalog
    >>> catalog.shark().weak_order(Alphabet(1, fields="additive"))
    2
    """
    letters = _noises(noises, 20)

    def step(y: Any, V: Any) -> Any:
        g0, g1 = ({i: V[i](y, at=time) for i in letters} for time in (0, t))
        first = y + sum(_H(i) * g0[i] for i in letters)
        second = first + 5 * (t * V[0](first) + sum(_W(i) * g0[i] for i in letters)) / 6
        noise = sum(_W(i) * g0[i] + (_W(i) / 2 - _H(i)) * (g1[i] - g0[i]) for i in letters)
        return y + t * (2 * V[0](first) + 3 * V[0](second)) / 5 + noise

    return published(Scheme.from_stages(step, "ito"), "ShARK", _FOSTER)


def theta(theta: Exact | float, noises: int = 1) -> Scheme:
    """The theta method for Itô equations: Higham, SIAM J. Numer. Anal. 38 (2000).

    y⁺ = y + t ((1 − θ) f(y) + θ f(y⁺)) + W g(y). It is Euler's scheme at θ = 0.

    Parameters
    ----------
    theta : scalar
        The share of the drift that is implicit. A float is read as the decimal that it prints as.
    noises : int

    Returns
    -------
    Scheme

    Examples
    --------
    >>> from shufflealg import Alphabet, catalog
    >>> catalog.theta(0.5).weak_order(Alphabet(1, fields="additive"))
    2
    """
    letters, share = _noises(noises, 6), as_scalar(in_decimals(theta), "theta")

    def step(y: Any, V: Any) -> Any:
        noise = sum(_W(i) * V[i](y) for i in letters)
        return V.implicit(lambda Y: y + t * ((1 - share) * V[0](y) + share * V[0](Y)) + noise)

    name = f"Theta method with θ = {share}" if share.is_number else "Theta method"
    return published(Scheme.from_stages(step, "ito"), name, "Higham, 2000")


def midpoint(noises: int = 1) -> Scheme:
    """The implicit midpoint rule for Stratonovich equations. It keeps quadratic invariants.

    y⁺ = y + t f(Y) + W g(Y), with Y = (y + y⁺)/2: Milstein, Repin and Tretyakov, SIAM J. Numer.
    Anal. (2002).

    Parameters
    ----------
    noises : int

    Returns
    -------
    Scheme

    Examples
    --------
    >>> from shufflealg import Alphabet, catalog
    >>> catalog.midpoint().strong_order(Alphabet(1))
    1
    """
    letters = _noises(noises, 2)

    def step(y: Any, V: Any) -> Any:
        def change(Y: Any) -> Any:
            return t * V[0](Y) + sum(_W(i) * V[i](Y) for i in letters)

        return V.implicit(lambda end: y + change((y + end) / 2))

    scheme = Scheme.from_stages(step, "stratonovich")
    return published(scheme, "Midpoint rule", "Milstein, Repin and Tretyakov, 2002")


def platen() -> Scheme:
    """Platen's explicit scheme for Itô equations with one noise: Kloeden and Platen, (15.1.1).

    Returns
    -------
    Scheme

    Examples
    --------
    >>> from shufflealg import Alphabet, catalog
    >>> catalog.platen().weak_order(Alphabet(1))
    2
    """
    W = _W(1)

    def step(y: Any, V: Any) -> Any:
        f, g = V[0], V[1]
        Y = y + t * f(y) + W * g(y)
        plus, minus = (y + t * f(y) + sign * sqrt(t) * g(y) for sign in (1, -1))
        return (
            y
            + t * (f(Y) + f(y)) / 2
            + W * (g(plus) + g(minus) + 2 * g(y)) / 4
            + (W**2 - t) * (g(plus) - g(minus)) / (4 * sqrt(t))
        )

    return published(Scheme.from_stages(step, "ito"), "Platen", "Kloeden and Platen, 1992")


def sriw1() -> Scheme:
    """SRIW1, for Itô equations with one noise: Rößler, SIAM J. Numer. Anal. 48 (2010).

    The drift is evaluated at the first two stages. The noise field is evaluated at the first,
    which is y itself, and at the last three.

    Returns
    -------
    Scheme

    Examples
    --------
    >>> from shufflealg import Alphabet, catalog
    >>> catalog.sriw1().strong_order(Alphabet(1))
    3/2
    """
    W, U, root = _W(1), _U(1), sqrt(t)
    drift, noise = zeros(5), zeros(5)
    drift[1:, 0] = t * Matrix([3, 1, 4, 1]) / 4
    noise[1:, 0] = Matrix([3 * U / 2, root / 2, -root, -5 * root])
    noise[4, 2], noise[4, 3] = 3 * root, root / 2
    betas = Matrix([[-3, 0, 4, 2, 0], [-3, 0, 4, -1, 0], [6, 0, -4, -2, 0], [-6, 0, 5, -2, 3]]) / 3
    weights = Matrix([[W, Ito("11") / root, U, Ito("111") / t]]) * betas
    fields = {0: (drift, [t / 3, 2 * t / 3, 0, 0, 0]), 1: (noise, weights)}
    scheme = Scheme.runge_kutta(fields, calculus="ito")
    return published(scheme, "SRIW1", "Rößler, 2010")


def cubature(noises: int = 1) -> Scheme:
    """Cubature of degree 5 on Wiener space: Lyons and Victoir, Proc. R. Soc. A 460 (2004).

    It ignores the path. Each noise draws from the three-point Gauss rule, and a coin gives the
    sign of the areas.

    Parameters
    ----------
    noises : int

    Returns
    -------
    Scheme

    Examples
    --------
    >>> from shufflealg import Alphabet, catalog
    >>> catalog.cubature().weak_order(Alphabet(1)), catalog.cubature().strong_order(Alphabet(1))
    (2, 0)
    """
    from sympy.stats import FiniteRV, Rademacher  # late, as it is slow to load

    rule = {-sqrt(3): Rational(1, 6), 0: Rational(2, 3), sqrt(3): Rational(1, 6)}
    letters = _noises(noises, 2)
    require_coefficients(3 * comb(len(letters), 2))
    x, sign = {i: sqrt(t) * FiniteRV(f"z{i}", rule) for i in letters}, Rademacher("s")
    flow: dict[tuple[int, ...], Expr] = {(0,): t}
    for i in x:
        flow[i,], flow[0, i, i] = x[i], t * x[i] ** 2 / 12
    for i, j in combinations(x, 2):
        flow[i, j] = sign * x[i] * x[j] / 2
        flow[i, j, j], flow[i, i, j] = x[i] * x[j] ** 2 / 12, x[j] * x[i] ** 2 / 12
    scheme = Scheme.splitting(flow)
    return published(scheme, "Cubature of degree 5", "Lyons and Victoir, 2004")

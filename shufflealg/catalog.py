"""Published schemes, each with its source. No order is stored: ask the scheme for it.

W is the increment of a noise over a step of length t, and H its space-time Lévy area.
"""

from itertools import combinations
from math import comb

from sympy import Expr, Matrix, Rational, S, sqrt, zeros

from .algebra import t
from .algebra.scalars.arguments import as_count
from .schemes import Integrator, Scheme
from .schemes.kinds.coefficient_input import require_coefficients
from .stochastic import Ito, Stratonovich

__all__ = [
    "cubature", "euler_maruyama", "heun", "high_order_strang", "log_ode", "milstein",
    "ninomiya_victoir", "shark", "sra1", "sriw1", "strang", "taylor_three_halves",
]  # fmt: skip


def _noises(count: int, coefficients: int) -> range:
    """The letters, if there is room for so many coefficients of each."""
    noises = as_count(count, "The number of noises")
    require_coefficients(noises * coefficients)
    return range(1, noises + 1)


def _W(i: int) -> Expr:
    return Stratonovich([i])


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
    return Integrator.taylor(1, grading="variance")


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
    return Integrator.taylor(2, grading="variance")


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
    return Integrator.taylor(3, grading="variance")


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
    return Scheme.runge_kutta(fields, calculus="stratonovich")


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
    return Scheme.splitting({0: t / 2}, {i: _W(i) for i in _noises(noises, 1)}, {0: t / 2})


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
    return Scheme.mixture([(S.Half, Scheme.splitting(*run)) for run in (flows, flows[::-1])])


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
    return Scheme.splitting({"0": t, "1": W, "01": -t * H, "011": 3 * t * H**2 / 5 + t**2 / 30})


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
    return Scheme.splitting({0: a * t}, first, {0: (1 - 2 * a) * t}, second, {0: a * t})


def sra1(noises: int = 1) -> Scheme:
    """SRA1, for additive noise that is constant in time: Rößler, SIAM J. Numer. Anal. 48 (2010).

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
    drift = [[0, 0], [3 * t / 4, 0]], [t / 3, 2 * t / 3]
    noise = {i: ([[0, 0], [3 * Ito([i, 0]) / (2 * t), 0]], [_W(i), 0]) for i in _noises(noises, 6)}
    return Scheme.runge_kutta({0: drift, **noise}, calculus="ito")


def shark(noises: int = 1) -> Scheme:
    """ShARK, for additive noise: Foster, dos Reis and Strange, arXiv:2210.17543.

    The first stage is y itself, where the noise fields are evaluated.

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
    drift = [[0, 0, 0], [0, 0, 0], [0, 5 * t / 6, 0]], [0, 2 * t / 5, 3 * t / 5]
    noise = {
        i: ([[0, 0, 0], [_H(i), 0, 0], [5 * _W(i) / 6 + _H(i), 0, 0]], [_W(i), 0, 0])
        for i in _noises(noises, 12)
    }
    return Scheme.runge_kutta({0: drift, **noise}, calculus="ito")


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
    W, U, root = _W(1), Ito("10") / t, sqrt(t)
    drift, noise = zeros(5), zeros(5)
    drift[1:, 0] = t * Matrix([3, 1, 4, 1]) / 4
    noise[1:, 0] = Matrix([3 * U / 2, root / 2, -root, -5 * root])
    noise[4, 2], noise[4, 3] = 3 * root, root / 2
    betas = Matrix([[-3, 0, 4, 2, 0], [-3, 0, 4, -1, 0], [6, 0, -4, -2, 0], [-6, 0, 5, -2, 3]]) / 3
    weights = Matrix([[W, Ito("11") / root, U, Ito("111") / t]]) * betas
    fields = {0: (drift, [t / 3, 2 * t / 3, 0, 0, 0]), 1: (noise, weights)}
    return Scheme.runge_kutta(fields, calculus="ito")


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
    return Scheme.splitting(flow)

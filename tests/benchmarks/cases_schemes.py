"""The orders of schemes."""

from functools import partial
from itertools import product

from harness import Case
from sympy import Rational, S, Symbol, sqrt, symbols, zeros

import shufflealg as sa


def deep_lie_series():
    return partial(sa.Integrator.lie(10).strong_order, sa.Alphabet(2)), str


def orders(scheme, alphabet):
    return f"{scheme.strong_order(alphabet)} / {scheme.weak_order(alphabet)}"


def catalog_table():
    def call():
        kinds = [sa.Alphabet(1)]
        kinds += [sa.Alphabet(2, fields=f) for f in ("free", "commuting", "additive")]
        table = {}
        for name, alphabet in product(sorted(set(sa.catalog.__all__) - {"theta"}), kinds):
            make = getattr(sa.catalog, name)
            if not make.__defaults__ and alphabet.noises > 1 and make().letters:
                continue
            scheme = make(alphabet.noises) if make.__defaults__ else make()
            table.setdefault(name, []).append(orders(scheme, alphabet))
        return table

    return call, lambda table: table["strang"]


def seven_stages():
    """Every entry below the diagonal is random. All conditions are worked out, right or wrong."""
    J, t = sa.Stratonovich, sa.t

    def field(a, parts):
        matrix = zeros(7)
        for i, j in product(range(7), repeat=2):
            if j < i:
                matrix[i, j] = sum(Rational(i + k, j + a + 2) * x for k, x in enumerate(parts))
        return matrix, [parts[0] / 7 + (j - 3) * sum(parts) / (a + 2) for j in range(7)]

    noises = {i: field(i, [J(i), J(i, 0) / t, J(i, 3 - i) / t ** Rational(1, 2)]) for i in (1, 2)}
    scheme = sa.Scheme.runge_kutta({0: field(0, [t]), **noises}, "ito")
    conditions = partial(scheme.order_conditions, sa.Alphabet(2))
    return partial(conditions, strong=Rational(3, 2), weak=2), len


def roessler(noises, A, B, alpha, beta):
    """A scheme of the RI type, with three families of three stages. Each pair has its own coin."""
    from sympy.stats import FiniteRV, Rademacher

    t, root, letters = sa.t, sqrt(sa.t), range(1, noises + 1)
    rule = {-sqrt(3): S.One / 6, 0: Rational(2, 3), sqrt(3): S.One / 6}
    x = {k: root * FiniteRV(f"x{k}", rule) for k in letters}

    def double(k, m):
        area = t if k == m else t * Rademacher(f"s{min(k, m)}_{max(k, m)}") * (1 if k < m else -1)
        return (x[k] * x[m] - area) / (2 * root)

    size = 3 + 6 * noises
    matrix, weights = ({a: zeros(n, size) for a in (0, *letters)} for n in (size, 1))
    for i, k in product(range(3), letters):
        own, other = 3 * k, 3 * (noises + k)
        weights[0][i] = alpha[i] * t
        weights[k][own + i] = beta[0][i] * x[k] + beta[1][i] * double(k, k)
        weights[k][other + i] = beta[2][i] * x[k] + beta[3][i] * root
        for j in range(i):
            for family, first in enumerate((0, own, other)):
                matrix[0][first + i, j] = A[family][i][j] * t
            matrix[k][i, own + j] = B[0][i][j] * x[k]
            matrix[k][own + i, own + j] = B[1][i][j] * root
            for m in set(letters) - {k}:
                matrix[m][other + i, 3 * m + j] = B[2][i][j] * double(k, m)
    return sa.Scheme.runge_kutta({a: (matrix[a], weights[a]) for a in matrix}, "ito")


def generic_conditions(noises=1):
    A, B = ([[symbols(f"{c}{k}_{i}_:{i}") for i in range(3)] for k in range(3)] for c in "AB")
    beta = [symbols(f"beta{k}_:3") for k in range(4)]
    scheme = roessler(noises, A, B, symbols("alpha:3"), beta)
    conditions = partial(scheme.order_conditions, sa.Alphabet(noises), weak=2)
    return conditions, lambda found: sorted(map(str, found))


def ri1_with_commuting_noises(noises=3):
    half, third, quarter = S.Half, S.One / 3, S.One / 4
    first, either = [[], [1], [0, 0]], [[], [1], [-1, 0]]
    A = [[], [2 * third], [-third, 1]], [[], [1], [1, 0]], [[], [0], [0, 0]]
    beta = [half, quarter, quarter], [0, half, -half], [-half, quarter, quarter], [0, half, -half]
    scheme = roessler(noises, A, (first, either, either), [quarter, half, quarter], beta)
    return partial(scheme.weak_order, sa.Alphabet(noises, fields="commuting")), str


def taylor_order(noises, *arguments):
    return lambda: (
        partial(sa.Integrator.taylor(*arguments).strong_order, sa.Alphabet(noises)),
        str,
    )


def order_with_a_symbol():
    k = Symbol("k")
    return partial(sa.Integrator.sinhlog(1, k).strong_order, [1]), lambda x: str(x.subs(k, 2))


def deep_spectrum():
    return partial(sa.Integrator.sinhlog(8).spectrum, [1, 2]), lambda x: list(map(str, x))


def global_efficiency(noises):
    ask = partial(sa.Integrator.sinhlog(2).efficiency, sa.Alphabet(noises), error="global")
    return lambda: (ask, lambda verdict: verdict.holds)


def against_fewer(title, make, many, few, ratio):
    name = f"{title}, {many} noises over {few}"
    return Case(name, make(many), times_faster=1 / ratio, peer=make(few))


CASES = [
    Case("taylor(3).strong_order, 30 noises", taylor_order(30, 3), times_faster=2 / 3),
    Case("Milstein's strong order, 100 noises", taylor_order(100, 2, "variance"), 2 / 3),
    Case("sinhlog(1, k).strong_order, one noise", order_with_a_symbol, times_faster=2 / 3),
    Case("sinhlog(8).spectrum, two noises", deep_spectrum, times_faster=2 / 3),
    *(
        against_fewer("taylor(3).strong_order", lambda d: taylor_order(d, 3), d, 3, 5)
        for d in (24, 240)
    ),
    *(
        against_fewer("sinhlog(2)'s global efficiency", global_efficiency, d, 2, 10)
        for d in (6, 60)
    ),
    Case("weak conditions of a generic RI tableau", generic_conditions, 10, release="be36eba"),
    Case(
        "weak conditions of a generic RI tableau, two noises",
        partial(generic_conditions, 2),
        seconds=600,
    ),
    Case(
        "RI1's weak order, 6 commuting noises",
        partial(ri1_with_commuting_noises, 6),
        seconds=600,
        expected="2",
    ),
    # Release 0.2.0 refuses this after 44 seconds.
    Case(
        "RI1's weak order, 3 commuting noises", ri1_with_commuting_noises, seconds=4.4, expected="2"
    ),
    Case("lie(10).strong_order, two noises", deep_lie_series, times_faster=10),
    Case(
        "the catalog's table of orders",
        catalog_table,
        seconds=30,
        expected=["1 / 2", "1/2 / 1", "1 / 2", "1 / 2"],
    ),
    Case("conditions of a dense seven-stage tableau, two noises", seven_stages, seconds=20),
]

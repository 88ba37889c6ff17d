"""The orders of schemes."""

from functools import partial
from itertools import product

from harness import Case
from sympy import Rational, zeros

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
        for name, alphabet in product(sa.catalog.__all__, kinds):
            make = getattr(sa.catalog, name)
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


CASES = [
    Case("lie(10).strong_order, two noises", deep_lie_series, times_faster=10),
    Case(
        "the catalog's table of orders",
        catalog_table,
        seconds=30,
        expected=["1 / 2", "1/2 / 1", "1 / 2", "1 / 2"],
    ),
    Case("conditions of a dense seven-stage tableau, two noises", seven_stages, seconds=20),
]

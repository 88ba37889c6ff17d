"""Schemes that are written stage by stage, and the times of their stages."""

import random
from itertools import permutations

import pytest
from sympy import Function, Matrix, Rational, S, Symbol, cos, sin, sqrt, symbols
from sympy.stats import Rademacher

from shufflealg import (
    SDE,
    Alphabet,
    Ito,
    Scheme,
    ShuffleAlgError,
    Stratonovich,
    catalog,
    lie_bracket,
    t,
)
from shufflealg.schemes.kinds.stages import Stages

W, U = Stratonovich("1"), Ito("10") / t
ONE, ODE, ADDITIVE = Alphabet(1), Alphabet(0), Alphabet(1, fields="additive")
HALF, THREE_HALVES = S.Half, Rational(3, 2)
y, s, c = symbols("y s c")
f, g = symbols("f g", cls=Function)


def orders(scheme, alphabet):
    return scheme.strong_order(alphabet), scheme.weak_order(alphabet)


def heun(y, V):
    Y = y + t * V[0](y) + sum(Stratonovich(i) * V[i](y) for i in (1, 2))
    noise = sum(Stratonovich(i) * (V[i](y) + V[i](Y)) for i in (1, 2))
    return y + (t * (V[0](y) + V[0](Y)) + noise) / 2


def test_stages_give_the_tableau_and_are_traced_once():
    calls = []
    scheme = Scheme.from_stages(lambda y, V: calls.append(1) or heun(y, V), "Stratonovich")
    assert scheme == catalog.heun(2)
    assert (scheme.strong_order(Alphabet(2)), calls) == (HALF, [1])


@pytest.mark.parametrize(
    ("scheme", "alphabet", "expected"),
    [
        (catalog.platen(), ONE, (1, 2)),
        (catalog.theta(Rational(1, 3)), ONE, (HALF, 1)),
        (catalog.theta(HALF), ONE, (HALF, 1)),
        (catalog.theta(1), ADDITIVE, (1, 1)),
        (catalog.theta(0.5, 2), Alphabet(2, fields="additive"), (1, 2)),
        (catalog.midpoint(), ONE, (1, 1)),
        (catalog.midpoint(2), Alphabet(2), (HALF, 1)),
    ],
)
def test_published_orders(scheme, alphabet, expected):
    assert orders(scheme, alphabet) == expected


def test_the_theta_method_with_a_symbol():
    assert catalog.theta(c).order_conditions(ADDITIVE, weak=2) == [2 * c - 1]
    assert catalog.theta(c).subs(c, 1) == catalog.theta(1)


@pytest.mark.parametrize("make", [catalog.sra1, catalog.shark])
def test_noise_that_depends_on_time(make):
    sde = SDE([y], [f(s, y)], [[g(s)]], "ito", time=s)
    assert (sde.strong_order(make()), sde.weak_order(make())) == (THREE_HALVES, 2)
    two = SDE([y], [sin(y + s)], [[cos(s), s**2]], "ito", time=s)
    assert two.strong_order(make(2)) == THREE_HALVES


def test_times_change_nothing_on_an_autonomous_equation():
    fields = {0: ([[], [3 * t / 4]], [t / 3, 2 * t / 3]), 1: ([[], [3 * U / 2]], [W, 0])}
    plain, sde = Scheme.runge_kutta(fields, "ito"), SDE([y], [sin(y)], [[cos(y)]], "ito")
    assert sde.step(catalog.sra1()) == sde.step(plain)
    assert catalog.sra1().leading_error(ADDITIVE) == plain.leading_error(ADDITIVE)
    assert SDE([y], [sin(y)], [[s]], "ito", time=s).strong_order(plain) == 1
    pytest.importorskip("numpy")
    paths = [sde.simulate(m, [1], 1, 8, paths=5, seed=3) for m in (catalog.sra1(), plain)]
    assert (paths[0] == paths[1]).all()


def midpoint_at(time):
    return Scheme.from_stages(lambda y, V: y + t * V[0](y + t / 2 * V[0](y), at=time), "ito")


def test_a_wrong_time_lowers_the_order_where_the_fields_see_it():
    assert midpoint_at(t / 2) == midpoint_at(None)
    assert midpoint_at(c * t).order_conditions(ODE, strong=2) == [2 * c - 1]
    assert midpoint_at(0).strong_order(ODE) == 1
    assert SDE([y], [sin(y)], [[0]], "ito").strong_order(midpoint_at(0)) == 2
    assert SDE([y], [sin(y + s)], [[0]], "ito", time=s).strong_order(midpoint_at(0)) == 1


def test_the_series_with_times_is_that_of_the_step():
    sde = SDE([y], [s * y + s**2], [[0]], "ito", time=s)
    written = sde.step(midpoint_at(t / 3))[0]
    assert (written - sde.step(midpoint_at(t / 3), keep=10)[0]).expand() == 0


def test_a_relation_holds_at_every_time():
    def step(y, V):
        Y = y + t * V[0](y) + sum(Stratonovich(i) * V[i](y, at=t) for i in (1, 2))
        noise = sum(Stratonovich(i) * (V[i](y, at=t) + V[i](Y, at=0)) for i in (1, 2))
        return y + (t * (V[0](y) + V[0](Y)) + noise) / 2

    scheme, bracket = (
        Scheme.from_stages(step, "stratonovich"),
        lie_bracket("1", "2"),
    )
    named, own = Alphabet(2, fields="commuting"), Alphabet(2, fields=[bracket])
    assert scheme.strong_order(named) == 1
    assert scheme.leading_error(named) == scheme.leading_error(own)


def test_coupled_implicit_stages():
    root = sqrt(3) / 6
    matrix = t * Matrix([[S(1) / 4, S(1) / 4 - root], [S(1) / 4 + root, S(1) / 4]])

    def side(y, V, i, *stages):
        return y + sum(matrix[i, j] * V[0](Y) for j, Y in enumerate(stages))

    def together(y, V):
        stages = V.implicit(lambda A, B: [side(y, V, i, A, B) for i in (0, 1)])
        return y + t * sum(map(V[0], stages)) / 2

    def nested(y, V):
        def second(A):
            return V.implicit(lambda B: side(y, V, 1, A, B))

        first = V.implicit(lambda A: side(y, V, 0, A, second(A)))
        return y + t * (V[0](first) + V[0](second(first))) / 2

    assert Scheme.from_stages(together, "ito") == Scheme.runge_kutta(
        {0: (matrix, [t / 2] * 2)}, "ito"
    )
    assert Scheme.from_stages(nested, "ito").strong_order(ODE) == 4


def test_random_weights_and_unused_stages():
    def step(y, V):
        V[0](y + t * V[0](y))
        return y + t * V[0](y) + sqrt(t) * Rademacher("r") * V[1](2 * y - y)

    fields = {0: ([[0]], [t]), 1: ([[0]], [sqrt(t) * Rademacher("r")])}
    assert Scheme.from_stages(step, "ito") == Scheme.runge_kutta(fields, "ito")


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_the_order_of_the_stages_does_not_matter(order):
    matrix = Matrix([[0, t / 2, 0], [0, 0, t / 3], [0, 0, 0]]).extract(order, order)
    scheme = Scheme.runge_kutta({0: (matrix, [(t, 0, 0)[i] for i in order])}, "ito")
    step = SDE([y], [y], [[0]], "ito").step(scheme)[0]
    assert step.expand() == (y * (1 + t + t**2 / 2 + t**3 / 6)).expand()


@pytest.mark.parametrize("seed", range(20))
def test_a_block_needs_only_itself_and_earlier_ones(seed):
    rng = random.Random(seed)
    *matrix, weights = (tuple(int(rng.random() < 0.25) for _ in range(6)) for _ in range(7))
    stages, done = Stages("ito", 6, {0: tuple(matrix)}, {0: weights}), set()
    reach = (Matrix(matrix) + Matrix.eye(6)) ** 6
    for block in stages.blocks:
        assert set(block) == {j for j in range(6) if reach[block[0], j] and reach[j, block[0]]}
        done |= set(block)
        assert all(stages.needs(i) <= done for i in block)
    assert done == {j for i in stages.needs(6) for j in range(6) if reach[i, j]}


def branching(y, V):
    return y + t * V[0](y) if y > 0 else y


@pytest.mark.parametrize(
    ("step", "fault"),
    [
        (lambda y, V: y + t * V[0](y) * V[1](y), r"multiplies t\*V\[0\]\(...\) by V\[1\]"),
        (lambda y, V: 2 * y + t * V[0](y), r"the result has 2\*y"),
        (lambda y, V: y + t * V[0](2 * y), r"a stage has 2\*y"),
        (lambda y, V: t * V[0](y), r"the result has 0\*y"),
        (branching, "branches on y"),
        (lambda y, V: y + t * V[0](y) / (1 + t * abs(V[0](y))), "takes the size of"),
        (lambda y, V: y + t * sin(y), "applies a function to y"),
        (lambda y, V: y + t * V[0](y) ** 2, "power"),
        (lambda y, V: y + t * V[0](y) + W, "multiplies no field"),
        (lambda y, V: y + t * V[0](y)[0], "component"),
        (lambda y, V: y + t * V[0](y).diff(y), "number or an array"),
        (lambda y, V: y + t * V[0](0), "argument of V"),
        (lambda y, V: None, "its result is None"),
        (lambda y, V: y, "y itself"),
        (lambda y, V: V.implicit(lambda Y: Y + t * V[0](Y)), "does not determine"),
    ],
)
def test_a_step_that_is_no_tableau(step, fault):
    with pytest.raises(ShuffleAlgError, match=f"{fault}.*from_formula"):
        Scheme.from_stages(step, "ito")


@pytest.mark.parametrize(
    ("step", "reason"),
    [
        (lambda y: y, r"step\(y, V\)"),
        ("y + t*f", "Python function"),
        (lambda y, V: y + V[0](y), r"factor of V\[0\] in the result.*wrong size"),
        (lambda y, V: y + t * V[0](y, at=1), "at=1.*wrong size"),
        (lambda y, V: y + t * V[0](t, y), "takes one point"),
        (lambda y, V: y + t * V[0](y, t), "takes one point"),
        (lambda y, V: y + 0.75 * t * V[0](y), "tolerance="),
        (lambda y, V: y + sum(t * v(y) for v in V), "Loop over the letters"),
        (lambda y, V: y + t * V["01"](y), "names no field"),
        (lambda y, V: V.implicit(lambda A, B: y), "takes 2 stages and returns 1"),
    ],
)
def test_other_mistakes(step, reason):
    with pytest.raises(ShuffleAlgError, match=reason):
        Scheme.from_stages(step, "ito")


def test_a_mistake_in_the_function_itself_is_left_as_it_is():
    with pytest.raises(TypeError, match="len"):
        Scheme.from_stages(lambda y, V: len(Symbol("a")), "ito")

"""Deriving by hand, the rules for all orders, and the main job."""

from functools import partial
from operator import attrgetter

import sympy
from harness import Case

import shufflealg as sa

n, d = sympy.symbols("n d", integer=True, positive=True)
e = sympy.Symbol("e", real=True)
holds = attrgetter("holds")


def norm(X):
    return sa.InnerProduct(X, X)


def main_job():
    from shufflealg.paper import verify_paper

    return verify_paper, attrgetter("failures")


def theorem():
    method = sa.Integrator.sinhlog(n, sympy.Symbol("e", positive=True))
    return partial(method.efficiency, sa.Alphabet(d)), holds


def region():
    method = sa.Integrator.perturbed_sinhlog(3, e)
    return partial(method.efficiency, [1, 2]), lambda verdict: str(verdict.region)


def best_parameter():
    excess = partial(sa.Integrator.sinhlog(n, e).excess, sa.Alphabet(d))
    return lambda: sympy.solve(excess().diff(e), e), str


def verified(statement, hypothesis):
    X, space = sa.EndomorphismSymbol("X"), sa.WordSpace(sa.Alphabet(d), n)
    assuming = hypothesis(norm(X), norm(sa.identity))
    return partial(sa.verify, statement(X), space, assuming=assuming), holds


def chain(X):
    plus, minus = (sa.identity + X) / 2, (sa.identity - X) / 2
    return [norm(sa.identity), norm(plus) + norm(minus), ">=", norm(minus)]


def triangle(X):
    first, second, both = (sympy.sqrt(norm(Y)) for Y in (X, sa.identity, X + sa.identity))
    return both <= first + second


def beside_release(title, prepare):
    return Case(title, prepare, times_faster=1 / 1.1, release="be36eba")


def in_a_second(title, prepare, expected):
    return Case(title, prepare, seconds=1, expected=expected)


CASES = [
    beside_release("the main job", main_job),
    beside_release("the main theorem for every n and d", theorem),
    beside_release("the region of perturbed_sinhlog(3, e) over two noises", region),
    in_a_second("the best parameter for every n and d", best_parameter, "[1]"),
    in_a_second("a chain under a hypothesis", partial(verified, chain, sympy.Eq), True),
    in_a_second("a witness under a hypothesis", partial(verified, chain, sympy.Gt), False),
    in_a_second("the triangle inequality", partial(verified, triangle, sympy.Ge), True),
]

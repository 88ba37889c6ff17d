"""The calls of the sweep, by topic, each with the values of its size n."""

# ruff: noqa: E501

from contextlib import suppress

from sympy import *  # noqa: F403
from sympy import Add, Lambda, Matrix, Rational, Symbol, exp, sin, symbols

import shufflealg
from shufflealg import *  # noqa: F403
from shufflealg import (
    SDE,
    Alphabet,
    Integrator,
    Stratonovich,
    Word,
    WordSpace,
    check_certificate,
    t,
)

# For work that grows exponentially, that doubles at each size, and that grows as a power.
EACH = range(2, 41)
EVEN = range(4, 81, 2)
DOUBLING = [2**k for k in range(2, 25)]
# For work that is linear.
TENFOLD = [10**k for k in range(1, 7)]
# For an input with n² entries, which the sweep could not even write down at a far greater size.
WRITTEN_OUT = [2**k for k in range(2, 9)]

a, b = symbols("a b", real=True)
J = Stratonovich
AREA = (J("12") - J("21")) / 2
INCREMENTS = {Symbol(f"W{i}"): J(i) for i in (1, 2)}
AND_AREAS = INCREMENTS | {Symbol(f"H{i}"): (J(i, 0) - J(0, i)) / (2 * t) for i in (1, 2)}
with suppress(TypeError):  # release 0.1.0 has no other drivers
    CORRELATED = Alphabet(2, covariance=[[1, a], [a, 1]])
    JUMPS = Alphabet(2, cumulants=Lambda((a, b), a**2 / 2 + exp(b) - 1 - b))
    ITO = Alphabet(2, calculus="ito")
y = Symbol("y")
NONLINEAR = SDE([y], [sin(y)], [[exp(-(y**2)), y / (1 + y**2)]], "ito")
DECAY = SDE([y], [-y], [[1]], "ito")


def distinct(n, start=1):
    return Word(range(start, start + n))


def binary(n):
    """The Thue-Morse word, which has no long runs."""
    return Word([1 + k.bit_count() % 2 for k in range(n)])


def letters(n):
    return Add(*(Word([k]) for k in range(1, n + 1)))


def named(conditions):
    return {Symbol(f"K{k}"): condition for k, condition in enumerate(conditions)}


def zigzag(points, columns=2):
    return [[Rational((k + 1) ** (j + 2) % 7, 3) for j in range(columns)] for k in range(points)]


def dense(n, seed=0):
    return Matrix(n, n, lambda i, j: Rational((3 * i + 5 * j + i * j + seed) % 7 - 3, 4 * n))


def linear(components):
    return SDE.linear(dense(components), [dense(components, 1), dense(components, 2)], "ito")


def space(n, alphabet=(0, 1, 2)):
    return WordSpace(alphabet, n)


def sinhlog_verdict(depth):
    return Integrator.sinhlog(depth).efficiency([1, 2])


def saved_and_checked(verdict):
    verdict.save("certificate.json")
    return check_certificate("certificate.json")


def alternating(flows):
    """A splitting that shares the step out over this many pairs of flows."""
    return shufflealg.Scheme.splitting(
        *[{"0": t / flows}, {"1": J(1) / flows, "2": J(2) / flows}] * flows
    )


def tableau(stages):
    A = Matrix(stages, stages, lambda i, j: Rational(1, stages) if j < i else 0)
    weights = Matrix(stages, 1, lambda i, j: Rational(1, stages))
    increments = {"0": t, "1": J(1), "2": J(2)}
    fields = {letter: (A * size, weights * size) for letter, size in increments.items()}
    return shufflealg.Scheme.runge_kutta(fields, calculus="stratonovich")


def euler_steps(count):
    def step(y, V):
        for _ in range(count):
            y = y + (t * V[0](y) + J(1) * V[1](y)) / count
        return y

    return step


CALLS = {
    "words": {
        "Word('12' * n), TensorPair('1' * n, '2'), Gram('1' * n, '2'), clear_caches()": TENFOLD,
        "repr(shuffle(distinct(n), distinct(n, n + 1)))": EACH,
        "shuffle(binary(n), binary(n + 1))": EVEN,
        "shuffle('1' * n, '1' * n + '2')": DOUBLING,
        "Word('12') ** n": EACH,
        "ShuffleProduct(*[Word([k]) for k in range(n)]).doit()": EACH,
        "terms(concat(*[letters(2)] * n)), coefficient(letters(n), '1')": EVEN,
        "half_shuffle(distinct(n), distinct(n, n + 1))": EACH,
        "lie_bracket(letters(n), concat(letters(n), '0'))": DOUBLING,
        "shuffle(Add(*symbols(f'a:{n}')) * Word('1'), '2')": DOUBLING,
        "deconcatenate(binary(n))": DOUBLING,
        "deshuffle(distinct(n))": EVEN,
        "quasi_shuffle(binary(n), binary(n))": EACH,
        "hoffman_exp('1' * n), hoffman_log('1' * n)": EVEN,
    },
    "maps": {
        "(identity + antipode + reversal + parity + unit + augmentation)(binary(n))": TENFOLD,
        "(projection(n) + truncation(n) + linear_map(lambda w: 2 * w))(binary(n))": TENFOLD,
        "sinhlog(identity)('12' * n)": DOUBLING,
        "dynkin(distinct(n))": EVEN,
        "log_star(identity)(distinct(n))": EACH,
        "(sinhlog(identity) * coshlog(identity))(binary(n))": EVEN,
        "exp_star(log_star(identity) @ reversal)(distinct(n))": EACH,
        "apply_star(lambda x: x**a, identity)(distinct(n))": EACH,
        "ConvolutionPower(identity + reversal, n)('123')": TENFOLD,
        "log_star(identity)('1' * n)": DOUBLING,
        "log_star(identity)(binary(n), alphabet=ITO)": EACH,
        "antipode('1' * n, alphabet=ITO)": EVEN,
        "(EndomorphismSymbol('X') ** 3)(distinct(n))": DOUBLING,
        "series_in_J(apply_star(lambda x: exp(sin(x)), identity), n)": DOUBLING,
    },
    "moments": {
        "expectation(AREA ** n)": DOUBLING,
        "expectation(AREA ** n, alphabet=CORRELATED)": DOUBLING,
        "expectation(AREA ** n, alphabet=JUMPS)": DOUBLING,
        "expectation(Mul(*[J(*symbols(f'i{k} j{k}')) for k in range(n)]))": EACH,
        "variance(binary(n)), covariance(binary(n), Ito(binary(n)))": DOUBLING,
        "variance(Matrix([J('1' + '0' * k) for k in range(n)]))": DOUBLING,
        "Alphabet(n, covariance=eye(n) + ones(n)).describe()": WRITTEN_OUT,
        "WordSpace(Alphabet(2), n).words": EVEN,
        "gram(identity, identity, space(n))": EACH,
        "gram(identity, identity, space(n, [0, 1])).shape": EACH,
        "norm_squared(identity, space(2, Alphabet(n)))": DOUBLING,
        "inner(sinhlog(identity), coshlog(identity), space(n))": EACH,
        "norm_squared(sinhlog(identity), space(n, CORRELATED))": EACH,
        "norm_squared(identity, space(n, JUMPS))": EACH,
        "InnerProduct(identity, antipode).on(space(n, Alphabet(2, fields='commuting')))": EACH,
    },
    "proofs": {
        "verify(Eq(identity * antipode, unit), space(n))": EACH,
        "verify(Eq(exp_star(log_star(identity)), identity), space(n, Alphabet(Symbol('d'))))": EACH,
        "verify(InnerProduct(identity + a * reversal, identity) >= 0, space(n))": EACH,
        "verify(Eq(J('12') ** n, Ito('12') ** n))": EACH,
        "saved_and_checked(sinhlog_verdict(n))": EACH,
        "Integrator.sinhlog(3).efficiency(Alphabet(n))": DOUBLING,
        "Integrator.sinhlog(n).efficiency(CORRELATED)": EACH,
        "Integrator.antisymmetric(n).efficiency(ITO)": EACH,
        "Integrator.perturbed_sinhlog(n, a).efficiency([1, 2])": EACH,
        "Integrator.sinhlog(n).efficiency(Alphabet(2), error='global')": EACH,
        "SDE.from_witness(Integrator.taylor(n).efficiency([1, 2], Integrator.sinhlog(n)))": EACH,
    },
    "schemes": {
        "Integrator.lie(n).strong_order(Alphabet(2))": DOUBLING,
        "Integrator.taylor(2).strong_order(Alphabet(n))": DOUBLING,
        "Integrator.sinhlog(2).required_integrals(Alphabet(n))": DOUBLING,
        "Integrator.sinhlog(n).spectrum([1, 2])": EACH,
        "Integrator.sinhlog(n).weak_order(Alphabet(2))": EACH,
        "Integrator.lie(n).leading_error(Alphabet(2))": EACH,
        "Integrator.lie(n).required_integrals(Alphabet(2))": EACH,
        "Integrator.lie(n).excess(Alphabet(2))": EACH,
        "Integrator.sinhlog(n).excess_matrix(Alphabet(2))": EACH,
        "Integrator.lie(n).spectrum(Alphabet(2))": EACH,
        "Integrator.lie(n).flow_expansion(Alphabet(2))": EACH,
        "Integrator.projected(n).series_expansion(Alphabet(2))": EACH,
        "alternating(n).strong_order(Alphabet(2)), alternating(n).weak_order(Alphabet(2))": TENFOLD[
            :4
        ],
        "alternating(2).order_conditions(Alphabet(2), strong=n)": EACH,
        "alternating(2).order_conditions(Alphabet(2), weak=n)": EACH,
        "tableau(n).strong_order(Alphabet(2)), tableau(n).weak_order(Alphabet(2))": WRITTEN_OUT,
        "tableau(3).order_conditions(Alphabet(2), weak=n)": EACH,
        "Scheme.mixture([(S.One / n, alternating(k + 1)) for k in range(n)]).weak_order([0, 1, 2])": WRITTEN_OUT,
        "catalog.ninomiya_victoir(n).weak_order(Alphabet(n))": DOUBLING,
        "catalog.cubature(n).weak_order(Alphabet(n))": EACH,
        "catalog.high_order_strang(n).strong_order(Alphabet(n, fields='commuting'))": DOUBLING,
    },
    "equations": {
        "NONLINEAR.step(Integrator.sinhlog(n))": EACH,
        "linear(n).step(Integrator.lie(2))": WRITTEN_OUT,
        "NONLINEAR.local_error(Integrator.taylor(2), [1], n)": EACH,
        "NONLINEAR.strong_order(Integrator.taylor(n))": EACH,
        "linear(n).global_error(Integrator.taylor(2), [1] * n, 1, 100, digits=15)": WRITTEN_OUT,
        "linear(2).global_error(Integrator.taylor(2), [1, 1], 1, n)": TENFOLD,
        "linear(2).global_error(Integrator.sinhlog(n), [1, 1], 1, 10, digits=15)": EACH,
        "linear(n).simulate(Integrator.lie(2), [1] * n, 1, 10, 10, seed=0)": WRITTEN_OUT,
        "linear(2).global_error(catalog.cubature(2), [1, 1], 1, n)": TENFOLD,
        "linear(2).global_error(alternating(n), [1, 1], 1, 100, digits=6)": DOUBLING[:4],
        "NONLINEAR.step(tableau(n))": EACH,
        "linear(2).simulate(Integrator.sinhlog(n), [1, 1], 1, 10, 10, seed=0)": EACH,
        "linear(2).simulate(Integrator.taylor(1), [1, 1], 1, 100, n, seed=0)": TENFOLD,
        "SDE.linear(-1, [0.1] * n, 'ito').simulate(Integrator.taylor(2, 'variance'), [1], 1, 2, seed=0)": DOUBLING,
        "SDE.linear(-1, [S.One / 9] * n, 'ito').local_error(Integrator.taylor(1), [1], 2)": DOUBLING,
        "SDE.linear(-1, [S.One / 9] * n, 'ito').step(Integrator.taylor(2))": DOUBLING,
        "SDE.linear(-1, [S.One / 9] * n, 'ito').global_error(Integrator.taylor(1), [1], 1, 4)": DOUBLING,
        "linear(2).convergence([Integrator.taylor(1)], [1, 1], 1, [n, 2 * n], 100, 0)": TENFOLD[:4],
    },
    "means": {
        "NONLINEAR.mean(y**2, n), NONLINEAR.modified_generator(catalog.heun(2), y, n)": EACH,
        "linear(2).mean(linear(2).state[0] ** n, method=catalog.milstein())": DOUBLING,
        "DECAY.stationary_mean(y**n, method=Scheme.from_formula({y: y - t * y + J(1)}))": DOUBLING,
        "DECAY.invariant_error(catalog.heun(), exp(-(y**2)), n)": DOUBLING,
        "DECAY.invariant_order(Integrator.taylor(n), exp(-(y**2)))": EACH,
        "Scheme.from_stages(euler_steps(n), 'ito').stability_function(a, b)": WRITTEN_OUT,
    },
    "every noise": {
        "chen_strichartz(Alphabet(Symbol('d')), n)": EACH,
        "Integrator.lie(n).leading_error(Alphabet(Symbol('d')))": EACH,
    },
    "export": {
        "to_latex(log_star(identity)(distinct(n)))": EACH,
        "to_latex(gram(identity, identity, space(n)))": EACH,
        "write_latex('series.tex', chen_strichartz([0, 1, 2], n))": EACH,
        "latex(bch(Word(1), Word(2), depth=n))": EVEN,
    },
    "series": {
        "lyndon_words([0, 1, 2], n)": EACH,
        "lyndon_factorization(binary(n))": TENFOLD,
        "standard_bracket(distinct(n))": EVEN,
        "standard_bracket('1' * n + '2')": DOUBLING,
        "standard_bracket('1' + '12' * n + '2')": EACH,
        "bch(Word(1), Word(2), depth=n)": EVEN,
        "bch(a * Word(1), b * Word(2), depth=n)": EVEN,
        "bch(Word(1) / 2, Word(2), Word(1) / 2, depth=n)": EACH,
        "bch(Word(1), Word(2), Word(3), depth=n)": EACH,
        "bch(a * Word(1), b * Word(2), (1 - a) * Word(1), (1 - b) * Word(2), depth=n)": EACH,
        "bch(t * Word(0), J(1) * Word(1) + J(2) * Word(2), depth=n)": EACH,
        "bch(*[Word(1), Word(2)] * n, depth=4)": TENFOLD,
        "bch(Word(1), Word(2), depth=n).in_words()": EVEN,
        "signature(zigzag(5), n)": EVEN,
        "signature(zigzag(n, 3), 4)": TENFOLD,
        "signature([[0], [1]], n)": DOUBLING,
        "signature(Matrix(n, 2, symbols(f'x:{2 * n}')), 4)": DOUBLING,
        "signature(zigzag(5), n).log().in_brackets()": EVEN,
        "Expansion({'1': 1, '2': a}, n).exp()": EVEN,
        "Expansion({'1': 1}, n).exp()": DOUBLING,
        "Expansion({'': 1, '1': 1}, 3) ** n": TENFOLD,
        "expansion(identity, WordSpace([1, 2], range(n))).applyfunc(expand).expand().items()": EVEN,
        "expansion(identity, WordSpace([1, 2], range(n))) ** -1": EACH,
        "expansion(sinhlog(identity), WordSpace([0, 1, 2], range(n)))": EACH,
        "chen_strichartz([0, 1, 2], n)": EACH,
        "chen_strichartz([0, 1], n, grading='variance')": EACH,
        "to_lyndon(Word('21' * n))": EACH,
        "to_lyndon(Word(range(n, 0, -1)))": EACH,
        "to_lyndon(Ito('1' * n))": DOUBLING,
        "to_lyndon(J('221') ** n)": DOUBLING,
        "to_ito(J('1' * n))": EVEN,
        "to_ito(AREA ** n)": EACH,
        "to_stratonovich(Ito('1' * n))": EVEN,
        "to_words(J('12') ** n)": EACH,
        "conditional_expectation(AREA ** n, INCREMENTS)": DOUBLING,
        "conditional_expectation(AREA ** n, AND_AREAS)": EVEN,
        "conditional_expectation(binary(n), AND_AREAS)": DOUBLING,
        "conditional_expectation(distinct(n), named(J([i + 1]) for i in range(n)))": DOUBLING,
        "conditional_expectation(J('110'), named(J('1' + '0' * k) for k in range(n)))": DOUBLING,
    },
}

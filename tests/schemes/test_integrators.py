import pytest
import reference
from sympy import (
    Interval,
    Lambda,
    Poly,
    Rational,
    S,
    Symbol,
    diff,
    exp,
    expand,
    factorial,
    log,
    oo,
    solve,
    sqrt,
)

from shufflealg import (
    Alphabet,
    Gram,
    Integrator,
    ShuffleAlgError,
    Word,
    WordSpace,
    antipode,
    augmentation,
    coshlog,
    expectation,
    gram,
    identity,
    norm_squared,
    parity,
    reversal,
    shuffle,
    sinhlog,
    t,
    terms,
)

epsilon, x = Symbol("epsilon"), Symbol("x")
sh, ch = sinhlog(identity), coshlog(identity)
NAMED = (Integrator.taylor, Integrator.sinhlog, Integrator.lie, Integrator.projected)


def with_unit_v(value):
    return value.xreplace({g: int(g.pair[0] == g.pair[1]) for g in value.atoms(Gram)}).subs(t, 1)


def error(method, alphabet):
    return with_unit_v(method.error.on(method.space(alphabet)))


def taylor_series(g, at, order):
    return [diff(g, x, k).subs(x, at) / factorial(k) for k in range(order + 1)]


@pytest.mark.parametrize("grading", ["length", "variance"])
@pytest.mark.parametrize(
    ("f", "inverse"),
    [
        (log(x), exp(x)),
        ((x - 1 / x) / 2, x + sqrt(x**2 + 1)),
        (x**2, sqrt(x)),
        (1 / x, 1 / x),
        ((x + 3 / x) / 2, x - sqrt(x**2 - 3)),  # epsilon < -1, where the principal root is wrong
    ],
    ids=str,
)
def test_the_flow_follows_its_definition(f, inverse, grading):
    method = Integrator(Lambda(x, f), 2, grading)
    whole = reference.series(taylor_series(f, 1, 5), reference.identity)

    def kept(word):
        return whole(word) if len(word) + (grading == "variance") * word.count(0) <= 2 else {}

    flow = reference.series(taylor_series(inverse, f.subs(x, 1), 5), kept)
    for word in [(), (0,), (1, 0), (1, 2), (1, 0, 2), (1, 2, 1, 3), (2, 1, 0, 1, 1)]:
        assert terms(method.flow(word)) == flow(word)
        assert method.remainder(word) == Word(word) - method.flow(word)
        assert terms(method.pre_remainder(word)) == reference.add(
            (1, whole(word)), (-1, kept(word))
        )


def test_the_ways_to_give_f():
    assert (
        Integrator(sinhlog, 2) == Integrator((identity - antipode) / 2, 2) == Integrator.sinhlog(2)
    )
    assert (
        Integrator(lambda y: log(y), 2)
        == Integrator(log, 2)
        == Integrator.lie(2)
        != Integrator.lie(3)
    )


@pytest.mark.parametrize(
    ("build", "reason"),
    [
        (lambda: Integrator.sinhlog(2, -1), r"f'\(1\) = 0"),
        (lambda: Integrator(coshlog, 2), r"f'\(1\) = 0"),
        (lambda: Integrator((identity - reversal) / 2, 2), "every single letter to 0"),
        (lambda: Integrator(parity, 2), "not a function of id"),
        (lambda: Integrator(Lambda(x, log(x - 1)), 2), "Taylor series"),
        (lambda: Integrator.sinhlog(2, epsilon).remainder.subs(epsilon, -1), r"f'\(1\) = 0"),
        (lambda: Integrator.lie(0), "at least 1"),
        (lambda: Integrator.sinhlog(2, 0.5), "Rational"),
        (lambda: Integrator.lie(2, "order"), "variance"),
        (lambda: Integrator.lie(2).excess_matrix([1], Integrator.lie(3)), "depth"),
        (lambda: Integrator.lie(2).excess([1], "taylor"), "Integrator"),
        (lambda: Integrator.perturbed_sinhlog(x, 1), "positive=True"),
        (lambda: Integrator.sinhlog(2, epsilon).spectrum([1, 2]), "rational value"),
        (lambda: Integrator.projected(2, [1]).remainder("112"), "over the letters"),
    ],
)
def test_refusals(build, reason):
    with pytest.raises(ShuffleAlgError, match=reason):
        build()


@pytest.mark.parametrize(
    ("depth", "errors"),
    [(1, "2 1/2 1/2 1/2"), (2, "13/6 7/4 5/12 1/3"), (3, "11/8 7/16 85/432 755/5712")],
)
def test_the_table_of_errors(depth, errors):
    assert [error(make(depth), [1, 2]) for make in NAMED] == list(map(Rational, errors.split()))


@pytest.mark.parametrize("depth", [1, 2, 3])
def test_the_class_comes_out_factored(depth):
    excess = Integrator.sinhlog(depth, epsilon).excess(Alphabet(2))
    norm = norm_squared(ch, WordSpace(Alphabet(2), depth + 1), centered=True)
    assert excess == 4 * epsilon / (1 + epsilon) ** 2 * norm
    assert solve(diff(with_unit_v(excess), epsilon), epsilon) == [1]


def test_the_optimum_is_found_with_v_left_free():
    assert solve(diff(Integrator.sinhlog(1, epsilon).excess([1, 2]), epsilon), epsilon) == [1]


def test_the_perturbation():
    assert Integrator.perturbed_sinhlog(2, epsilon).remainder("120") == (
        sh + epsilon * augmentation**3
    )("120")
    quadratics = [error(Integrator.perturbed_sinhlog(n, epsilon), [1, 2]) for n in (2, 3)]
    assert quadratics == [
        Rational(7, 4) + 16 * epsilon + 48 * epsilon**2,
        Rational(7, 16) + 360 * epsilon**2,
    ]
    for n in (1, 2, 3):
        excess = Integrator.perturbed_sinhlog(n, epsilon).excess([0, 1])
        assert Poly(excess, epsilon).degree() == 2
        assert (excess.coeff(epsilon, 1) == 0) == (n % 2 == 1)


def test_lie_loses_on_a_witness_that_checks():
    verdict = Integrator.lie(2).efficiency([1, 2])
    remainders = (
        reference.centre(terms(m(2).remainder(verdict.witness)))
        for m in (Integrator.lie, Integrator.taylor)
    )
    errors = tuple(reference.mean(reference.shuffle(r, r)).subs(t, 1) for r in remainders)
    assert verdict.holds is False
    assert verdict.sides == errors == (Rational(20, 9), Rational(25, 12))
    assert max(map(abs, terms(verdict.witness).values())) <= 3


def test_sinhlog_is_efficient():
    assert Integrator.sinhlog(4).efficiency(Alphabet(2)).holds
    assert Integrator.sinhlog(2, sqrt(2)).efficiency(Alphabet(2)).holds
    assert Integrator.sinhlog(2, epsilon).efficiency(Alphabet(2)).region == Interval(0, oo)
    assert Integrator.sinhlog(2, -3).efficiency(Alphabet(2)).holds is False


def test_a_function_with_irrational_coefficients_is_refuted_exactly():
    verdict = Integrator(Lambda(x, 2**x), 2).efficiency([1, 2])
    R = reference.centre(terms(Integrator(Lambda(x, 2**x), 2).remainder(verdict.witness)))
    assert verdict.holds is False
    assert expand(verdict.sides[0]) == reference.mean(reference.shuffle(R, R)).subs(t, 1)
    assert verdict.sides[0] > verdict.sides[1]


def test_spectra():
    exact = [
        Rational(1, 4) - sqrt(11) / 12,
        Rational(1, 6),
        Rational(5, 24),
        Rational(1, 4) + sqrt(11) / 12,
    ]
    assert Integrator.lie(2).excess_matrix([1, 2]).subs(t, 1).eigenvals() == dict.fromkeys(exact, 2)
    found = Integrator.lie(2).spectrum([1, 2], digits=60)
    assert all(abs(a - b.evalf(70)) < 1e-59 for a, b in zip(found, sorted(exact * 2), strict=True))
    assert Integrator.sinhlog(2).spectrum([1, 2]) == [0] * 6 + [Rational(5, 24).evalf(15)] * 2


def test_the_projected_remainder():
    expected = (Word("112") - 2 * Word("121") + Word("211")) / 6 - t * Word("2") / 12
    assert Integrator.projected(2).remainder("112") == expected


@pytest.mark.parametrize(("alphabet", "depth"), [([1, 2], 3), ([0, 1, 2], 2), ([0, 1], 3)])
def test_the_projected_remainder_is_orthogonal_to_what_the_method_has(alphabet, depth):
    method = Integrator.projected(depth, alphabet)
    known = reference.words(alphabet, range(depth + 1))
    products = [
        shuffle(u, v) for u in known for v in known if u and u <= v and len(u + v) == depth + 1
    ]
    for word in method.space(alphabet).words:
        remainder = method.remainder(word)
        assert {expectation(remainder * y) for y in [*map(Word, known), *products]} == {0}
    unbound = Integrator.projected(depth).remainder
    assert gram(unbound, unbound, method.space(alphabet)) == gram(
        method.remainder, method.remainder, method.space(alphabet)
    )
    for rival in (
        Integrator.sinhlog(depth),
        Integrator.lie(depth),
        Integrator.perturbed_sinhlog(depth, -S.One / 6),
    ):
        assert Integrator.projected(depth).efficiency(alphabet, over=rival).holds


@pytest.mark.parametrize("depth", [1, 2, 3])
def test_strong_orders(depth):
    for make in NAMED:
        assert make(depth).strong_order(Alphabet(2)) == Rational(depth, 2)
    assert Integrator.taylor(depth, "variance").strong_order(Alphabet(2)) == Rational(depth, 2)


def test_orders_are_computed_not_tabulated():
    assert Integrator.taylor(1, mean_grades=0).strong_order([1, 2]) == 0
    assert Integrator.taylor(3, mean_grades=0).strong_order([1, 2]) == 1
    assert Integrator.lie(1).strong_order([0, 1]) == 1  # one noise needs no area
    assert Integrator.lie(1).strong_order([1]) == oo
    assert Integrator.taylor(2, mean_grades=0).strong_order([0]) == 2


def test_required_integrals():
    def spelled(method):
        return " ".join(
            "".join(map(str, word.letters)) for word in method.required_integrals(Alphabet(2))
        )

    assert spelled(Integrator.taylor(1, "variance")) == "1 2"
    assert spelled(Integrator.taylor(2, "variance")) == "1 2 12"
    assert spelled(Integrator.sinhlog(2)) == spelled(Integrator.projected(2)) == "1 2 01 02 12"


def test_the_series_of_the_last_section():
    series = Integrator.sinhlog(2).series_expansion(Alphabet(2))
    expected = {(i,): Word([i]) for i in range(3)}
    expected |= {
        (i, j): (Word(i, j) - Word(j, i)) / 2 for i in range(3) for j in range(3) if i != j
    }
    assert dict(series.items()) == expected
    flow = Integrator.sinhlog(2).flow_expansion([1])
    assert (
        expand(sum(value for _, value in flow.items()))
        == 1 + Word("1") + Word("1") ** 2 / 2 - Word("1") ** 4 / 8
    )

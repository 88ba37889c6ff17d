"""expand, simplify and rewrite keep the value, in every setting that they claim to serve."""

import os
import pickle
from random import Random

import pytest
import sympy
from statement_generator import LEAVES, n, random_maps
from sympy import (
    Eq,
    Lambda,
    Range,
    Rational,
    S,
    Sum,
    Symbol,
    exp,
    expand,
    oo,
    simplify,
    solve,
    sqrt,
    srepr,
    symbols,
)

import shufflealg
from shufflealg import (
    Alphabet,
    EndomorphismSymbol,
    Integrator,
    ShuffleAlgError,
    WordSpace,
    antipode,
    augmentation,
    check_certificate,
    coshlog,
    exp_star,
    expectation,
    identity,
    linear_map,
    log_star,
    parity,
    projection,
    reversal,
    sinhlog,
    t,
    to_latex,
    unit,
    verify,
)
from shufflealg import InnerProduct as IP

d, e, k = Symbol("d"), Symbol("e", real=True), Symbol("k", integer=True)
X, Y = map(EndomorphismSymbol, "XY")
sh, ch, lie, J, E = (
    sinhlog(identity),
    coshlog(identity),
    log_star(identity),
    augmentation,
    expectation,
)
u, v = symbols("u v")
JUMPS = Lambda((u, v), u**2 / 2 + exp(v) - 1)
ALPHABETS = [
    Alphabet(1),
    Alphabet(2, drift=False),
    Alphabet(1, calculus="ito"),
    Alphabet(2, drift=False, cumulants=JUMPS),
    Alphabet(2, drift=False, cumulants=JUMPS, calculus="ito"),
    Alphabet(2, drift=False, means=lambda w: S(sum(i * a for i, a in enumerate(w)) + 1)),
]
ONE = WordSpace(Alphabet(d), n)
SEEDS = range(int(os.environ.get("SHUFFLEALG_EXAMPLES", len(ALPHABETS))))
# An unknown map is specialised to one that has no symmetry.
SAMPLE = identity + 2 * reversal @ projection(2) + projection(1) * E + J**2 / 3
SCALARS = [S.One, -S.One, e, 1 - e, sqrt(2), t, 1 / (e + 3)]


def norm(Z, centered=False):
    return IP(Z, Z, centered)


def special(x, length):
    return x.subs({n: length, e: Rational(2, 7)}).xreplace({X: SAMPLE})


def agree(before, after, alphabet, lengths, length):
    """By the finite check, which uses no rule."""
    space = WordSpace(alphabet, lengths.subs(n, length))
    verdict = verify(Eq(special(before, length), special(after, length), evaluate=False), space)
    return verdict.holds is True and not verdict.steps


def maps_for(random, count):
    return [Z if random.random() < 0.7 else Z @ X for Z in random_maps(random, count, 3)]


def test_an_inner_product_is_bilinear_and_symmetric():
    found = expand(norm(X + e * Y))
    assert found == norm(X) + 2 * e * IP(X, Y) + e**2 * norm(Y)
    assert found.coeff(e, 1) == 2 * IP(X, Y) == expand(IP(Y, X) + IP(X, Y))
    assert expand(IP(X, Y) - IP(Y, X, True)) == IP(X, Y) - IP(X, Y, True) != 0
    assert expand(IP(X * (identity + Y), 0)) == 0
    assert solve(sympy.diff(norm(identity + e * X), e), e) == [-IP(identity, X) / norm(X)]
    assert sympy.factor(expand(norm((1 + e) * X))) == (1 + e) ** 2 * norm(X)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (antipode * identity, unit),
        (sh + ch, identity),
        (identity**10**9 * antipode, identity ** (10**9 - 1)),
        (ch**2 - sh**2, unit),
        (identity**2 - 2 * identity + 1, J**2),
        (exp_star(lie), identity),
        (X * antipode * identity * (X + Y) ** 3, X * (X + Y) ** 3),
        (reversal @ reversal @ X, X),
        (IP(antipode * identity, X) - IP(X, unit), 0),
    ],
    ids=str,
)
def test_simplify(before, after):
    assert simplify(before) == after


@pytest.mark.parametrize(
    "unsafe",
    [
        X * Y - Y * X,
        antipode - reversal @ parity,
        E @ reversal - E,
        X * X**-1,
        exp_star(sympy.I + E),
        J**3,
        norm(antipode),
    ],
    ids=str,
)
def test_simplify_uses_no_law_of_one_setting(unsafe):
    assert simplify(unsafe) == unsafe


@pytest.mark.parametrize("seed", SEEDS)
def test_simplify_and_rewrite_keep_the_value_in_every_setting(seed):
    random, alphabet = Random(seed), ALPHABETS[seed % len(ALPHABETS)]
    for Z in maps_for(random, 4):
        for after in (simplify(Z), Z.rewrite(random.choice([identity, antipode, J])), expand(Z)):
            assert agree(Z, after, alphabet, Range(4), 2), (Z, after)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_space_keeps_the_value_on_that_space(seed):
    random, alphabet = Random(seed), ALPHABETS[seed % len(ALPHABETS)]
    lengths = random.choice([n, n, n + 1, Range(n + 1)])
    space, maps = WordSpace(alphabet, lengths), [*maps_for(random, 3), X, *LEAVES[:6]]

    def product():
        P, Q, R = (random.choice(maps) for _ in range(3))
        sides = P + random.choice(SCALARS) * Q, random.choice([P, reversal @ P, R])
        return random.choice(SCALARS) * IP(*sides, random.random() < 0.5)

    for before in [*maps[:2], product() + product()]:
        explained = space.simplify(before, explain=True)
        assert explained.result == space.simplify(before)
        for after in {explained.result, random.choice(explained.steps).result}:
            assert all(agree(before, after, alphabet, lengths, m) for m in (1, 2)), (before, after)


def test_solve_sees_into_a_product_and_refuses_a_map():
    assert solve(IP(identity + e * X, X), e) == [-IP(identity, X) / norm(X)]
    with pytest.raises(ShuffleAlgError, match="treating a map as a number"):
        solve(Eq(X * Y, identity), X)


def test_coefficients_series_and_limits_in_a_parameter():
    assert norm(X + e * Y).coeff(e) == 2 * IP(X, Y) and norm(X + e * Y).coeff(e, 0) == norm(X)
    held = norm(X / (1 + e) + e * Y)
    assert held.series(e, 0, 2).removeO().expand() == expand(norm(X) + 2 * e * IP(X, Y - X))
    assert sympy.limit(held / e**2, e, oo) == norm(Y)
    with pytest.raises(ShuffleAlgError, match="no series"):
        norm(identity**e).series(e, 0, 2)


def test_subs_as_people_use_it():
    assert norm(X + e * Y).subs(Y, 0) == norm(X) and (X @ Y).subs(Y, 2) == 2 * X @ unit
    assert IP(X, X @ Y + e * Y).subs({X: Y, Y: X}, simultaneous=True) == IP(Y, Y @ X + e * X)
    assert (X * Y * J * X * Y).subs(X * Y, E) == E * J * E and (Y * X).subs(X * Y, E) == Y * X
    assert (e * X + e * Y + J).subs(X + Y, E) == e * E + J
    assert (X + 2 * Y).subs(X + Y, E) == X + 2 * Y
    assert expand(norm(X + Y)).subs(IP(Y, X), 0) == norm(X) + norm(Y)


def test_sums_of_inner_products():
    assert verify(Eq(Sum(IP(J**k, X), (k, 0, 2)), IP(1 + J + J**2, X)), ONE).holds
    shadowing = Sum(norm(projection(n)), (n, 0, Symbol("m")))
    assert ONE.simplify(shadowing) == shadowing
    whole = Eq(Sum(norm(projection(k)), (k, 0, n)), 0)
    assert verify(whole, WordSpace([1], n), assuming=Eq(norm(projection(k)), 0)).holds is False


def test_two_symbols_of_one_name_are_not_taken_for_one():
    other = projection(Symbol("n", integer=True, nonnegative=True))
    assert verify(Eq(other, identity), WordSpace([1], Symbol("n"))).holds is not True


def test_the_rules_end_on_the_dynkin_map_and_short_words():
    before = IP(shufflealg.dynkin, log_star(unit - sh))
    assert agree(before, WordSpace([1, 2], 3).simplify(before), Alphabet([1, 2]), S(3), 1)


def test_rewrite():
    assert sh.rewrite(antipode) == (identity - antipode) / 2
    assert (X * ch).rewrite(identity) == X * ((identity + identity**-1) / 2)
    assert (identity**2).rewrite(J) == unit + 2 * J + J**2
    assert reversal.rewrite(antipode) == reversal
    for Z in (sh, antipode**2, lie, identity**e, exp_star(identity)):
        series = Z.rewrite(J)
        assert series.has(Sum) and not series.has(identity, antipode)
        assert series("1213") == Z("1213")
        assert series.rewrite(antipode) == Z.rewrite(antipode)


def test_a_sum_of_maps_is_read_wherever_a_map_is(tmp_path):
    series = Sum((-J) ** k, (k, 0, n))
    assert verify(Eq(series, antipode), ONE).steps
    assert verify(Eq(series, antipode), WordSpace([1], n + 1)).holds is False
    assert verify(Eq(series + (-J) ** (n + 1), antipode), WordSpace([1], n + 1)).steps
    assert verify(Eq(IP(2 * series, X), 2 * IP(antipode, X)), ONE).steps
    assert ONE.simplify(antipode @ Sum(k * projection(k), (k, 0, oo))) == n * antipode
    for Z in (identity * series, series @ identity, identity + series * series, log_star(series)):
        assert Z.subs(n, 3)("12") == Z.subs(n, 2)("12")
        assert Z == pickle.loads(pickle.dumps(Z)) == eval(srepr(Z), vars(sympy) | vars(shufflealg))
        assert r"\sum_{k=0}^{n}" in to_latex(Z)
    verify(Eq(lie.rewrite(J), lie), WordSpace([1, 2], 3)).save(tmp_path / "series.json")
    assert check_certificate(tmp_path / "series.json").holds


def test_the_index_of_a_sum_captures_nothing():
    series = (identity @ Sum(e * k * J**k, (k, 1, oo))).subs(e, k)
    assert series.free_symbols == {k} and series("1") == k * identity("1")


@pytest.mark.parametrize(
    ("build", "advice"),
    [
        (lambda: identity + Sum(identity**k, (k, 0, oo)), "upper bound"),
        (lambda: (identity @ Sum(J**k, (k, 0, n)))("1"), "Put in a number"),
        (lambda: identity + Sum(J**k, (k, 5, 1)), "backwards"),
        (lambda: ONE.simplify(shufflealg.Word("1")), "map or a scalar"),
        (lambda: ONE.simplify("identity"), "map"),
        (lambda: (identity**10**9).rewrite(J), "limit"),
        (lambda: ONE.simplify(Sum(IP(J**k, X), (k, 0, 10**9))), "limit"),
        (lambda: ONE.simplify(1 / IP(sh, ch)), "divides by something that is 0"),
        (lambda: ONE.simplify(X, explain="yes"), "True or False"),
    ],
)
def test_bad_input(build, advice):
    with pytest.raises(ShuffleAlgError, match=advice):
        build()


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (IP(sh, ch), 0),
        (norm(antipode), norm(identity)),
        (norm(sh) + norm(ch), norm(identity)),
        (IP(reversal @ X, reversal @ Y), IP(X, Y)),
        (norm(X) - norm(E @ X), norm(X, True)),
        (IP(reversal, J**n), IP(identity, J**n)),
        (IP(identity, sh) / norm(sh), 1),
        (J ** (n + 1), 0 * J),
        (parity, (-1) ** n * identity),
        (E @ reversal, E),
    ],
    ids=str,
)
def test_the_laws_of_one_length(before, after):
    assert ONE.simplify(before) == after


def test_a_space_uses_only_its_own_laws():
    for alphabet, lengths in ((ALPHABETS[2], n), (ALPHABETS[5], n), (Alphabet(d), Range(n + 1))):
        assert WordSpace(alphabet, lengths).simplify(IP(sh, ch)) != 0
    hidden = linear_map(lambda w: e * w)
    assert ONE.simplify(IP(reversal @ hidden, reversal)) == IP(identity, hidden)


def test_the_excess_as_a_formula():
    def excess(method):
        return method.space(Alphabet(d)).simplify(norm(identity, True) - method.error)

    found = excess(Integrator.sinhlog(n, e))
    assert found == 4 * e * norm(ch, True) / (1 + e) ** 2 and solve(found.diff(e), e) == [1]
    top, odd = J ** (n + 1), Symbol("n", odd=True, positive=True)
    even_part = norm(ch, True) - e**2 * norm(top, True)
    linear = e * IP(identity - antipode, top, True)
    assert excess(Integrator.perturbed_sinhlog(n, e)) == even_part - linear
    assert excess(Integrator.perturbed_sinhlog(odd, e)) == even_part.subs(n, odd)


def test_the_explanation_names_the_laws_and_the_facts():
    report = ONE.simplify(IP(sh, ch), explain=True)
    assert (
        report.result == 0 and "by bilinearity" in str(report) and "reversal lemma" in str(report)
    )
    assert "the driver has independent, stationary increments" in report.assumes
    assert pickle.loads(pickle.dumps(report)) == report and "align" in to_latex(report)

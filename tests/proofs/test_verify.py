from contextlib import suppress

import pytest
import reference
from hypothesis import given
from hypothesis import strategies as st
from strategies import epsilon, maps
from sympy import Eq, Ne, Rational, S, Symbol, cos, exp, sin

from shufflealg import (
    Alphabet,
    EndomorphismSymbol,
    Gram,
    Integrator,
    Ito,
    ShuffleAlgError,
    Stratonovich,
    TooLargeError,
    Word,
    WordSpace,
    antipode,
    augmentation,
    check_certificate,
    coshlog,
    exp_star,
    expansion,
    expectation,
    identity,
    inner,
    limits,
    linear_map,
    log_star,
    reversal,
    sinhlog,
    t,
    terms,
    to_ito,
    unit,
    verify,
)
from shufflealg import InnerProduct as IP
from shufflealg.proofs.finite import factoring

sh, ch = sinhlog(identity), coshlog(identity)
UP_TO_4, SMALL = WordSpace(Alphabet(2), range(5)), WordSpace([0, 1], range(3))
d = Symbol("d")
X, Y = EndomorphismSymbol("X"), EndomorphismSymbol("Y")


def slow_norm(Z, v):
    return reference.mean(reference.shuffle(terms(Z(v)), terms(Z(v))))


def test_a_true_identity():
    verdict = verify(Eq(sh, (identity - antipode) / 2), UP_TO_4)
    assert verdict and verdict.holds is True and not verdict.steps
    assert "121 words" in verdict.scope and "all orders" not in verdict.scope


def test_a_false_identity_gives_its_shortest_word():
    verdict = verify(Eq(sh, log_star(identity)), UP_TO_4)
    assert verdict.holds is False and not verdict
    assert (verdict.witness, verdict.residual) == (Word("000"), Word("000"))
    assert verify(Eq(identity, augmentation), UP_TO_4).witness == 1


def test_a_false_equation_gives_its_shortest_pair():
    verdict = verify(Eq(IP(sh, ch), 0), UP_TO_4)
    assert (verdict.holds, verdict.witness, verdict.residual) == (False, (1, Word("0")), t)
    assert verify(Eq(IP(sh, ch), t * Gram("0", "")), WordSpace([0, 1], range(2))).holds
    assert verify(Eq(IP(sh, ch), 1), WordSpace([0, 1], 2)).residual == -1


def test_only_the_symmetric_part_of_a_matrix_counts():
    assert verify(Eq(IP(identity, sh), IP(sh, identity)), SMALL).holds


def test_statements_without_maps():
    assert verify(
        Eq((Word("1") + Word("2")) ** 2, 2 * (Word("11") + Word("22") + Word("1") * Word("2")))
    ).holds
    assert verify(Eq(Word("0"), t)).holds is False
    assert verify(Eq(Stratonovich("1") ** 2, 2 * Ito("11") + Word("0"))).holds
    assert verify(Eq(Stratonovich("11"), Ito("11"))).residual == t / 2
    assert verify(inner(sh, sh, SMALL) >= 0).holds
    assert verify(Eq(expansion(sh, SMALL), expansion(ch, SMALL))).holds is False
    assert verify(Eq(expansion(sh, SMALL), to_ito(expansion(sh, SMALL)))).holds
    assert verify(Eq(sh, sh), SMALL).holds


def test_zero_is_recognised_in_any_scalars():
    assert verify(Eq((sin(epsilon) ** 2 + cos(epsilon) ** 2) * sh, sh), SMALL).holds
    assert verify(Eq(identity**epsilon, exp_star(epsilon * log_star(identity))), SMALL).holds
    assert verify(Eq(exp(epsilon) * sh, sh), SMALL).holds is False
    assert verify(Eq((1 + Rational(1, 10**60) * exp(1)) * sh, sh), SMALL).holds is False


@given(maps, maps)
def test_inequalities_come_with_evidence(P, Q):
    verdict = verify(IP(P, P) <= IP(Q, Q), SMALL)
    if verdict.holds:
        squares = verdict.certificate.squares
        total = sum(
            weight * a * b * Gram(u, v)
            for weight, x in squares
            for u, a in terms(x).items()
            for v, b in terms(x).items()
        )
        assert all(weight.subs(t, 1) > 0 for weight, _ in squares)
        assert (
            verdict.certificate.scale * total - inner(Q, Q, SMALL) + inner(P, P, SMALL)
        ).expand() == 0
    else:
        sides = tuple(slow_norm(Z, verdict.witness).subs(t, 1) for Z in (P, Q))
        assert verdict.sides == sides and sides[0] > sides[1]
        assert verdict.residual == sides[1] - sides[0]


def test_parameters_are_never_guessed():
    positive, negative, real = (
        Symbol("c", **{fact: True}) for fact in ("positive", "negative", "real")
    )
    answers = [
        verify(c * IP(sh, sh) >= 0, SMALL).holds
        for c in (positive, negative, real, real**2, epsilon**2)
    ]
    assert answers == [True, False, False, True, None]
    undecided = verify(epsilon**2 * IP(ch, ch) >= 0, SMALL)
    assert undecided.holds is None
    with pytest.raises(ShuffleAlgError, match="neither true nor false"):
        bool(undecided)


def test_inequalities_are_for_every_t():
    assert verify(t * IP(sh, sh) >= 0, SMALL).holds
    late = verify(t * IP(sh, sh) <= 2 * IP(sh, sh), SMALL)
    assert late.holds is False and "t = 4" in late.scope
    assert verify(IP(sh, sh) <= (1 + t**2) * IP(sh, sh), SMALL).holds


def test_constants_and_strictness():
    norm = IP(identity, identity)
    assert [verify(s, SMALL).holds for s in (norm > 0, norm > -1, norm >= 1, norm <= 10**50)] == [
        False,
        True,
        False,
        False,
    ]
    assert verify(IP(sh, ch) ** 2 <= IP(sh, sh) * IP(ch, ch), SMALL).holds is True


@pytest.mark.slow
@pytest.mark.parametrize("drift", [True, False])
@given(maps, maps, st.integers(0, 3))
def test_every_d_agrees_with_a_large_d(drift, P, Q, length):
    for statement in (Eq(P, Q), Eq(IP(P, Q), IP(Q, reversal @ P)), Eq(IP(P, Q, True), 0)):
        general, large = (verify(statement, WordSpace(Alphabet(k, drift), length)) for k in (d, 4))
        assert general.holds is large.holds


def test_every_d_finds_what_needs_many_noises():
    assert verify(Eq(X * unit, X), WordSpace(Alphabet(d), 3)).holds
    one_noise = Eq(identity, reversal)
    assert verify(one_noise, WordSpace([1], 3)).holds
    assert verify(one_noise, WordSpace(Alphabet(d, drift=False), 3)).witness == Word("112")


def test_every_d_does_not_trust_a_users_map():
    blind = linear_map(lambda w: 0 if w != 1 and 99 in w.letters else w, "blind")
    assert verify(Eq(blind, identity), WordSpace(Alphabet(d), 2)).holds is None
    R = Integrator.projected(1).remainder
    assert verify(Eq(expectation @ R, 0), WordSpace(Alphabet(d), 2)).holds is None


def test_unknown_maps():
    assert verify(Eq(reversal @ (X * Y), (reversal @ X) * (reversal @ Y)), SMALL).holds
    assert verify(Eq(IP(X, Y), IP(reversal @ X, reversal @ Y)), SMALL).holds
    for false in (
        Eq(X * Y, Y * X),
        Eq(IP(X, Y), IP(antipode @ X, antipode @ Y)),
        Eq(X @ (Y * Y), (X @ Y) ** 2),
    ):
        assert verify(false, SMALL).holds is False


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (lambda: (sh == ch, SMALL), "Eq"),
        (lambda: (sh, SMALL), "Eq"),
        (lambda: (Ne(sh, ch), SMALL), "Eq"),
        (lambda: (Eq(sh, unit),), "needs a space"),
        (lambda: (Eq(sh, unit), 3), "WordSpace"),
        (lambda: (Word("1") <= Word("2"), SMALL), "norms"),
        (lambda: (Eq(sh, Word("1")), SMALL), "J\\(w\\)"),
        (lambda: (Eq(IP(sh, sh), 0.5 * IP(ch, ch)), SMALL), "Rational"),
        (lambda: (Eq(exp(sh), ch), SMALL), "exp_star"),
        (lambda: (Eq(IP(sh, sh), Symbol("t", positive=True) * Gram("1", "1")), SMALL), "plain"),
    ],
)
def test_bad_statements(arguments, advice):
    with pytest.raises(ShuffleAlgError, match=advice):
        verify(*arguments())


def test_sympys_false_is_false():
    assert verify(S.false, SMALL).holds is False


def test_a_false_identity_on_a_large_space_fails_at_once():
    assert verify(Eq(antipode * identity, identity), WordSpace(Alphabet(2), 11)).holds is False


@pytest.mark.parametrize("size", [1, 5, 30, 500])
def test_a_limit_gives_the_same_verdict_or_an_error(size):
    n, d = (Symbol(name, integer=True, positive=True) for name in "nd")
    e = Symbol("e", positive=True)
    for method, alphabet in [
        (Integrator.lie(n), Alphabet(d)),
        (Integrator.sinhlog(2, e), Alphabet(2)),
        (Integrator.perturbed_sinhlog(1, e), Alphabet(2)),
    ]:
        expected = method.efficiency(alphabet)
        with suppress(TooLargeError), limits(entries=size, terms=20 * size):
            assert method.efficiency(alphabet) == expected


def test_the_rules_go_first_on_a_large_space():
    assert Integrator.sinhlog(14, Symbol("e", positive=True)).efficiency([1, 2]).steps


def test_a_region_is_not_sought_through_growing_entries(monkeypatch):
    monkeypatch.setattr(factoring, "MOST_TERMS_IN_AN_ENTRY", 1)
    e, space = Symbol("e", real=True), WordSpace([1, 2], 3)
    X = log_star(identity) + e * antipode
    refuted = verify(IP(X, X) <= IP(identity, identity), space)
    assert refuted.holds is False and "its region stopped" in refuted.scope
    assert verify(IP(X, X) >= 0, space).steps
    # No rule applies to a linear_map, so the factoring goes on.
    X += linear_map(lambda w: w)
    assert verify(IP(X, X) >= 0, space).region.contains(5)


def test_many_noises_are_checked_on_one_block_of_each_kind(tmp_path):
    verdict = Integrator.sinhlog(2).efficiency(Alphabet(5))
    verdict.save(tmp_path / "renamed.json")
    assert check_certificate(tmp_path / "renamed.json").holds
    with limits(entries=10**7):
        assert Integrator.sinhlog(3).efficiency(Alphabet(10)).holds


def test_a_witness_from_a_few_words_of_a_large_space():
    verdict = Integrator.lie(6).efficiency(Alphabet(2))
    centred = (identity - expectation) @ Integrator.lie(6).remainder
    assert verdict.sides[0] == expectation(centred(verdict.witness) ** 2).subs(t, 1)
    assert verdict.sides[0] > verdict.sides[1]

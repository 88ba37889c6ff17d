"""``verify`` under other drivers, in Itô's calculus, and with relations among the fields."""

import json

import pytest
from reference_drivers import around_a_corner
from sympy import Eq, Interval, Lambda, Matrix, S, Symbol, exp, symbols

from shufflealg import (
    Alphabet,
    Expansion,
    Gram,
    Integrator,
    Ito,
    ShuffleAlgError,
    Stratonovich,
    Word,
    WordSpace,
    antipode,
    check_certificate,
    coshlog,
    identity,
    inner,
    lie_bracket,
    log_star,
    parity,
    reversal,
    sinhlog,
    t,
    terms,
    unit,
    verify,
)
from shufflealg import InnerProduct as IP

u, v, d = symbols("u v d")
rho, rate = Symbol("rho", real=True), Symbol("rate", positive=True)
sh, ch = sinhlog(identity), coshlog(identity)

SETTINGS = {
    "correlated": Alphabet(2, covariance=[[1, S.Half], [S.Half, 1]]),
    "unequal": Alphabet(2, covariance=[[1, 0], [0, 4]]),
    "singular": Alphabet(2, covariance=[[1, 1], [1, 1]]),
    "jumps": Alphabet(2, cumulants=Lambda((u, v), u**2 / 2 + exp(v) - 1 - v)),
    "ito": Alphabet(2, calculus="ito"),
    "ito jumps": Alphabet(1, cumulants=Lambda(v, exp(v) - 1 - v), calculus="ito"),
    "commuting": Alphabet(2, fields="commuting"),
    "additive": Alphabet(2, fields="additive"),
    "own relations": Alphabet(2, fields=[lie_bracket("0", "1")]),
}
STATEMENTS = [
    Eq(antipode * identity, unit),
    Eq(sh, log_star(identity)),
    Eq(IP(sh, ch), 0),
    Eq(IP(identity, identity), IP(reversal, reversal)),
    IP(sh, sh, True) <= IP(identity, identity, True),
    IP(identity, identity) <= IP(sh, sh),
]


def norm(X):
    return IP(X, X)


@pytest.mark.slow
@pytest.mark.parametrize("name", SETTINGS)
def test_certificates_record_the_setting(name, tmp_path):
    space, path = WordSpace(SETTINGS[name], 3), tmp_path / "saved.json"
    for statement in STATEMENTS:
        verdict = verify(statement, space)
        verdict.save(path)
        certificate = check_certificate(path)
        assert (certificate.holds, certificate.space) == (verdict.holds, space)
        assert json.loads(path.read_text())["version"] == 2


@pytest.mark.parametrize("name", SETTINGS)
def test_an_inequality_agrees_with_the_inner_products_written_out(name):
    space = WordSpace(SETTINGS[name], 2)
    for X, Y in ((sh, identity), (identity, sh), (log_star(identity), identity)):
        verdict = verify(norm(X) <= norm(Y), space)
        margin = (inner(Y, Y, space) - inner(X, X, space)).subs(t, verdict.values.get(t, 1))
        if verdict.holds:
            x = {word: Symbol(f"x{place}") for place, word in enumerate(space._letter_tuples)}
            form = margin.xreplace({g: x[g.pair[0]] * x[g.pair[1]] for g in margin.atoms(Gram)})
            hessian = Matrix([[form.diff(a, b) for a in x.values()] for b in x.values()])
            assert hessian.is_positive_semidefinite
        else:
            x = terms(verdict.witness)
            at = {g: x.get(g.pair[0], 0) * x.get(g.pair[1], 0) for g in margin.atoms(Gram)}
            assert margin.xreplace(at) == verdict.residual < 0


def test_unequal_variances_are_not_exchangeable():
    verdict = verify(norm(identity) >= 0, WordSpace(SETTINGS["unequal"], 1))
    weights = {word: weight for weight, word in verdict.certificate.squares}
    assert weights == {Word("0"): t**2, Word("1"): t, Word("2"): 4 * t}


def test_a_driver_that_is_not_reversible_refutes_the_lemma():
    alphabet = Alphabet([1, 2], means=around_a_corner)
    for lengths in (2, Symbol("n", integer=True, positive=True)):
        verdict = verify(Eq(norm(identity), norm(reversal)), WordSpace(alphabet, lengths))
        assert verdict.holds is False and verdict.witness == (Word("11"), Word("12"))
    with pytest.raises(ShuffleAlgError, match="holds no code"):
        verdict.save("never written.json")


def test_a_correlation_stays_between_its_bounds():
    space = WordSpace(Alphabet([1, 2], covariance=[[1, rho], [rho, 1]]), 1)
    verdict = verify(norm(identity) >= 0, space)
    assert verdict.holds and verdict.region == Interval(-1, 1) and verdict.certificate
    assert len(verdict.assumes) == 2
    half = verify(2 * norm(identity) >= t * (Gram("1", "1") + Gram("2", "2")), space)
    assert half.region == Interval(-S.Half, S.Half) and S.Half < abs(half.values[rho]) <= 1


def test_a_symbolic_rate_of_jumps():
    alphabet = Alphabet([1], cumulants=Lambda(v, rate * (exp(v) - 1)))
    assert verify(norm(sh) <= norm(identity), WordSpace(alphabet, 3)).holds


def test_in_itos_calculus_the_antipode_is_another_map():
    for noises in (1, d):
        space = WordSpace(Alphabet(noises, calculus="ito"), range(4))
        assert verify(Eq(antipode * identity, unit), space).holds
        verdict = verify(Eq(antipode, parity @ reversal), space)
        assert (verdict.witness, verdict.residual) == (Word("11"), t)


@pytest.mark.parametrize("noises", [2, d])
def test_commuting_fields_cannot_tell_a_word_from_its_reversal(noises):
    def holds(statement, drift=False, **options):
        return verify(statement, WordSpace(Alphabet(noises, drift, **options), 3)).holds

    for statement in (Eq(identity, reversal), Eq(norm(ch), 0)):
        assert holds(statement, fields="commuting")
        assert holds(statement) is holds(statement, True, fields="commuting") is False


def test_relations_reach_gram_entries_and_expansions():
    space = WordSpace(SETTINGS["commuting"], 2)
    for statement in (
        Eq(Gram("12", "0"), Gram("21", "0")),
        Gram("12", "21") >= 0,
        Eq(Expansion({"12": 1}, 2), Expansion({"21": 1}, 2)),
    ):
        assert verify(statement, space).holds and verify(statement).holds is False


def test_commuting_diffusions_make_the_lie_series_efficient_at_depth_2_only():
    answers = [Integrator.lie(n).efficiency(SETTINGS["commuting"]).holds for n in (2, 3)]
    assert answers == [True, False]


def test_random_variables_are_those_of_the_alphabet():
    same_noise = Eq(Stratonovich("12"), Ito("11") + t / 2)
    assert verify(same_noise, WordSpace(SETTINGS["singular"], 2)).holds
    assert verify(same_noise, WordSpace(SETTINGS["correlated"], 2)).holds is False
    assert verify(Eq(Stratonovich("12"), Ito("12") + t / 4), WordSpace(SETTINGS["correlated"], 2))

"""A user's chain: each link is verified, a false one is shown in place, and the whole is saved."""

import json
import pickle
from hashlib import sha256
from pathlib import Path

import pytest
from export.typesetting import compile_document, faults
from sympy import Eq, symbols

from shufflealg import (
    Alphabet,
    EndomorphismSymbol,
    Ito,
    ShuffleAlgError,
    Stratonovich,
    Word,
    WordSpace,
    antipode,
    check_certificate,
    coshlog,
    expansion,
    identity,
    projection,
    reversal,
    sinhlog,
    t,
    to_latex,
    unit,
    verify,
    write_latex,
)
from shufflealg import InnerProduct as IP
from shufflealg.cli import main
from shufflealg.proofs.certificates import standalone

n, d = symbols("n d", integer=True, positive=True)
sh, ch, X = sinhlog(identity), coshlog(identity), EndomorphismSymbol("X")
ONE, SMALL = WordSpace(Alphabet(d), n), WordSpace([1, 2], 3)
FORMAT_3 = Path(__file__).parent / "format_3"


def N(P):
    return IP(P, P)


CHAIN = [N(identity), N(sh) + 2 * IP(sh, ch) + N(ch), (N(sh) + N(ch), "by Lemma 3"), ">=", N(sh)]


@pytest.mark.parametrize("space", [ONE, SMALL], ids=str)
def test_a_true_chain(space):
    verdict = verify(CHAIN, space)
    assert verdict.holds is True and verdict.statement == (N(identity) >= N(sh))
    assert [(link.holds, link.statement.rel_op) for link in verdict.links] == [
        (True, "=="),
        (True, "=="),
        (True, ">="),
    ]
    assert pickle.loads(pickle.dumps(verdict)) == verdict


@pytest.mark.parametrize("space", [ONE, SMALL], ids=str)
@pytest.mark.parametrize(("place", "false"), [(0, [0]), (1, [0, 1]), (4, [2])])
def test_a_planted_link_is_found_and_shown_in_place(space, place, false):
    planted = [*CHAIN[:place], CHAIN[place] + 2 * N(ch), *CHAIN[place + 1 :]]
    verdict = verify(planted, space)
    assert verdict.holds is False and verdict.witness == verdict.links[false[0]].witness is not None
    assert [k for k, link in enumerate(verdict.links) if not link.holds] == false
    rows = [row for row in str(verdict).splitlines() if "✗ FAILS at" in row]
    assert len(rows) == len(false)
    assert ("conclusion is false" if place == 4 else "conclusion holds") in verdict.scope


def test_an_undecided_link_proves_nothing():
    verdict = verify([projection(50), 0, 0], WordSpace([1], n))
    assert verdict.holds is None and [link.holds for link in verdict.links] == [None, True]
    assert "link 1 is undecided" in verdict.scope


def test_chains_of_maps_of_words_and_with_hypotheses():
    assert verify([antipode * identity, unit, identity * antipode], SMALL).holds
    assert verify([sh @ ch, "=", 0], SMALL).holds
    assert verify([Stratonovich("11"), Stratonovich("1") ** 2 / 2, Ito("11") + t / 2]).holds
    strict = verify([N(sh) - 1, "<", N(sh), "≤", N(identity)], SMALL)
    assert strict.holds and strict.statement.rel_op == "<"
    same = Eq(N(X), N(identity))
    verdict = verify([IP(identity + X, identity - X), N(identity) - N(X), 0], ONE, assuming=same)
    assert verdict.holds and verdict.assumes[0] == "‖X‖² = ‖id‖²"


def test_a_chain_says_how_its_words_and_series_were_compared():
    series = [expansion(Z, WordSpace([1, 2], range(2))) for Z in (identity, 1 + sh, 1 + sh @ sh)]
    assert verify(series).holds and "through length 1" in verify(series).scope
    words = [Word("01") + Word("10"), t * Stratonovich("1"), t * Word("1")]
    assert verify(words).holds and "as random variables" in verify(words).scope
    assert verify(words[::2]).holds is False


def test_it_exports_as_one_align_with_the_reasons_as_text(tmp_path):
    verdict = verify([*CHAIN[:4], (N(sh) + 2 * N(ch), r"50% of $x & \input{y}")], SMALL)
    latex = to_latex(verdict, label="eq:chain")
    assert latex.count(r"\begin{align") == 1 and "by Lemma 3" in latex and r"\input" not in latex
    write_latex(tmp_path / "chain.tex", verdict, verify(CHAIN, ONE))
    assert faults(compile_document(tmp_path / "chain.tex")) == []


@pytest.mark.parametrize(
    ("chain", "advice"),
    [
        ([N(identity), ">=", N(sh), "<=", N(identity)], "Item 4 .* mixes ≥ and ≤"),
        ([N(identity), ">", N(sh), N(sh), "≤", 0], "Item 5 .* mixes"),
        ([], "two terms.*item 1"),
        ([identity], "two terms.*item 2"),
        ([identity, reversal, N(identity)], "Item 3 .* item 1 is a map"),
        ([3, 3, identity], "Item 3 .* item 1 is a scalar"),
        ([identity, ">=", 0], "Item 2 .* no order"),
        ([N(sh), ">="], "Item 2 .* between two terms"),
        ([N(sh), ">=", "=", 0], "Item 3 .* between two terms"),
        ([N(sh), "by Lemma 3", N(sh)], "Item 2 .* goes with its term"),
        ([(N(sh), "given"), N(sh)], "Item 1 .* first term"),
        ([N(sh), (N(sh), 3)], "Item 2 .* reason"),
        ([N(sh) >= 0, N(ch) >= 0], "Item 1 .* not a term"),
        ([Word("1"), N(sh)], "Item 2 "),
        ([N(sh), N(sh), 0.5], "Item 3 .* 0.5 is a float"),
    ],
)
def test_a_bad_chain_is_refused_with_its_position(chain, advice):
    with pytest.raises(ShuffleAlgError, match=advice):
        verify(chain, SMALL)


@pytest.mark.parametrize(("name", "holds"), [("true", True), ("false", False), ("maps", True)])
def test_the_frozen_chains_open_in_both_checkers(name, holds, capsys):
    certificate = check_certificate(FORMAT_3 / f"{name}.json")
    assert certificate.holds is holds and len(certificate.checks) == 2
    assert main(["check", str(FORMAT_3 / f"{name}.json")]) == 0
    assert "by Lemma 3" in capsys.readouterr().out


def test_a_chain_is_saved_and_read_back(tmp_path):
    verdict = verify(CHAIN, SMALL)
    verdict.save(tmp_path / "chain.json")
    certificate = check_certificate(tmp_path / "chain.json")
    assert [link.statement for link in certificate.links] == [x.statement for x in verdict.links]
    assert (certificate.statement, certificate.reasons) == (
        verdict.statement,
        ("", "by Lemma 3", ""),
    )
    with pytest.raises(ShuffleAlgError, match="link 1: derived"):
        verify(CHAIN, ONE).save(tmp_path / "other.json")
    assert not (tmp_path / "other.json").exists()


@pytest.mark.parametrize(
    "damage",
    [
        lambda links: links.reverse(),
        lambda links: links[0].update(lengths=[2]),
        lambda links: links[2].update(squares=[]),
        lambda links: links[1].update(holds=False),
        lambda links: links.clear(),
    ],
)
def test_a_chain_that_proves_nothing_is_refused_by_both_checkers(damage, tmp_path, monkeypatch):
    content = json.loads((FORMAT_3 / "true.json").read_text())
    del content["sha256"]
    damage(content["links"])
    text = json.dumps(content, sort_keys=True, separators=(",", ":"))
    path = tmp_path / "damaged.json"
    path.write_text(json.dumps(content | {"sha256": sha256(text.encode()).hexdigest()}))
    with pytest.raises(standalone.Refused):
        standalone.check(path)
    monkeypatch.setattr(standalone, "check", lambda *arguments: "")
    with pytest.raises(ShuffleAlgError, match="refused"):
        check_certificate(path)

"""The main job's rows on local and global error."""

from shufflealg.paper import Scope, error_claims


def test_the_examples_come_out_with_their_known_values():
    matrices, witness = error_claims.findings(Scope())
    assert matrices.holds and "sinhlog 1015/3, Taylor 1060/3, Lie 365" in matrices.text
    assert witness.holds and "20*t**3/9 for Lie and 25*t**3/12 for Taylor" in witness.text


def test_both_claims_are_refuted_and_their_corrections_hold():
    local, whole = error_claims.corrections(Scope(drift=False))
    assert all(row.refuted and row.corrected.holds for row in (local, whole))
    assert "91*t**4/192 + 5*t**3/12, sinhlog 77*t**4/24 + 5*t**3/12" in local.counterexample
    assert "25*T**2/64 + 5*T/12 for Taylor and T**2 + 5*T/12 for" in whole.counterexample

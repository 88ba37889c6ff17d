"""The stand-alone checker against the search, the slow reference, and certificates that lie."""

import ast
import json
import subprocess
import sys
from fractions import Fraction
from hashlib import sha256
from itertools import product
from pathlib import Path

import mpmath
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import Eq, Ge, Gt, Lambda, Rational, Symbol

import shufflealg as sa
from shufflealg import Gram, InnerProduct, Integrator, WordSpace, identity, t, verify
from shufflealg.proofs.certificates import standalone
from shufflealg.proofs.certificates.standalone import NotChecked, Refused, check
from shufflealg.proofs.certificates.standalone_use import standalone_obstacle, write_checker
from shufflealg.proofs.certificates.statement_json import write_tree

FORMAT_1 = Path(__file__).with_name("format_1")
RATIONAL = sorted(set(FORMAT_1.glob("*.json")) - {FORMAT_1 / "scaled_squares.json"})
x = Symbol("x")


def changed(source, folder, **changes):
    """A copy with other values and a checksum that fits them."""
    content = json.loads(Path(source).read_text()) | changes
    del content["sha256"]
    text = json.dumps(content, sort_keys=True, separators=(",", ":"))
    path = folder / "changed.json"
    path.write_text(json.dumps(content | {"sha256": sha256(text.encode()).hexdigest()}))
    return path


def saved(verdict, folder):
    verdict.save(folder / "saved.json")
    return folder / "saved.json"


@pytest.mark.parametrize("path", RATIONAL, ids=lambda path: path.stem)
def test_format_1_is_confirmed_and_its_opposite_refused(path, tmp_path):
    holds = json.loads(path.read_text())["holds"]
    assert f"this is {str(holds).lower()}" in check(path)
    with pytest.raises(Refused):
        check(changed(path, tmp_path, holds=not holds))


def test_moments_by_the_isometry_are_those_of_the_package():
    space = standalone.Space((0, 1, 2), (0, 1, 2, 3), "length", 10**6)
    sums = list(map(standalone.lone, space.words))
    ours = sympy.zeros(len(sums))
    for i, row in enumerate(space.moments(sums, sums)):
        for (j, k), c in row.items():
            ours[i, j] += Rational(c) * t**k
    assert ours == sa.gram(identity, identity, WordSpace([0, 1, 2], range(4)))


@pytest.mark.parametrize(
    "name", ["exp", "sin", "cos", "tan", "sinh", "cosh", "tanh", "asin", "asinh", "atan", "atanh"]
)
def test_taylor_series_are_those_of_mpmath(name):
    formula = getattr(sympy, name)(x / 2 + sympy.log(1 + x)) * (4 + x) ** Rational(-3, 2)
    space = standalone.Space((1,), (5,), "length", 10**6)
    found = space.expand(write_tree(Lambda(x, formula))[1], Fraction(0))
    expected = mpmath.taylor(sympy.lambdify(x, formula, "mpmath"), 0, 5)
    assert list(map(float, found)) == pytest.approx(list(map(float, expected)), rel=1e-12)


numbers = st.sampled_from([2, -1, Rational(1, 3), t, 1 - t, 1 / t])
named = [identity, sa.antipode, sa.reversal, sa.parity, sa.dynkin, sa.expectation, sa.augmentation]
named += [sa.projection(2), sa.truncation(2, "variance"), sa.log_star(identity), identity**-2]
named += [identity ** Rational(1, 2), sa.augmentation**2, Integrator.sinhlog(1, 3).flow]
maps = st.recursive(
    st.sampled_from(named),
    lambda inner: st.one_of(
        st.builds(lambda X, Y: X * Y, inner, inner),
        st.builds(lambda X, Y: X @ Y, inner, inner),
        st.builds(lambda X, c, Y: X + c * Y, inner, numbers, inner),
    ),
    max_leaves=3,
)
spaces = st.builds(
    WordSpace,
    st.sampled_from([[0, 1], [1, 2]]),
    st.sampled_from([2, 3, range(3)]),
    st.sampled_from(["length", "variance"]),
)


@given(maps, maps, spaces, st.sampled_from([None, Eq, Ge, Gt]), st.booleans())
def test_it_agrees_with_the_search(tmp_path_factory, X, Y, space, relation, centred):
    sides = (X, Y) if relation is None else (InnerProduct(Z, Z, centred) for Z in (X, Y))
    verdict = verify((relation or Eq)(*sides, evaluate=False), space)
    if verdict.certificate is None:
        return
    folder = tmp_path_factory.mktemp("certificates")
    path = saved(verdict, folder)
    if (obstacle := standalone_obstacle(path)) is not None:
        assert "both signs" in obstacle or "not cover" in obstacle or "root" in obstacle
    with pytest.raises((Refused, NotChecked)):
        check(changed(path, folder, holds=not verdict.holds))


@pytest.mark.parametrize(
    "verdict",
    [
        lambda: Integrator.sinhlog(3).efficiency([0, 1, 2]),
        lambda: Integrator.lie(2).efficiency([0, 1, 2]),
        lambda: Integrator.projected(2, [0, 1]).efficiency([0, 1]),
        lambda: Integrator.sinhlog(3, grading="variance").efficiency([0, 1]),
        lambda: verify(
            InnerProduct(identity, identity) + 1 > t * Gram("1", "1"), WordSpace([1], 1)
        ),
        lambda: verify(Gram("1", "2") <= InnerProduct(identity, identity), WordSpace([1, 2], 1)),
    ],
)
def test_it_confirms_what_the_package_saves(verdict, tmp_path):
    assert standalone_obstacle(saved(verdict(), tmp_path)) is None


SQUARES = json.loads((FORMAT_1 / "projected.json").read_text())["squares"]


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("projected", {"squares": SQUARES[:1]}, "do not sum"),
        ("projected", {"scale": ["symbol", "t", {}]}, "do not sum"),
        ("projected", {"powers": [[k, 2] for k in range(6)]}, "do not sum"),
        ("projected", {"squares": [*SQUARES, ["1", [[0, "1"]]], ["-1", [[0, "1"]]]]}, "negative"),
        ("projected", {"scale": "-1"}, "not positive"),
        ("projected", {"lengths": [2, 3, 4], "letters": [0, 1]}, "do not sum"),
        ("projected", {"letters": [0, 1, 1, 2]}, "repeats"),
        ("projected", {"squares": [["1", [[-1, "1"]]]]}, "malformed"),
        ("projected", {"holds": 1}, "malformed"),
        ("late_witness", {"time": "2"}, "holds at its witness"),
        ("late_witness", {"time": "-4"}, "positive t"),
        ("late_witness", {"time": "4.0"}, "not a fraction"),
        ("false_identity", {"lengths": [0, 1, 2]}, "not in the space"),
        ("false_identity", {"words": [[1]], "failing": [0]}, "agree"),
        ("false_equation", {"failing": []}, "agree"),
        ("identity", {"statement": ["==", ["antipode"], ["reversal"]]}, "differ on the word"),
        ("identity", {"statement": [">", "0", "0"]}, "V = 0"),
    ],
)
def test_wrong_evidence_is_refused(name, changes, message, tmp_path):
    with pytest.raises(Refused, match=message):
        check(changed(FORMAT_1 / f"{name}.json", tmp_path, **changes))


def tower(height):
    return ["pow", tower(height - 1), "199"] if height else "2"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"version": 4}, "format"),
        ({"version": 2, "setting": standalone.STANDARD_SETTING | {"calculus": "ito"}}, "setting"),
        ({"version": 2, "values": [[["symbol", "a", {}], "1"]]}, "parameters"),
        ({"words": [{"index": "1"}]}, "not indexed by words"),
        ({"statement": ["==", ["pi"], "3"]}, "holds pi"),
        ({"statement": ["==", ["pow", "2", "1/2"], "1"]}, "irrational"),
        ({"statement": ["==", ["symbol", "t", {"negative": True}], "1"]}, "holds t"),
        ({"statement": ["==", ["mul", ["gram", [], []], ["gram", [], []]], "1"]}, "not linear"),
        ({"statement": ["==", ["projected", "1", ["tuple"]], "0"]}, "projection"),
        ({"statement": ["==", tower(5), "1"]}, "too large"),
        ({"lengths": [40]}, "limit"),
        ({"lengths": [10**9], "letters": [1]}, "limit"),
        ({"lengths": [12]}, "limit"),
    ],
)
def test_what_it_does_not_cover_is_said(changes, message, tmp_path):
    assert message in standalone_obstacle(changed(FORMAT_1 / "identity.json", tmp_path, **changes))


def test_a_lowered_limit_takes_no_check_away():
    with sa.limits(terms=100):
        assert standalone_obstacle(FORMAT_1 / "projected.json") is None
    with pytest.raises(NotChecked, match="over 100"):
        check(FORMAT_1 / "projected.json", 100)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[:200], "cut short"),
        (lambda text: text.replace("[0, 1, 2, 3]", "[0, 1, 2]"), "was changed"),
        (lambda text: text.replace("{", '{"holds": false, ', 1), "twice"),
        (lambda text: "[]", "not a shufflealg"),
    ],
)
def test_a_damaged_file_is_refused(damage, message, tmp_path):
    (path := tmp_path / "damaged.json").write_text(damage((FORMAT_1 / "identity.json").read_text()))
    with pytest.raises(sa.ShuffleAlgError, match=message):
        standalone_obstacle(path)


def test_the_copy_runs_on_the_standard_library_alone(tmp_path):
    write_checker(copy := tmp_path / "checker.py")
    nodes = list(ast.walk(ast.parse(copy.read_bytes().decode("ascii"))))
    modules = [n.module for n in nodes if isinstance(n, ast.ImportFrom)]
    modules += [alias.name for n in nodes if isinstance(n, ast.Import) for alias in n.names]
    assert {name.partition(".")[0] for name in modules} <= sys.stdlib_module_names
    cases = [
        (FORMAT_1 / "projected.json", 0, "confirmed"),
        (changed(FORMAT_1 / "witness.json", tmp_path, holds=True), 1, "REFUSED"),
        (FORMAT_1 / "scaled_squares.json", 2, "NOT CHECKED: it holds epsilon"),
        (tmp_path / "missing.json", 2, "NOT CHECKED: there is no such file"),
    ]
    for path, status, start in cases:
        done = subprocess.run(
            [sys.executable, "-I", "-S", copy, path], capture_output=True, text=True
        )
        assert (done.returncode, done.stderr) == (status, "") and done.stdout.startswith(start)


def test_the_shuffle_counts_every_interleaving():
    for u, v in product([(1,), (1, 2), (2, 1, 1)], repeat=2):
        assert standalone.shuffle(u, v) == sa.terms(sa.shuffle(u, v))


def test_a_fault_that_misleads_the_search_and_its_checker_is_caught(monkeypatch, tmp_path):
    monkeypatch.setattr(type(sa.dynkin), "_word_image", lambda self, word, _: {word[::-1]: 1})
    sa.clear_caches()
    try:
        verdict = verify(Eq(sa.dynkin, sa.reversal), WordSpace([1, 2], 2))
        assert verdict.holds
        with pytest.raises(sa.ShuffleAlgError, match="by the stand-alone checker, the two maps"):
            sa.check_certificate(saved(verdict, tmp_path))
    finally:
        sa.clear_caches()

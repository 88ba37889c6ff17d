import hashlib
import json
import os
from pathlib import Path

import pytest
from sympy import Eq, Lambda, Rational, Symbol, atan

from shufflealg import (
    Alphabet,
    Integrator,
    ShuffleAlgError,
    TooLargeError,
    WordSpace,
    antipode,
    check_certificate,
    coshlog,
    identity,
    limits,
    linear_map,
    log_star,
    sinhlog,
    t,
    unit,
    verify,
)
from shufflealg import InnerProduct as IP
from shufflealg.proofs.certificates.statement_json import read_rational, write_rational

sh, ch, x = sinhlog(identity), coshlog(identity), Symbol("x")
SPACE = WordSpace([0, 1], range(4))
VERDICTS = {
    "squares": lambda: Integrator.sinhlog(2).efficiency(Alphabet(2)),
    "scaled squares": lambda: Integrator.sinhlog(2, Symbol("epsilon", positive=True)).efficiency(
        [0, 1]
    ),
    "scaled witness": lambda: Integrator.sinhlog(1, Symbol("epsilon", negative=True)).efficiency(
        [0, 1]
    ),
    "witness": lambda: Integrator.lie(2).efficiency([1, 2]),
    "late witness": lambda: verify(t * IP(sh, sh) <= 2 * IP(sh, sh), SPACE),
    "strict": lambda: verify(IP(sh, sh) > 0, SPACE),
    "projected": lambda: Integrator.projected(2).efficiency(Alphabet(2), over=Integrator.lie(2)),
    "variance": lambda: Integrator(Lambda(x, atan(x - 1)), 2, "variance").efficiency(Alphabet(2)),
    "no margin": lambda: Integrator.taylor(2).efficiency([1, 2]),
    "identity": lambda: verify(Eq(antipode * identity, unit), SPACE),
    "false identity": lambda: verify(Eq(sh, log_star(identity)), SPACE),
    "equation": lambda: verify(Eq(IP(sh, ch), 0), WordSpace([0, 1], 3)),
    "false equation": lambda: verify(Eq(IP(sh, ch), 0), SPACE),
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "certificate.json"


def forge(path, change):
    """Change the content and make the checksum fit, so that only the mathematics can object."""
    content = json.loads(path.read_text())
    del content["sha256"]
    change(content)
    text = json.dumps(content, sort_keys=True, separators=(",", ":"))
    path.write_text(json.dumps(content | {"sha256": hashlib.sha256(text.encode()).hexdigest()}))


@pytest.mark.parametrize("name", VERDICTS)
def test_what_is_saved_checks_and_its_opposite_does_not(name, path):
    verdict = VERDICTS[name]()
    verdict.save(path)
    certificate = check_certificate(path)
    assert (certificate.holds, certificate.statement) == (verdict.holds, verdict.statement)
    forge(path, lambda content: content.update(holds=not verdict.holds))
    with pytest.raises(ShuffleAlgError, match="refused"):
        check_certificate(path)


def frozen(*folders):
    """Files as earlier code wrote them. They are never written again."""
    files = [file for name in folders for file in (Path(__file__).parent / name).glob("*.json")]
    return pytest.mark.parametrize("saved", sorted(files), ids=lambda file: file.stem)


@frozen("format_1", "format_2")
def test_saved_files_still_open(saved):
    assert check_certificate(saved).holds is json.loads(saved.read_text())["holds"]


@frozen("format_1_wrong")
def test_a_wrong_verdict_that_was_once_accepted_is_refused(saved):
    with pytest.raises(ShuffleAlgError, match="agree"):
        check_certificate(saved)


def setting(**changes):
    return lambda content: content["setting"].update(changes)


@pytest.mark.parametrize(
    ("name", "change", "reason"),
    [
        ("commuting", setting(fields="free"), "do not sum"),
        ("relations", setting(fields="free"), "differ"),
        ("ito", setting(calculus="stratonovich"), "not negative"),
        ("cumulants", setting(driver=["brownian"]), "do not sum"),
        ("standard", setting(driver=["covariance", [["1", "0"], ["0", "4"]]]), "do not sum"),
        ("standard", setting(driver=["stable"]), "no known kind"),
        ("standard", setting(other=1), "malformed"),
        ("values", lambda c: c["values"][0].__setitem__(1, "1/4"), "not negative"),
        ("values", lambda c: c["values"][0].__setitem__(1, ["i"]), "says nothing"),
        ("values", lambda c: c.update(time="-1"), "says nothing"),
        ("algebraic", lambda c: c["squares"][0][1][0].__setitem__(1, ["i"]), "not be real"),
    ],
)
def test_the_setting_and_the_values_are_part_of_the_claim(name, change, reason, path):
    path.write_text((Path(__file__).parent / "format_2" / f"{name}.json").read_text())
    forge(path, change)
    with pytest.raises(ShuffleAlgError, match=reason):
        check_certificate(path)


def set_weight(value):
    return lambda content: content["squares"][0].__setitem__(0, value)


FORGERIES = [
    (set_weight("7/3"), "do not sum"),
    (set_weight("-1"), "negative"),
    (set_weight(0.5), "fraction"),
    (lambda c: c["squares"].pop(), "do not sum"),
    (lambda c: c.update(letters=[0, 1, 2, 3]), "do not sum"),
    (lambda c: c.update(lengths=[2]), "do not sum"),
    (lambda c: c.update(scale="-1"), "negative"),
    (lambda c: c.update(scale="0"), "do not sum"),
    (lambda c: c["powers"][0].__setitem__(1, 1), "do not sum"),
    (lambda c: c["statement"].__setitem__(0, ">="), "do not sum"),
    (lambda c: c.update(version=4), "Upgrade"),
    (lambda c: c.pop("words"), "missing"),
    (lambda c: c.update(statement=["eval", "1"]), "unknown part"),
    (lambda c: c.update(scale="__import__('os')"), "fraction"),
    (lambda c: c.update(scale=["pow", "2", ["pow", "99", "99"]]), "too large"),
    (lambda c: c.update(scale=["exp", ["exp", ["exp", ["exp", "9"]]]]), "too large"),
    (lambda c: c.update(statement=["add", "1", "2"]), "Eq"),
    (lambda c: c.update(format="other"), "not a shufflealg"),
]


@pytest.mark.parametrize(("change", "reason"), FORGERIES)
def test_forgeries_are_refused(change, reason, path):
    VERDICTS["squares"]().save(path)
    forge(path, change)
    with pytest.raises(ShuffleAlgError, match=reason):
        check_certificate(path)


def test_a_wrong_witness_is_refused(path):
    VERDICTS["witness"]().save(path)
    forge(path, lambda content: content["witness"].pop())
    with pytest.raises(ShuffleAlgError, match="not negative"):
        check_certificate(path)


@pytest.mark.parametrize(
    ("damage", "reason"),
    [
        (lambda data: data[: len(data) // 2], "cut short"),
        (lambda data: b"", "cut short"),
        (lambda data: data.replace(b'"holds": true', b'"holds": false'), "changed"),
        (lambda data: data.replace(b"{", b'{"holds": false,', 1), "twice"),
        (lambda data: b"\xff\xfe\xfd", "not text"),
        (lambda data: b"[" * 10**5, "nested"),
        (lambda data: b"[" * 200 + b"]" * 200, "nested"),
    ],
)
def test_damaged_files_are_refused(damage, reason, path):
    VERDICTS["squares"]().save(path)
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(ShuffleAlgError, match=reason):
        check_certificate(path)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_reformatting_is_no_change(encoding, path):
    VERDICTS["squares"]().save(path)
    text = json.dumps(json.loads(path.read_text()), indent=4, sort_keys=True)
    path.write_text(text.replace("\n", "\r\n"), encoding=encoding)
    assert check_certificate(path).holds


def test_oversized_files_and_spaces(path):
    VERDICTS["squares"]().save(path)
    with limits(file_bytes=100), pytest.raises(TooLargeError, match="file_bytes"):
        check_certificate(path)
    forge(path, lambda content: content.update(lengths=[10**12]))
    with pytest.raises(TooLargeError):
        check_certificate(path)


def test_a_failed_save_keeps_the_old_file(path, monkeypatch):
    path.write_text("old")
    own = linear_map(lambda w: w, "own")
    with pytest.raises(ShuffleAlgError, match="holds no code"):
        verify(Eq(own, identity), SPACE).save(path)
    with pytest.raises(ShuffleAlgError, match="no certificate"):
        verify(Eq(IP(sh, ch), 0), WordSpace([0, 1], Symbol("n"))).save(path)

    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(ShuffleAlgError, match="No space"):
        VERDICTS["witness"]().save(path)
    assert (path.read_text(), list(path.parent.iterdir())) == ("old", [path])


def test_missing_files(path):
    with pytest.raises(ShuffleAlgError, match="Cannot read"):
        check_certificate(path)
    with pytest.raises(ShuffleAlgError, match="folder exists"):
        VERDICTS["witness"]().save(path / "deeper.json")


def test_very_long_numbers_survive():
    value = Rational(-(10**9000 + 7), 3**9001)
    assert Rational(read_rational(write_rational(value))) == value

"""The command line, as a user meets it."""

import io
import json
import os
import signal
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from export.latex_reader import field, read
from export.typesetting import compile_document, faults, manuscript
from sympy import Add, Mul, Symbol, expand, sympify

import shufflealg
from shufflealg import Integrator, Ito, Stratonovich, Word, cli, t
from shufflealg.paper import Report, Scope, convolution, corrections, main_job

SMALL = ["verify", "--noises", "1", "--length", "2"]
COMMAND = [sys.executable, "-c", "import sys, shufflealg.cli as c; sys.exit(c.main())"]
ENVIRONMENT = os.environ | {"PYTHONPATH": str(Path(shufflealg.__file__).parents[1])}


@pytest.fixture
def run(capsys):
    def run(*arguments):
        try:
            status = cli.main([str(argument) for argument in arguments])
        except SystemExit as exit:
            status = exit.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture(scope="module")
def report():
    scope = Scope(noises=1, length=2)
    return Report(scope, list(convolution.findings(scope)), list(corrections.corrections(scope)))


def table(text):
    """{field: coefficient} from the output of expand."""
    rows = {}
    for line in text.splitlines()[1:]:
        if not line.startswith(" "):
            name, line = line.split("  ", 1)
        rows[name] = rows.get(name, "") + line
    kinds = {"w": Word, "J": Stratonovich, "I": Ito}

    def value(text):
        expr = sympify(text)
        indexed = (s for s in expr.free_symbols if s != t)
        return expr.xreplace({s: kinds[s.name[0]](s.name[2:]) for s in indexed})

    return {name: value(text) for name, text in rows.items()}


def test_help_and_version(run):
    assert run("--version")[:2] == (0, f"shufflealg {shufflealg.__version__}\n")
    status, text, _ = run("--help")
    assert status == 0 and all(name in text for name in ("expand", "verify", "check"))
    for command, option in [("expand", "--basis"), ("verify", "--latex"), ("check", "FILE")]:
        status, text, _ = run(command, "--help")
        assert status == 0 and option in text


@pytest.mark.parametrize("basis", ["words", "stratonovich", "lyndon", "ito"])
@pytest.mark.parametrize(
    ("series", "weights"), [("taylor", (2, 0)), ("sinhlog", (1, -1)), ("coshlog", (1, 1))]
)
def test_expand_against_the_closed_form(run, series, weights, basis):
    status, text, _ = run("expand", series, "--depth", 3, "--no-drift", "--basis", basis)
    rows = table(text)
    assert status == 0 and text.isascii()
    for word in ["1", "11", "12", "21", "112", "121", "221"]:
        expected = (weights[0] * Word(word) + weights[1] * (-1) ** len(word) * Word(word[::-1])) / 2
        found = shufflealg.to_lyndon(
            shufflealg.to_stratonovich(rows.get(f"V_{word}", 0) - expected)
        )
        assert found == 0
    assert {"words": "w_", "ito": "I_"}.get(basis, "J_") in text


def test_the_lie_series_in_brackets_and_in_words(run):
    area = (Word("12") - Word("21")) / 2
    assert table(run("expand", "lie")[1])["[V_1, V_2]"] == area
    assert table(run("expand", "lie", "--no-brackets")[1])["V_21"] == -area


def test_long_coefficients_wrap_and_lose_nothing(run):
    text = run("expand", "lie", "--depth", 5, "--no-drift")[1]
    assert max(map(len, text.splitlines())) <= 100 and "\n  " in text
    series = shufflealg.chen_strichartz([1, 2], 5)
    assert list(table(text).values()) == [value for _, value in series.items()]


def test_expand_as_latex(run, tmp_path):
    status, latex, _ = run("expand", "sinhlog", "--depth", 2, "--noises", 2, "--latex")
    pairs = [(i, j) for i in range(3) for j in range(3)]
    expected = Add(*(Word([i]) * field(i) for i in range(3))) + Add(
        *((Word(w) - Word(w[::-1])) / 2 * Mul(*map(field, w)) for w in pairs)
    )
    assert status == 0 and expand(read(latex) - expected) == 0
    longer = run("expand", "lie", "--depth", 4, "--basis", "lyndon", "--latex")[1]
    assert faults(compile_document(manuscript(tmp_path, latex + longer))) == []


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        ([], "COMMAND"),
        (["expand"], "series"),
        (["expand", "magnus"], "sinhlog"),
        (["expand", "lie", "--depth", "0"], "at least 1"),
        (["expand", "lie", "--noises", "two"], "whole number"),
        (["expand", "sinhlog", "--brackets"], "not a Lie series"),
        (["expand", "lie", "--latex", "--width", "wide"], "12cm"),
        (["expand", "lie", "--latex", "--width", "12"], "--width 12cm"),
        (["check"], "--write-checker FILE"),
        (["check", "a.json", "--write-checker", "./a.json"], "another name"),
        (["verify", "--latex", "outdir/"], "file's name"),
        (["expand", "lie", "--depth", "60"], "--max-terms"),
        (["expand", "taylor", "--depth", "1e9"], "--max-terms"),
        (["expand", "taylor", "--noises", "1e30"], "--max-terms"),
        (["expand", "taylor", "--max-terms", "5"], "--max-terms"),
        (["verify", "--length", "20"], "--max-entries"),
        (["verify", "--fragment"], "--latex FILE"),
        (["verify", "--latex", "no/such/folder/a.tex"], "folder that exists"),
        (["verify", "--latex", "."], "file's name"),
        (["verify", "--jobs", "0"], "at least 1"),
    ],
)
def test_a_mistake_gets_advice(run, arguments, advice):
    status, output, error = run(*arguments)
    assert (status, output) == (2, "") and advice in error


@pytest.mark.slow
def test_verify_in_two_processes_gives_the_same_json_and_an_appendix(
    run, report, tmp_path, monkeypatch
):
    monkeypatch.setattr(main_job, "_FINDINGS", [convolution.findings])
    monkeypatch.setattr(main_job, "_CORRECTIONS", [corrections.corrections])
    status, text, _ = run(*SMALL, "--json", "--jobs", 2, "--latex", tmp_path / "a.tex")
    data = json.loads(text)
    assert status == 0 and data["ok"]
    rows = [(row["name"], row["holds"], row["scope"]) for row in data["statements"]]
    assert rows == [(row.name, row.holds, row.scope) for row in report.findings]
    latex = (tmp_path / "a.tex").read_text("utf-8")
    assert latex.count(r"\textbf{Holds}") == len(report.findings) + len(report.corrections)
    assert faults(compile_document(tmp_path / "a.tex")) == []


def test_a_failure_shows_in_the_status_the_table_and_the_appendix(
    run, report, tmp_path, monkeypatch
):
    first = replace(report.findings[0], holds=False, failure='fails: 100%\n  witness: Word("1")')
    stands = replace(report.corrections[0], refuted=False)
    broken = replace(report, findings=[first, *report.findings[1:]], corrections=[stands])
    monkeypatch.setattr(cli, "verify_paper", lambda scope: broken)
    status, text, _ = run(*SMALL, "--latex", tmp_path / "part.tex", "--fragment")
    latex = (tmp_path / "part.tex").read_text("utf-8")
    assert status == 1 and "FAILS" in text
    assert r"\textbf{FAILS}" in latex and "NOT REFUTED" in latex and "statements hold" not in latex
    assert faults(compile_document(manuscript(tmp_path, r"\input{part}"))) == []


def test_check(run, tmp_path):
    path = tmp_path / "proof.json"
    Integrator.lie(2).efficiency([1, 2]).save(path)
    assert "is false" in run("check", path)[1]
    Integrator.sinhlog(2).efficiency([1, 2]).save(path)
    status, text, _ = run("check", path)
    assert status == 0 and "holds" in text
    path.write_text(path.read_text().replace('"holds": true', '"holds": false'))
    for name, reason in [(path, "changed"), (tmp_path / "none.json", "Cannot read")]:
        status, text, error = run("check", name)
        assert (status, text) == (1, "") and reason in error


def test_check_shows_the_assumptions_and_the_checks_that_ran(run, tmp_path):
    path = tmp_path / "proof.json"
    Integrator.sinhlog(2, Symbol("epsilon", positive=True)).efficiency([1, 2]).save(path)
    status, text, _ = run("check", path)
    assert status == 0 and "ε > 0" in text and "stand-alone checker does not apply" in text
    Integrator.sinhlog(2).efficiency([1, 2]).save(path)
    assert run("check", path)[1].splitlines()[-1].endswith("the stand-alone checker")


def test_the_checker_that_is_written_runs_without_the_package(run, tmp_path):
    Integrator.sinhlog(2).efficiency([1, 2]).save(tmp_path / "proof.json")
    assert run("check", "--write-checker", tmp_path / "checker.py")[0] == 0
    command = [sys.executable, "-I", "-S", "checker.py", "proof.json"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0
    status, _, error = run("check", "--write-checker", tmp_path / "no" / "checker.py")
    assert status == 2 and "folder" in error


def test_the_advice_on_a_limit_works(run):
    arguments = ["expand", "taylor", "--depth", 3]
    advice = run(*arguments, "--max-terms", 5)[2].rstrip(".\n").split()[-2:]
    assert advice[0] == "--max-terms" and run(*arguments, *advice)[0] == 0


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_a_terminal_without_unicode_gets_readable_signs(report, monkeypatch, encoding):
    stream = io.TextIOWrapper(io.BytesIO(), encoding)
    monkeypatch.setattr(sys, "stdout", stream)
    monkeypatch.setattr(cli, "verify_paper", lambda scope: report)
    assert cli.main(SMALL) == 0
    text = stream.buffer.getvalue().decode(encoding)
    assert "S*id = id*S = nu" in text and "\\" not in text


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs process groups")
def test_ctrl_c_with_idle_workers_prints_no_traceback():
    script = """
import sys, time
from shufflealg import cli
def wait(scope):
    list(scope.executor.map(time.sleep, [0.3, 0.3]))
    print("ready", flush=True)
    time.sleep(60)
cli.verify_paper = wait
sys.exit(cli.main(["verify", "--jobs", "2"]))
"""
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "start_new_session": True}
    # A shell's background job ignores the signal, and its children would too.
    listening = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    command = [sys.executable, "-c", script]
    with subprocess.Popen(command, env=ENVIRONMENT, preexec_fn=listening, **options) as process:
        assert process.stdout.readline() == b"ready\n"
        os.killpg(process.pid, signal.SIGINT)
        assert process.communicate(timeout=50) == (b"", b"") and process.returncode == 130


def test_an_interrupt_ends_quietly(run, monkeypatch):
    def interrupt(scope):
        raise KeyboardInterrupt

    monkeypatch.setattr(cli, "verify_paper", interrupt)
    assert run("verify") == (130, "", "")


@pytest.mark.slow
def test_a_closed_pipe_gives_no_traceback():
    command = [*COMMAND, "expand", "taylor", "--depth", "8"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, env=ENVIRONMENT, **pipes) as process:
        assert b"taylor" in process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""

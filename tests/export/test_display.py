"""Display in a real IPython shell, which runs in a process of its own."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from export.latex_reader import read
from export.typesetting import compile_document, manuscript
from sympy import Matrix, Symbol

import shufflealg
from shufflealg import (
    Alphabet,
    Integrator,
    WordSpace,
    chen_strichartz,
    identity,
    log_star,
    terms,
)
from shufflealg.export.ipython import short_text
from shufflealg.export.notebook import for_notebook

SESSION = """
import json, sys
import sympy
from IPython.core.interactiveshell import InteractiveShell

shell = InteractiveShell.instance()
x = sympy.Symbol("x")
loop = []
loop.append(loop)
others = [x/2 + 1, sympy.Matrix([x, 1]), [x, 2], {"a": 1}, 3, "text", sympy.Eq(x, 1)]
show = lambda item, **options: shell.display_formatter.format(item, **options)[0]
start = lambda: sympy.init_printing(use_latex="mathjax", ip=shell)

if sys.argv[1] == "before":
    start()
unwrapped = shell.display_formatter.format
from shufflealg import *
if sys.argv[1] == "after":
    start()

original = sympy.Expr.as_terms
def short_only(self):
    assert len(self.args) < 100, "SymPy was asked to order a long sum"
    return original(self)
sympy.Expr.as_terms = short_only

long = log_star(identity)("1234567")
verdict = Integrator.lie(2).efficiency([1, 2])
result = {
    "others": [[show(item), unwrapped(item)[0]] for item in others],
    "long": [show(item) for item in (
        long, x*long, [long], {"key": (long,)}, sympy.Matrix([long, 1]), ShuffleProduct(long, "8"),
        sympy.Eq(long, x, evaluate=False), Expansion({"1": long}, 1),
    )],
    "short": [show(item) for item in (
        Word("1"), Word("1")*Word("2"), identity, Alphabet(2), Integrator.lie(2), verdict,
        verdict.certificate, [verdict], lyndon_words([1, 2], 2), series_in_J(antipode),
    )],
    "tree": show(Tree("0", Tree("1"))),
    "mixed": show([Word("1"), object]),
    "only_text": show(long, include=["text/plain"]),
    "source": show(to_latex(Word("1"), environment="inline")),
}
if sys.argv[1] == "never":
    result["loop"] = show(loop)
print(json.dumps(result))
"""

HOOK = """
import importlib, json, warnings
from IPython.core.interactiveshell import InteractiveShell

formatter = InteractiveShell.instance().display_formatter
before = formatter.format
from shufflealg import *
from shufflealg.export import ipython

long = log_star(identity)("12345")
shows_all = lambda: "more terms" not in formatter.format(long)[0]["text/latex"]
ipython.install()
importlib.reload(ipython).install()
assert formatter.format.original == before and not shows_all()
huge = formatter.format(10**5000*Word("1"))[0]
assert all("4,961 more digits" in text for text in huge.values()) and len(huge) == 2
table = formatter.format(gram(identity, identity, WordSpace([0, 1, 2], 4)))[0]
assert all(len(text) < 5000 and " more " in text for text in table.values()) and len(table) == 2

ipython.uninstall()
assert formatter.format == before and shows_all()
assert "FAILS" in formatter.format(Integrator.lie(2).efficiency([1, 2]))[0]["text/latex"]

ipython.install()
ipython.for_notebook = lambda *_: 1/0
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    assert formatter.format(Word("1") + 1)[0] == {"text/plain": 'Word("1") + 1'}
assert "ZeroDivisionError" in str(caught[0].message)
print("done")
"""


def run_python(*arguments):
    environment = os.environ | {"PYTHONPATH": str(Path(shufflealg.__file__).parents[1])}
    run = subprocess.run(
        [sys.executable, "-c", *arguments], env=environment, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
    return run.stdout


@pytest.mark.parametrize("init_printing", ["never", "before", "after"])
def test_display(init_printing, tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    shown = json.loads(run_python(SESSION, init_printing))
    for now, without_us in shown["others"]:
        assert now == without_us
    for bundle in shown["long"]:
        assert set(bundle) == {"text/plain", "text/latex"}
        for text in bundle.values():
            assert len(text) < 3000 and re.search(r"5,0\d\d more terms", text)
    for bundle in shown["short"]:
        assert bundle["text/latex"].startswith("$\\displaystyle") and bundle["text/plain"]
    assert shown["short"][1]["text/latex"] == r"$\displaystyle w_{12} + w_{21}$"
    assert set(shown["mixed"]) == set(shown["only_text"]) == {"text/plain"}
    assert {"image/svg+xml", "text/html", "text/latex"} < set(shown["tree"])
    assert shown["source"] == {"text/plain": "$w_{1}$"}


def test_the_formatter_is_wrapped_once_can_be_restored_and_keeps_plain_text(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    assert run_python(HOOK).strip() == "done"


def test_importing_does_not_load_ipython():
    assert run_python("import sys, shufflealg; print('IPython' in sys.modules)").strip() == "False"


def test_the_terms_shown_are_the_first_and_the_count_is_the_rest():
    value = log_star(identity)("123456")
    head, count, tail = re.fullmatch(
        r"(.*)\+ \\cdots\\ \\text\{\((\d+) more terms\)\}(.*)", for_notebook(value)
    ).groups()
    assert ")" in tail, "the count belongs inside the bracket of the common factor"
    head += tail
    first = sorted(terms(value).items())[: 720 - int(count)]
    assert terms(read(head)) == dict(first) and len(first) > 10
    head, count = re.fullmatch(r"(.*) \+ \.\.\. \((\d+) more terms\)", short_text(value)).groups()
    assert terms(eval(head, vars(shufflealg))) == dict(first[: 720 - int(count)])


def test_long_containers_are_cut_short_and_stay_valid(tmp_path):
    n, total = Symbol("n", integer=True, positive=True), log_star(identity)("12345")
    words = WordSpace([0, 1], 9).words
    items = [
        chen_strichartz(Alphabet(2), 5),
        words,
        Matrix(words),
        Matrix(20, 20, lambda i, j: words[i] + words[j]),
        Matrix([total + k for k in range(50)]),
        Integrator.sinhlog(4).efficiency([0, 1, 2]).certificate,
    ]
    formulas = [for_notebook(item) for item in items]
    for formula in formulas:
        assert len(formula) < 12000 and " more " in formula
    formulas.append(for_notebook(Integrator.sinhlog(n).efficiency(Alphabet(2))))
    assert "Error" not in compile_document(manuscript(tmp_path, "\n\n".join(formulas)))

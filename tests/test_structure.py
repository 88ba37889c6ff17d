"""The shape of the source: no private name shared, no hidden import, and types that check."""

import ast
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
SOURCES = {
    path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
    for path in (ROOT / "shufflealg").rglob("*.py")
}


def test_no_private_name_is_imported():
    found = [
        (path, alias.name)
        for path, source in SOURCES.items()
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.ImportFrom)
        for alias in node.names
        if re.match("_[^_]", alias.name)
    ]
    assert found == []


def test_no_import_of_our_own_hides_from_import_linter():
    users = [path for path, source in SOURCES.items() if "import_module(" in source]
    assert sorted(users) == [
        f"shufflealg/runtime/{name}.py"
        for name in ("layers", "optional_packages", "released_names")
    ]


def test_sympys_private_parts_are_used_in_one_module():
    private = re.compile(
        r"from sympy[\w.]*\._|\._(from_args|subs|args|mhash|assumptions|use_unicode)\b"
    )
    users = [path for path, source in SOURCES.items() if private.search(source)]
    assert users == ["shufflealg/printing/sympy_internals.py"]


def test_mypy_finds_a_users_mistakes(tmp_path):
    pytest.importorskip("mypy")
    fine = [
        "from shufflealg import *",
        'log_star(identity).diff(t).subs(t, 1)(Word("1") * 2).expand()',
        "Integrator.lie(2).efficiency(Alphabet(2)).holds",
    ]
    wrong = [
        "identity.no_such_method(1, 2)",
        "(identity + antipode).no_such_method()",
        'Word("1").leters',
        'Integrator.lie("two")',
        'projection("two")',
        "Alphabet(2).no_such_attribute",
        "Integrator.lie(2).efficiency([1, 2]).hold",
    ]
    (tmp_path / "user.py").write_text("\n".join(fine + wrong))
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", str(tmp_path / "user.py")]
    output = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
    lines = set(map(int, re.findall(r"user.py:(\d+): error", output)))
    assert lines == set(range(len(fine) + 1, len(fine + wrong) + 1)), output

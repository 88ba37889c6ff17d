"""What holds for the package as a whole."""

import inspect
import pkgutil
import re
from pathlib import Path

import sympy

import shufflealg

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def _prose(page):
    return re.sub(r"(?s)```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"))


def test_no_exported_name_is_sympys():
    assert not set(shufflealg.__all__) & set(sympy.__all__)


def test_no_module_shares_a_name_with_an_export():
    modules = pkgutil.walk_packages(shufflealg.__path__, "shufflealg.")
    names = {module.name.rpartition(".")[2] for module in modules}
    assert names & set(shufflealg.__all__) == {"catalog"}  # which is exported as a module


def test_the_reference_lists_every_export():
    listed = set(re.findall(r"`(\w+)", (ROOT / "docs" / "api.md").read_text(encoding="utf-8")))
    assert set(shufflealg.__all__) <= listed


def test_links_lead_somewhere_and_the_readme_lists_every_page():
    links = {page: re.findall(r"\]\(([\w./-]+)(?:#[\w-]*)?\)", _prose(page)) for page in PAGES}
    assert [
        link for page in PAGES for link in links[page] if not (page.parent / link).exists()
    ] == []
    assert {ROOT / link for link in links[PAGES[0]]} >= set(PAGES[1:])


def test_links_to_a_heading_find_it():
    def anchors(page):
        text = re.sub(r"(?s)```.*?```", "", page.read_text(encoding="utf-8"))
        headings = re.findall(r"(?m)^#+ (.*)", text)
        return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}

    known = {page.resolve(): anchors(page) for page in PAGES}
    assert [
        (page.name, target, anchor)
        for page in PAGES
        for target, anchor in re.findall(r"\]\(([\w./-]*)#([\w-]+)\)", _prose(page))
        if anchor not in known[(page.parent / (target or page.name)).resolve()]
    ] == []


def test_the_source_of_every_exported_class_can_be_shown():
    exports = {name: getattr(shufflealg, name) for name in shufflealg.__all__}
    classes = {name: kind for name, kind in exports.items() if isinstance(kind, type)}
    assert "Word" in classes
    for name, kind in classes.items():
        assert f"class {name}(" in inspect.getsource(kind)

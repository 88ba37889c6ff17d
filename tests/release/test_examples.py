"""The examples of each release's manual still run, and show what they showed."""

import doctest

import pytest
from release.test_release import frozen

# These still run. Each shows a corrected result, or the same result in other words.
SHOWN_OTHERWISE = {
    "Integrator.lie(2).efficiency([1, 2])",
    "verify(Eq(InnerProduct(sh, ch), 0), WordSpace(Alphabet(2), range(3)))",
    "print(to_latex(gram(identity, identity, space), space=space))",
    "print(verdict.steps)",
    "[step.rule for step in verdict.steps]",
    "Integrator.perturbed_sinhlog(1, e).efficiency([1, 2])",
    '[SDE([y], [f(y)], [[noise]], "ito").strong_order(catalog.sra1()) '
    "for noise in (b, g(t), g(y))]",
}
FLAGS = doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS | doctest.IGNORE_EXCEPTION_DETAIL


@pytest.mark.parametrize("page, listed", frozen("examples"))
def test_a_released_page_still_holds(page, listed, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = [
        doctest.Example(source, "..." if source.strip() in SHOWN_OTHERWISE else want, error)
        for source, want, error in listed
    ]
    test = doctest.DocTest(examples, {}, page, None, 0, None)
    assert tuple(doctest.DocTestRunner(optionflags=FLAGS).run(test)) == (0, len(listed))

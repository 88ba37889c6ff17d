import re

from hypothesis import given, settings
from hypothesis import strategies as st

from shufflealg.export.layout.lines import LineBreaker, split_at_relation
from shufflealg.export.layout.widths import Ruler

formulas = st.recursive(
    st.sampled_from(["w_{12}", r"\tfrac{1}{2}", r"\frac{a + b}{c}", "[V_{1}, V_{2}]"]),
    lambda inner: st.builds(
        lambda parts, sign: r"\left(" + sign.join(parts) + r"\right)",
        st.lists(inner, min_size=1, max_size=8),
        st.sampled_from([" + ", " - ", r" \star ", r"\,", r",\ "]),
    ),
    max_leaves=40,
)


def content(latex):
    return re.sub(r"\\(left|right|[Bb]ig[lr]|times|,| )|\s", "", latex)


@settings(max_examples=200, deadline=None)
@given(formulas, st.integers(12, 40))
def test_breaking_loses_nothing_and_leaves_each_line_valid(formula, width):
    lines = [line.latex for line in LineBreaker(width, Ruler()).lines(formula)]
    assert content(" ".join(lines)) == content(formula)
    for line in lines:
        assert line.count(r"\left") == line.count(r"\right")
        assert line.count("{") == line.count("}")


def test_a_broken_product_shows_its_sign():
    first, second = LineBreaker(12, Ruler()).lines(r"\,".join([r"\left(a + b\right)"] * 4))
    assert second.latex.startswith(r"\times") and r"\times" not in first.latex


def test_only_an_outer_relation_splits():
    assert split_at_relation(r"\sum_{k = 1} a \leq b") == (r"\sum_{k = 1} a", r"\leq b")
    assert split_at_relation(r"\left(a = b\right)") == ("", r"\left(a = b\right)")

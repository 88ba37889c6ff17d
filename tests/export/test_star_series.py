import pytest
from sympy import Rational, Symbol

from shufflealg import (
    ShuffleAlgError,
    antipode,
    augmentation,
    coshlog,
    identity,
    log_star,
    reversal,
    series_in_J,
    sinhlog,
    terms,
    to_latex,
)


@pytest.mark.parametrize(
    "X",
    [
        log_star(identity),
        coshlog(identity),
        identity - Symbol("epsilon") * antipode,
        identity ** Rational(1, 2),
        antipode @ log_star(identity),
    ],
    ids=str,
)
def test_the_series_acts_as_the_map_does(X):
    assert terms(series_in_J(X, 4).truncated("1234")) == terms(X("1234"))


@pytest.mark.parametrize(
    ("X", "order", "latex"),
    [
        (
            sinhlog(identity),
            3,
            r"J - \tfrac{1}{2}\,J^{\star 2} + \tfrac{1}{2}\,J^{\star 3} - \cdots",
        ),
        (identity * identity, 2, r"\nu + 2\,J + J^{\star 2}"),
        (identity * identity, 1, r"\nu + 2\,J + \cdots"),
        (augmentation + augmentation**9, 2, r"J + \cdots"),
    ],
)
def test_dots_stand_exactly_where_terms_are_left_out(X, order, latex):
    assert to_latex(series_in_J(X, order), environment="plain") == latex


def test_other_maps_are_refused():
    for X in (reversal, augmentation ** Symbol("n", integer=True, positive=True)):
        with pytest.raises(ShuffleAlgError, match="function of id"):
            series_in_J(X)

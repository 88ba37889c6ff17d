"""A leading error is shown as squared norms, and is still the sum of Gram entries."""

import pickle

import pytest
import sympy
from sympy import (
    Add,
    Integer,
    Mul,
    Sum,
    Symbol,
    Tuple,
    expand,
    factor,
    latex,
    pretty,
    simplify,
    sqrt,
    srepr,
    symbols,
)

import shufflealg
from shufflealg import (
    Alphabet,
    Gram,
    Integrator,
    Scheme,
    Stratonovich,
    Tree,
    WordSpace,
    catalog,
    check_certificate,
    identity,
    lie_bracket,
    log_star,
    norm_squared,
    t,
    terms,
    to_latex,
    verify,
)
from shufflealg.schemes.reports.norms import _Field, _Norm
from shufflealg.schemes.reports.squares import in_norms
from shufflealg.stochastic.gram_entries import reduce_gram

a, rho = symbols("a rho")
d = Symbol("d", integer=True, positive=True)
W, ONE, ADDITIVE = Stratonovich("1"), Alphabet(1), Alphabet(1, fields="additive")
HEUN = {"0": ([[0, 0], [a * t, 0]], [t / 2, t / 2]), "1": ([[0, 0], [W, 0]], [W / 2, W / 2])}
ONCE = r"\left\lVert [V_{0}, V_{1}]\,y\right\rVert^{2}"
TWICE = r"\left\lVert [[V_{0}, V_{1}], V_{1}]\,y\right\rVert^{2}"


def plain(item):
    return to_latex(item, environment="plain")


@pytest.mark.parametrize(
    ("scheme", "alphabet", "source"),
    [
        (
            catalog.strang(),
            ONE,
            r"\tfrac{1}{12}\,t^{3}\left\lVert [V_{0}, V_{1}]\,y\right\rVert^{2}",
        ),
        (catalog.log_ode(), ONE, r"\tfrac{7}{3600}\,t^{4}" + TWICE),
        (
            catalog.high_order_strang(),
            ONE,
            r"\tfrac{1}{360}\,t^{4}\left(15 - 8\,\sqrt{3}\right)" + TWICE,
        ),
        (catalog.shark(), ADDITIVE, r"\tfrac{1}{180}\,t^{4}\left\lVert f''(g, g)\right\rVert^{2}"),
        (
            catalog.euler_maruyama(),
            Alphabet(d),
            r"\tfrac{1}{2}\,t^{2}\,\sum_{i,j=1}^{d} \left\lVert V_{i j}\,y\right\rVert^{2}",
        ),
    ],
    ids=["Strang", "log-ODE", "high-order Strang", "ShARK", "any noises"],
)
def test_published_errors(scheme, alphabet, source):
    error = scheme.leading_error(alphabet)
    for same in (error, pickle.loads(pickle.dumps(error)), error.subs(a, 1)):
        assert plain(same) == latex(same) == source and source in same._repr_latex_()
    assert "‖" in pretty(error, use_unicode=True) and "Gram(" in str(error)


def multiplied_out(shown, alphabet):
    """The norms as Gram entries again, by the definitions of a bracket and of a norm."""

    def words(node):
        return lie_bracket(*map(words, node)) if isinstance(node, Tuple) else node

    def vector(side):
        if side.has(Tree):
            return {tree: side.coeff(tree) for tree in side.atoms(Tree)}
        return terms(expand(side.replace(_Field, words)))

    def product(*sides):
        left, right = vector(sides[0]), vector(sides[-1])
        return Add(*(x * y * Gram(u, v) for u, x in left.items() for v, y in right.items()))

    def written_out(body, *limits):
        for index, low, high in limits:
            body = Add(*(body.xreplace({index: k}) for k in map(Integer, range(low, high + 1))))
        return body

    total = shown.subs(d, 2).replace(Sum, written_out).replace(_Norm, product)
    return reduce_gram(total, alphabet.subs(d, 2) if alphabet.noises == d else alphabet)


@pytest.mark.parametrize(
    ("scheme", "alphabet"),
    [
        (catalog.milstein(), Alphabet(2)),
        (catalog.strang(), ADDITIVE),
        (catalog.high_order_strang(2), Alphabet(2, fields="commuting")),
        (catalog.euler_maruyama(), Alphabet(2, covariance=[[1, rho], [rho, 1]])),
        (catalog.sriw1(), ONE),
        (Scheme.runge_kutta(HEUN, "stratonovich"), ONE),
        (Scheme.splitting({"0": a * t}, {"1": W}, {"0": (1 - a) * t}), ONE),
        (Scheme.splitting({"0": t, "1": a * W}), ONE),
        (Integrator.lie(2), Alphabet(d, drift=False)),
        (catalog.milstein(), Alphabet(d)),
    ],
    ids=range(10),
)
def test_the_squares_add_up_to_the_error(scheme, alphabet):
    error = scheme.leading_error(alphabet)
    error = error.args[-1].expr if error.is_Piecewise else error  # more than one noise
    shown = in_norms(error, alphabet)
    assert shown.has(_Norm) and not shown.has(Gram)
    assert simplify(multiplied_out(shown, alphabet) - error.subs(d, 2).doit()) == 0


def test_no_square_divides_by_what_may_vanish():
    form = a**2 * Gram("1", "1") + 2 * a * rho * Gram("1", "2") + rho**2 * Gram("2", "2")
    shown = in_norms(form, Alphabet(2))
    assert expand(multiplied_out(shown.subs(a, 0), Alphabet(2))) == form.subs(a, 0)


def test_each_case_of_the_number_of_noises_has_its_squares():
    source = plain(Integrator.lie(1).leading_error(Alphabet(d)))
    assert ONCE in source and r"\sum_{i,j=1}^{d} \left\lVert [V_{i}, V_{j}]\,y" in source


def test_commuting_noises_keep_their_brackets():
    error = catalog.high_order_strang(2).leading_error(Alphabet(2, fields="commuting"))
    assert plain(error).count("[[V_{0}") == plain(error).count(r"\lVert") == 3


@pytest.mark.parametrize(
    "scheme", [catalog.heun(), catalog.strang(), catalog.euler_maruyama()], ids=range(3)
)
def test_the_value_is_the_plain_sum(scheme, tmp_path):
    error = scheme.leading_error(ONE)
    rebuilt = eval(
        srepr(error), vars(sympy) | {x: getattr(shufflealg, x) for x in shufflealg.__all__}
    )
    assert type(rebuilt) in (Add, Mul) and rebuilt == error and error == rebuilt
    assert hash(rebuilt) == hash(error) and str(rebuilt) == str(error) and error - rebuilt == 0
    for operation in (
        factor,
        simplify,
        sqrt,
        lambda x: latex(-x),
        lambda x: x.diff(t),
        lambda x: x.as_independent(t),
    ):
        assert operation(error) == operation(rebuilt)
    verify(error >= 0, WordSpace(ONE, 3, "variance")).save(tmp_path / "error.json")
    assert check_certificate(tmp_path / "error.json").holds


def test_values_put_in_afterwards():
    error = catalog.euler_maruyama().leading_error(Alphabet(d))
    assert plain(error.subs(d, 2).doit()) == plain(
        catalog.euler_maruyama().leading_error(Alphabet(2))
    )
    assert r"\lVert" not in plain(catalog.log_ode().leading_error(ONE).subs(t, 0.1))


def test_other_sums_of_entries_stay_entries():
    assert r"\lVert" not in plain(norm_squared(log_star(identity), WordSpace([1, 2], 2)))

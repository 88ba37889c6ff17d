"""What every driver must do, or refuse in plain words. The toys are drivers from outside."""

import copy
import pickle

import pytest
import sympy
import toy_drivers
from sympy import Eq, Lambda, S, Symbol, cosh, exp, expand, factorial, symbols
from toy_drivers import CoinJumps, CoinLine

import shufflealg
from shufflealg import (
    SDE,
    Alphabet,
    InnerProduct,
    Integrator,
    Ito,
    ShuffleAlgError,
    Stratonovich,
    Word,
    WordSpace,
    catalog,
    check_certificate,
    conditional_expectation,
    expectation,
    identity,
    t,
    to_ito,
    to_latex,
    variance,
    verify,
)

u, v, y = symbols("u v y")
s = Symbol("s", positive=True)


def line_means(word):
    """One random slope for both noises, which is s or -s."""
    noises = len(word) - word.count(0)
    return 0 if noises % 2 else s**noises * t ** len(word) / factorial(len(word))


OPTIONS = {
    "standard": {},
    "covariance": {"covariance": [[1 + s, 1], [1, 1]]},
    "cumulants": {"cumulants": Lambda((u, v), s * (exp(u) - 1 - u) + v**2 / 2)},
    "means": {"means": line_means},
    "toy line": {"means": CoinLine([1, 2], s)},
    "toy jumps": {"means": CoinJumps([1, 2], s)},
}
BROWNIAN = {"standard", "covariance"}
each_driver = pytest.mark.parametrize("name", OPTIONS)


def driven(name):
    return Alphabet(2, **OPTIONS[name])


def works_only_for(names, name, call, reason):
    """The result, or None after checking that the refusal gives its reason."""
    if name in names:
        return call()
    with pytest.raises(ShuffleAlgError, match=reason):
        call()
    return None


@each_driver
def test_a_product_has_the_mean_of_its_shuffle(name):
    alphabet, words = driven(name), ("12", "21", "1", "10")
    held = expectation(sympy.prod(map(Stratonovich, words)), alphabet)
    assert held != 0
    assert held == expectation(expand(sympy.prod(map(Word, words))), alphabet)


@each_driver
def test_a_value_goes_in_before_or_after(name):
    x = Stratonovich("11") + Stratonovich("12")
    before = variance(x, alphabet=driven(name).subs(s, 3))
    assert before == variance(x, alphabet=driven(name)).subs(s, 3)


@each_driver
def test_it_is_a_value_that_pickles_and_prints(name):
    alphabet = driven(name)
    for twin in (pickle.loads(pickle.dumps(alphabet)), copy.deepcopy(alphabet), driven(name)):
        assert twin == alphabet and twin._driver == alphabet._driver
    assert [other for other in OPTIONS if driven(other)._driver == alphabet._driver] == [name]
    assert to_latex(alphabet) and sympy.pretty(alphabet) and alphabet.describe()
    names = vars(sympy) | vars(shufflealg) | vars(toy_drivers) | globals()
    assert eval(str(alphabet), names) == alphabet


@each_driver
def test_it_is_saved_as_itself_or_not_at_all(name, tmp_path):
    space, path = WordSpace(driven(name).subs(s, 2), 1), tmp_path / "proof.json"
    verdict = verify(InnerProduct(identity, identity) >= 0, space)
    assert verdict.holds
    savable = BROWNIAN | {"cumulants", "toy line"}
    works_only_for(savable, name, lambda: verdict.save(path), "no saved form")
    assert check_certificate(path).space == space if name in savable else not path.exists()


@each_driver
def test_orders(name):
    alphabet = driven(name).subs(s, 1)
    for scheme in (catalog.heun(2), Integrator.taylor(1)):
        order = works_only_for(BROWNIAN, name, lambda m=scheme: m.weak_order(alphabet), "Brownian")
        assert order in (None, 0, 1)
    assert Integrator.sinhlog(1).efficiency(alphabet).holds is not None


@each_driver
def test_conversions_and_conditioning(name):
    alphabet, x = driven(name), Stratonovich("11")
    closed = BROWNIAN | {"cumulants"}
    converted = works_only_for(closed, name, lambda: to_ito(x, alphabet), "bracket")
    assert converted is None or variance(converted - x, alphabet=alphabet) == 0
    mean = works_only_for(
        BROWNIAN, name, lambda: conditional_expectation(x, {y: "1"}, alphabet), "Brownian"
    )
    assert mean in (None, y**2 / 2)


@each_driver
def test_steps_and_simulation(name):
    """An equation takes its driver from a refuted statement."""
    alphabet = driven(name).subs(s, 1)
    better, worse = (InnerProduct(X, X) for X in (identity, 2 * identity))
    verdict = verify(better >= worse, WordSpace(alphabet, 1))
    supported = BROWNIAN | {"cumulants"}
    if name == "cumulants":  # a jump equation is in Itô's calculus
        sde = SDE.linear(0, [1, 1], "ito", **alphabet._options)
    elif not (
        found := works_only_for(supported, name, lambda: SDE.from_witness(verdict), "means=")
    ):
        return
    else:
        sde = found[0]
    step, euler = sde.step(catalog.euler_maruyama()), catalog.euler_maruyama()
    assert variance(step) == variance(sympy.Matrix(step), alphabet=alphabet)
    pytest.importorskip("numpy")
    start = [1] * len(sde.state)
    paths = works_only_for(BROWNIAN, name, lambda: sde.simulate(euler, start, 1, 2), "(?i)brownian")
    assert paths is None or paths.shape[1] == 3


def test_the_toy_jumps_are_the_process_of_their_cumulant_function():
    same = Alphabet(2, cumulants=Lambda((u, v), s * (cosh(u) + cosh(v) - 2)))
    x = Ito("12") ** 2 * Stratonovich("11") + Ito("1") ** 4
    assert expectation(x, driven("toy jumps")) == expectation(x, same) != 0
    assert verify(Eq(Word("1") ** 2, 2 * Word("11")), WordSpace(driven("toy jumps"), 2)).holds


def test_a_saved_form_is_not_inherited_or_shared():
    class Steeper(CoinLine):
        pass

    with pytest.raises(ShuffleAlgError, match="no saved form"):
        Steeper([1], S.One).saved(str)
    with pytest.raises(ShuffleAlgError, match="Another driver"):
        type("Impostor", (CoinLine,), {}, saved_as="covariance")
    with pytest.raises(ShuffleAlgError, match="Give both the same"):
        Alphabet(1, means=CoinLine([1, 2], s))

"""Mean-square stability, stationary moments and invariant measures."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from reference_means import density_terms, s
from sympy import (
    Dummy,
    Function,
    I,
    Lambda,
    Matrix,
    Piecewise,
    Rational,
    S,
    cancel,
    exp,
    expand,
    nan,
    simplify,
    sin,
    sqrt,
    symbols,
)
from sympy.stats import FiniteRV, Normal

from shufflealg import SDE, Integrator, Scheme, ShuffleAlgError, Stratonovich, catalog, t

pytestmark = pytest.mark.filterwarnings("ignore:Ergodicity is assumed")

x, y, q, p, z, w, theta, c = symbols("x y q p z w theta c")
a, sigma, gamma, omega = symbols("a sigma gamma omega", positive=True)
V, W, HALF = Function("V"), Stratonovich("1"), S.Half
EULER = catalog.euler_maruyama()
THETA, MIDPOINT = catalog.theta(theta), catalog.midpoint()
OU, OVERDAMPED = SDE(y, -a * y, sigma, "ito"), SDE(y, -V(y).diff(y), sqrt(2), "ito")
LANGEVIN = SDE([q, p], [p, -V(q).diff(q) - gamma * p], [0, sqrt(2 * gamma)], "ito")
GIBBS, HARMONIC = exp(-V(q) - p**2 / 2), {V: Lambda(q, omega**2 * q**2 / 2)}


def langevin(word):
    updates = []
    for place, letter in enumerate(word):
        h, xi = t / word.count(letter), Normal(f"xi{place}", 0, 1)
        kept = exp(-gamma * h)
        parts = {"A": {q: q + h * p}, "B": {p: p - h * V(q).diff(q)}}
        updates.append(parts.get(letter, {p: kept * p + sqrt(1 - kept**2) * xi}))
    return Scheme.from_formula(*updates)


def test_published_stability_functions():
    expected = ((1 + (1 - theta) * z) ** 2 + w) / (1 - theta * z) ** 2
    assert cancel(THETA.stability_function(z, w) - expected) == 0
    trapezoid = THETA.subs({theta: HALF}).stability_function(z, w)
    assert cancel((trapezoid - 1) * (1 - z / 2) ** 2) == 2 * z + w
    assert expand(catalog.milstein().stability_function(z, w) - (1 + z) ** 2 - w) == w**2 / 2
    assert catalog.strang().stability_function(z, w) == exp(2 * z + w)
    assert cancel(MIDPOINT.stability_function(z, 0) - (2 + z) ** 2 / (2 - z) ** 2) == 0
    assert THETA.subs({theta: 1}).stability_function(-1000, 3) == Rational(4, 1001**2)


SKEWED = sqrt(t) * FiniteRV("u", {-HALF: Rational(4, 5), 2: Rational(1, 5)})


@pytest.mark.parametrize(
    "method",
    [
        catalog.heun(),
        catalog.sriw1(),
        catalog.cubature(),
        catalog.high_order_strang(),
        Integrator.projected(2),
        Scheme.mixture([(HALF, EULER), (HALF, THETA)]),
        Scheme.runge_kutta(
            {"0": ([[t / 2]], [t]), "1": ([[SKEWED / 2]], [SKEWED])}, "stratonovich"
        ),
    ],
)
def test_the_stability_function_is_the_mean_square_of_a_step(method):
    step = SDE(y, -3 * y, y / 2, "ito").mean(y**2, method=method).subs({y: 1, t: Rational(1, 9)})
    assert simplify(method.stability_function(Rational(-1, 3), Rational(1, 36)) - step) == 0


def test_an_integrator_that_is_cut_says_so():
    with pytest.warns(UserWarning, match="cut after the grade 4"):
        Integrator.lie(2).stability_function(z, w)


def test_the_plot_shades_the_stable_points():
    ax = EULER.plot_stability(Figure().subplots())
    (region,) = ax.collections[0].get_paths()
    assert [region.contains_point(point) for point in [(-1, 0.9), (-1, 1.1), (-2.1, 0.1)]] == [
        1,
        0,
        0,
    ]
    assert THETA.subs({theta: 1}).plot_stability(ax) is ax
    assert len(ax.get_legend().get_texts()) == 3 and len(ax.patches) == 1


def test_stationary_moments_of_the_ornstein_uhlenbeck_process():
    assert OU.stationary_mean(y**2) == sigma**2 / (2 * a)
    assert OU.stationary_mean(y**4 + y + 1) == (4 * a**2 + 3 * sigma**4) / (4 * a**2)
    ((value, condition),) = OU.stationary_mean(y**2, EULER).args
    assert (cancel(value - sigma**2 / (a * (2 - a * t))), condition) == (0, a * t < 2)
    assert OU.stationary_mean(y**2, THETA.subs({theta: HALF})) == sigma**2 / (2 * a)
    assert SDE(y, -c * y, 1, "ito").stationary_mean(y**2) == Piecewise((1 / (2 * c), c > 0))


def test_values_and_conditions_read_as_in_a_paper():
    oscillator, baoab = LANGEVIN.subs(HARMONIC), langevin("BAOAB").subs(HARMONIC)
    assert oscillator.stationary_mean(p**2, baoab).args[0].expr == 1 - omega**2 * t**2 / 4
    assert OU.stationary_mean(y**2, EULER).args[0].expr == sigma**2 / (a * (2 - a * t))
    assert OU.stationary_mean(y**2, catalog.shark()).args[0].cond == (a * t < 2)


def test_a_splitting_with_exact_flows_has_exponentials_and_waves_in_its_moments():
    value = OU.stationary_mean(y**2, catalog.strang())
    assert simplify(value - sigma**2 * t * exp(-a * t) / (1 - exp(-2 * a * t))) == 0
    sde = SDE([x, y], [y - x, -x - y], [0, 1], "ito")
    # The noise of the step n before has turned by (n + ½)t, and shrunk.
    limit = sum(np.exp(-2 * (n + 0.5)) * np.sin(n + 0.5) ** 2 for n in range(40))
    answer = sde.stationary_mean(x**2, Scheme.splitting({"0": t / 2}, {"1": W}, {"0": t / 2}))
    assert float(answer.subs(t, 1)) == pytest.approx(limit)


SHRUNK = 1 - t**2 * omega**2 / 4


@pytest.mark.parametrize(
    ("word", "moments"),
    [("BAOAB", (1, SHRUNK)), ("ABOBA", (1, 1 / SHRUNK)), ("OBABO", (1 / SHRUNK, 1))],
)
def test_stationary_moments_of_langevin_splittings(word, moments):
    sde, method = LANGEVIN.subs(HARMONIC), langevin(word).subs(HARMONIC)
    for observable, expected in zip((omega**2 * q**2, p**2), moments, strict=True):
        assert sde.stationary_mean(observable) == 1
        ((value, condition),) = sde.stationary_mean(observable, method).args
        assert (cancel(value - expected), condition) == (0, omega * t < 2)


def test_multiplicative_noise_leaves_only_the_low_moments():
    sde = SDE(y, 1 - y, sigma * y, "ito")
    assert sde.stationary_mean(y) == 1
    assert sde.stationary_mean(y**2).subs(sigma, 1) == 2
    assert sde.stationary_mean(y**2).subs(sigma, 2) is nan
    assert sde.stationary_mean(y**3).subs(sigma, Rational(11, 10)) is nan


@pytest.mark.parametrize("method", [EULER, THETA.subs({theta: Rational(1, 3)})])
def test_the_condition_is_that_the_moments_settle(method):
    """Against the eigenvalues and the fixed point of the matrix of one step."""
    sde = SDE([x, y], [y - x, 1 - 3 * x - y], [y / 2, 1 + x / 3], "ito")
    monomials, answer = [x**2, x * y, y**2, x, y, S.One], sde.stationary_mean(x * y, method)
    images = [sde.mean(m, method=method).as_poly(x, y) for m in monomials]
    matrix, seen = Matrix([[image.coeff_monomial(m) for m in monomials] for image in images]), set()
    for h in (Rational(k, 7) for k in (1, 2, 3, 5, 8, 13, 40)):
        step = np.array(matrix.subs(t, h), dtype=float)
        seen.add(is_stable := max(abs(np.linalg.eigvals(step[:5, :5]))) < 1)
        if is_stable:
            fixed = np.linalg.solve(np.eye(5) - step[:5, :5], step[:5, 5])
            assert float(answer.subs(t, h)) == pytest.approx(fixed[1])
        else:
            assert answer.subs(t, h) is nan
    assert len(seen) == 2


V1, V2, V3, V4 = (V(y).diff(y, k) for k in range(1, 5))
SHIFTED = Scheme.from_formula({y: y - t * V1.subs(y, y + W / sqrt(2)) + sqrt(2) * W})
AFTER = Scheme.from_formula({y: y + sqrt(t / 2) * Normal("xi", 0, 1)})


def test_published_errors_of_overdamped_schemes():
    expected = t**2 * (V1**2 * V2 - 2 * V1 * V3 - V2**2 + V4) / 2
    assert OVERDAMPED.invariant_error(EULER, exp(-V(y)), 2) == expected
    own = exp(-V(y)) * (1 + t * (V1**2 / 4 - V2 / 2))
    assert OVERDAMPED.invariant_error(EULER, own, 2) == 0
    orders = [OVERDAMPED.invariant_order(m, exp(-V(y))) for m in (EULER, catalog.heun(), SHIFTED)]
    assert orders == [1, 2, 1]
    for after in (AFTER, Scheme.splitting({"1": W / 2})):
        assert OVERDAMPED.invariant_order(SHIFTED, exp(-V(y)), after=after) == 2


def test_published_errors_of_langevin_splittings():
    V1, V2, V3 = (V(q).diff(q, k) for k in range(1, 4))
    published = {
        "OBA": (1, t**2 * (p**2 * V2 - V1**2) / 2),
        "OBAB": (2, -(t**3) * p * (p**2 * V3 - 3 * V1 * V2) / 12),
        "BAOAB": (2, -(t**3) * (3 * gamma * (p**2 - 1) * V2 + p**3 * V3 - 3 * p * V1 * V2) / 12),
    }
    for word, (order, error) in published.items():
        assert expand(LANGEVIN.invariant_error(langevin(word), GIBBS, order + 1) - error) == 0
        assert LANGEVIN.invariant_order(langevin(word), GIBBS) == order
    assert LANGEVIN.weak_order(langevin("OBAB")) == 1


def test_a_density_that_is_no_exponential_against_the_reference():
    """Student's law, with multiplicative noise, a density that holds t, and a second term."""
    sde, xi = SDE(y, -y, sqrt(1 + y**2), "ito"), Dummy()
    density, change = (1 + y**2) ** -2, y / (2 + y**2)
    step = y - s**2 * y + s * xi * sqrt(1 + y**2)
    plain = density_terms(density, y, step, [xi], 6)
    changed = density_terms(density * change, y, step, [xi], 4)
    second = (plain[4] + changed[2]) / density
    third = (plain[6] + changed[4]) / density - change * second
    error = sde.invariant_error(EULER, density * (1 + t * change), 3)
    assert expand((error - t**2 * second - t**3 * third).subs(y, 2)) == 0


def test_exact_stationary_laws_have_no_error():
    assert OU.invariant_error(EULER, exp(-a * (2 - a * t) * y**2 / (2 * sigma**2)), 4) == 0
    square = {V: Lambda(y, y**2 / 2)}
    sde, method = OVERDAMPED.subs(square), SHIFTED.subs(square)
    assert sde.invariant_error(method, exp(-(y**2) / 2), 4, after=AFTER) == 0


def test_an_undefined_potential_in_two_dimensions_is_each_potential():
    potential = x**4 + x * y + sin(y)
    sde = SDE([x, y], [-V(x, y).diff(x), -V(x, y).diff(y)], sqrt(2) * Matrix.eye(2), "ito")
    values = {V: Lambda((x, y), potential)}
    after = sde.invariant_error(EULER, exp(-V(x, y)), 2).subs(values).doit()
    assert after != 0
    assert expand(after - sde.subs(values).invariant_error(EULER, exp(-potential), 2)) == 0
    assert sde.invariant_order(catalog.heun(2), exp(-V(x, y))) == 2


def test_ergodicity_is_said_to_be_assumed():
    with pytest.warns(UserWarning, match="Ergodicity is assumed"):
        OVERDAMPED.invariant_order(EULER, exp(-V(y)))
    with pytest.warns(UserWarning, match="Ergodicity is assumed"):
        OVERDAMPED.invariant_error(EULER, exp(-V(y)), 1)


JUMPS = SDE(y, -y, 1, "ito", cumulants=Lambda(z, exp(z) - 1))
ROUNDED = Scheme.splitting({"0": 0.9999999999 * t, "1": W}, tolerance=1e-9)
NORMAL = exp(-a * y**2 / sigma**2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: MIDPOINT.stability_function(z, w), "implicit in the noise"),
        (lambda: SHIFTED.stability_function(z, w), "one equation"),
        (lambda: EULER.stability_function(I, 1), "must be real"),
        (lambda: EULER.stability_function(-1, -1), "negative"),
        (lambda: THETA.subs({theta: 1}).stability_function(1, w), "no solution"),
        (lambda: THETA.plot_stability(Figure().subplots()), "has theta in"),
        (lambda: SDE(y, y, 1, "ito").stationary_mean(y**2), "unstable"),
        (lambda: SDE(y, a * y, 1, "ito").stationary_mean(y), "unstable"),
        (lambda: SDE(y, 0, 1, "ito").stationary_mean(y), "unstable"),
        (lambda: SDE(y, -y, 2 * y, "ito").stationary_mean(y**2), "unstable"),
        (lambda: SDE([x, y], [-x, y], [1, 1], "ito").stationary_mean(x**2), "unstable"),
        (lambda: SDE([x, y], [y, -x], [0, 1], "ito").stationary_mean(x**2), "unstable"),
        (lambda: SDE(y, y, 1, "ito").stationary_mean(y**2, EULER), "unstable"),
        (lambda: OVERDAMPED.stationary_mean(y**2), "not linear"),
        (lambda: OVERDAMPED.stationary_mean(y**2, EULER), "not linear"),
        (lambda: SDE(y, t - y, 1, "ito").stationary_mean(y), "depends on time"),
        (lambda: JUMPS.stationary_mean(y), "Brownian"),
        (lambda: JUMPS.invariant_order(EULER, exp(-(y**2))), "Brownian"),
        (
            lambda: SDE(y, -y, 1, "ito").invariant_order(EULER, exp(-(y**2) / 2)),
            r"residual.*1/2 - y\*\*2/2",
        ),
        (lambda: OU.invariant_error(EULER, 0, 2), "positive"),
        (lambda: OU.invariant_error(EULER, NORMAL / t, 2), "at t = 0"),
        (lambda: OU.invariant_error(EULER, NORMAL, 2, after=y + W), "after must be a Scheme"),
        (lambda: OU.invariant_order(ROUNDED, NORMAL), "tolerance.*Use invariant_error"),
        (lambda: OU.invariant_order(THETA, NORMAL), "depends on theta"),
        (lambda: OU.invariant_order(THETA.subs({theta: HALF}), NORMAL), "at least 7/2"),
    ],
)
def test_what_has_no_long_run_is_named(call, message):
    with pytest.raises(ShuffleAlgError, match=message):
        call()

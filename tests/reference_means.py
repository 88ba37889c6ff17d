"""Weak expansions in their slow, obvious form: plain SymPy, with nothing of shufflealg.

A step is a list of expressions in the state, s = √h and independent standard normal variables.
"""

from sympy import Add, Dummy, Matrix, Poly, S, expand, expand_mul, factorial, factorial2

s = Dummy("s", positive=True)


def gaussian_mean(expr, normals):
    terms = Poly(expand(expr), *normals, domain="EX").terms()
    return Add(*(c * _moment(powers) for powers, c in terms))


def _moment(powers):
    found = S.One
    for n in powers:
        found *= 0 if n % 2 else factorial2(n - 1)
    return found


def step_terms(phi, state, step, normals, last):
    """The coefficients of s**0, ..., s**last in E φ(step), by differentiating in s."""
    expr, terms = phi.subs(dict(zip(state, step, strict=True)), simultaneous=True), []
    for k in range(last + 1):
        terms.append(gaussian_mean(expr.subs(s, 0).doit(), normals) / factorial(k))
        expr = expr.diff(s) if k < last else None
    return terms


def generator(phi, state, drift, diffusion):
    """For an Itô equation with independent noises."""
    square = Matrix(diffusion) * Matrix(diffusion).T
    places = range(len(state))
    first = sum(drift[i] * phi.diff(state[i]) for i in places)
    return (
        first + sum(square[i, j] * phi.diff(state[i], state[j]) for i in places for j in places) / 2
    )


def flow_terms(phi, state, drift, diffusion, order):
    """The coefficients of h**0, ..., h**order in E φ(y(h))."""
    terms = [phi]
    for k in range(1, order + 1):
        terms.append(expand(generator(terms[-1], state, drift, diffusion) / k))
    return terms


def density_terms(density, y, step, normals, last):
    """The coefficients of s**k in the density after one step, for one component.

    They are those of Σ (−∂)ⁿ (E[Δⁿ] ρ)/n!, the Kramers–Moyal expansion.
    """
    found = [density] + [S.Zero] * last
    moved = Dummy()
    for n in range(1, last + 1):
        moments = step_terms((moved - y) ** n, [moved], [step], normals, last)
        for k in range(n, last + 1):
            term = moments[k] * density / factorial(n)
            for _ in range(n):
                term = -expand_mul(term.diff(y), deep=False)
            found[k] += term
    return found

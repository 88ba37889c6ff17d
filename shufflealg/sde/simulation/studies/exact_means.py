"""The mean of a polynomial on a linear equation, from the ODE u′ = M u of its moments.

Its closed form needs the eigenvalues of M or an integral, and SymPy may take hours over either.
"""

import numpy as np
from scipy.integrate import solve_ivp
from scipy.linalg import expm
from sympy import Expr

from ....algebra.scalars.coefficients import to_sympy
from ....runtime.size_limits import require
from ....schemes.series.closed_means import NoClosedForm
from ...exact.weak.state_polynomials import as_polynomial, equation_map
from ...fields.vector_fields import VectorFields
from ..fields.functions import Formulas, added
from ..noise.batches import Grid

#: The share of its size by which a mean may be off, where the coefficients depend on time.
ACCURACY = 1e-9


@np.errstate(all="ignore")
def exact_mean(fields: VectorFields, phi: Expr, y0: list[float], grid: Grid) -> float | None:
    """E φ at the end of the grid, or None if the moments do not close or cannot be followed."""
    try:
        terms = as_polynomial(fields, phi)
        images = equation_map(fields, terms)
    except NoClosedForm:
        return None
    places, y = {m: k for k, m in enumerate(images)}, np.array(y0)[:, None]
    require(len(places) ** 2, "The matrix of these moments", "entries")
    entries = {(places[m], places[k]): to_sympy(x) for m in images for k, x in images[m].items()}
    rates, monomials = Formulas(fields, entries), Formulas(fields, dict(enumerate(images)))
    start = added(np.zeros((len(places), 1)), monomials(y, None))[:, 0]

    def matrix(time: float) -> np.ndarray:
        return added(np.zeros((len(places), len(places), 1)), rates(y, np.float64(time)))[..., 0]

    if not rates.reads_time:
        moments = expm(matrix(0) * grid.duration) @ start
    else:
        span = grid.start, grid.start + grid.duration
        options = {"rtol": ACCURACY / 100, "atol": 1e-30, "max_step": grid.h}
        solution = solve_ivp(lambda s, u: matrix(s) @ u, span, start, "Radau", **options)
        moments = solution.y[:, -1] if solution.success else start * np.nan
    mean = sum(float(to_sympy(x)) * moments[places[m]] for m, x in terms.items())
    return float(mean) if np.isfinite(mean) else None

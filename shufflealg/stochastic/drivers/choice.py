"""The keywords of ``Alphabet`` that choose a driver. ``means=`` takes any other."""

from collections.abc import Callable, Hashable, Mapping
from typing import Any, NamedTuple

from sympy import ImmutableMatrix, Lambda

from ...kernel.words.letters import Letters
from ...runtime.caches import bounded_cache
from .brownian import STANDARD, BrownianMotion
from .covariances import read_covariance
from .cumulant_functions import read_cumulant_function
from .driver import Driver, substituted
from .given_means import driver_of_means, read_means, substituted_means
from .levy import LevyProcess


class DriverKeyword(NamedTuple):
    #: Checks what the user gave for this number of noises, and returns it in a hashable form.
    read: Callable[[object, int], Hashable]
    #: The driver, from the noises and that form.
    build: Callable[[Letters, Any], Driver]
    #: That form with values put in for symbols.
    substitute: Callable[[Any, Mapping[Any, Any]], object]


# Equal alphabets share one driver, and with it the cumulants that are already worked out.
@bounded_cache(64)
def _brownian_motion(noises: Letters, matrix: ImmutableMatrix) -> Driver:
    return STANDARD if matrix == matrix.eye(len(noises)) else BrownianMotion(noises, matrix)


@bounded_cache(64)
def _levy_process(noises: Letters, function: Lambda) -> Driver:
    process = LevyProcess(noises, function)
    if all(part.degrees is not None and part.degrees <= {0, 2} for part in process.psi.parts):
        return _brownian_motion(noises, process.cumulant_matrix([(a,) for a in noises]))
    return process


DRIVER_KEYWORDS = {
    "covariance": DriverKeyword(read_covariance, _brownian_motion, substituted),
    "cumulants": DriverKeyword(read_cumulant_function, _levy_process, substituted),
    "means": DriverKeyword(read_means, driver_of_means, substituted_means),
}

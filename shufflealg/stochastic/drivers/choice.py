"""The keywords of ``Alphabet`` that choose a driver. A new driver is a line of this table."""

from collections.abc import Callable, Hashable, Mapping
from typing import Any, NamedTuple

from sympy import ImmutableMatrix, Lambda

from ...kernel.words.letters import Letters
from ...runtime.caches import bounded_cache
from .brownian import STANDARD, BrownianMotion
from .covariances import read_covariance
from .cumulant_functions import read_cumulant_function
from .driver import Driver
from .given_means import GivenMeans, read_means, substituted_means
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
    polynomial = process.psi.expr.as_poly(*process.psi.variables)
    if polynomial is not None and all(sum(powers) == 2 for powers in polynomial.as_dict()):
        return _brownian_motion(noises, process.matrix)
    return process


def _substituted(given: ImmutableMatrix | Lambda, values: Mapping[Any, Any]) -> object:
    free = {symbol: value for symbol, value in values.items() if symbol in given.free_symbols}
    brought = set().union(*(value.free_symbols for value in free.values()))
    # The variables of a Lambda must not capture a Symbol of the same name.
    captures = isinstance(given, Lambda) and not brought.isdisjoint(given.variables)
    return (given.as_dummy() if captures else given).xreplace(free)


DRIVER_KEYWORDS = {
    "covariance": DriverKeyword(read_covariance, _brownian_motion, _substituted),
    "cumulants": DriverKeyword(read_cumulant_function, _levy_process, _substituted),
    "means": DriverKeyword(read_means, GivenMeans, substituted_means),
}

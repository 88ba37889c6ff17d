"""The main job: every statement, in the paper's order."""

from itertools import chain

from ..runtime.progress import progress
from ..runtime.size_limits import require
from . import (
    convolution,
    corrections,
    efficiency,
    error_claims,
    extensions,
    geometric,
    inner_product,
    other_drivers,
)
from .findings import Report, Scope
from .presentation import PrintedFindings

_FINDINGS = (
    convolution.findings,
    inner_product.findings,
    efficiency.findings,
    error_claims.findings,
    extensions.findings,
    other_drivers.findings,
    geometric.findings,
)
_CORRECTIONS = (corrections.corrections, error_claims.corrections)


def verify_paper(scope: Scope | None = None) -> Report:
    """Compute every statement of the paper, its corrections, and the results beyond it.

    Parameters
    ----------
    scope : Scope, optional
        How far the finite checks go: by default, two noises and length 4.

    Returns
    -------
    Report

    Examples
    --------
    >>> from shufflealg.paper import Scope, verify_paper
    >>> verify_paper(Scope(noises=1, length=1)).failures
    []
    """
    scope = scope or Scope()
    # The largest matrix comes late, so its size is checked before anything else is done.
    require(scope.up_to.dimension**2, f"The main job on {scope.up_to.describe()}", "entries")
    found = chain.from_iterable(part(scope) for part in _FINDINGS)
    corrected = chain.from_iterable(part(scope) for part in _CORRECTIONS)
    return PrintedFindings(
        scope, list(progress(found, "statements")), list(progress(corrected, "corrections"))
    )

"""The main job: every statement, in the paper's order."""

from itertools import chain

from ..runtime.progress import progress
from ..runtime.size_limits import require
from . import convolution, corrections, efficiency, error_claims, inner_product
from .findings import Report, Scope

_FINDINGS = (
    convolution.findings,
    inner_product.findings,
    efficiency.findings,
    error_claims.findings,
)
_CORRECTIONS = (corrections.corrections, error_claims.corrections)


def verify_paper(scope: Scope | None = None) -> Report:
    """Compute every statement within the scope, by default two noises and length 4.

    >>> verify_paper(Scope(noises=1, length=2)).failures
    []
    """
    scope = scope or Scope()
    # The largest matrix comes late, so its size is checked before anything else is done.
    require(scope.up_to.dimension**2, f"The main job on {scope.up_to.describe()}", "entries")
    found = chain.from_iterable(part(scope) for part in _FINDINGS)
    corrected = chain.from_iterable(part(scope) for part in _CORRECTIONS)
    return Report(
        scope, list(progress(found, "statements")), list(progress(corrected, "corrections"))
    )

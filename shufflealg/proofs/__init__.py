"""Verifying statements: finite checks, certificates and derivations for all orders."""

from ..runtime.released_names import keep_released_names
from .certificates.checker import check_certificate
from .verdicts import Verdict
from .verification import verify

__all__ = ["Verdict", "check_certificate", "verify"]

keep_released_names(
    __name__,
    {
        "steps:Step": ".steps:ProofStep",
        "verdicts:Step": ".steps:ProofStep",
        "trees": ".certificates.statement_json",
    },
)

"""Verifying statements: finite checks, certificates and derivations for all orders."""

from ..algebra.maps.endomorphism import Endomorphism, Laws
from ..runtime.released_names import keep_released_names
from ..stochastic.spaces import WordSpace
from .certificates.checker import check_certificate
from .simplifying.forms import rewritten
from .simplifying.maps import in_every_setting
from .simplifying.on_spaces import simplify_on
from .verdicts import Verdict
from .verification import verify

__all__ = ["Verdict", "check_certificate", "verify"]

# The classes below this layer offer the methods, and the laws behind them are here.
Endomorphism._laws = Laws(in_every_setting, rewritten)
WordSpace._simplifier = simplify_on

keep_released_names(
    __name__,
    {
        "steps:Step": ".steps:ProofStep",
        "verdicts:Step": ".steps:ProofStep",
        "checker": ".certificates.checker",
        "trees": ".certificates.statement_json",
    },
)

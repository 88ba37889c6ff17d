"""The statements of the paper, written with the public API, and the job that checks them all.

The paper is the preprint of 12 March 2012 of Ebrahimi-Fard, Lundervold, Malham, Munthe-Kaas and
Wiese, "Algebraic structure of stochastic expansions and efficient simulation".
"""

from ..runtime.released_names import keep_released_names
from .findings import Correction, Finding, Report, Scope
from .main_job import verify_paper

__all__ = ["Correction", "Finding", "Report", "Scope", "verify_paper"]

keep_released_names(__name__, {"catalogue": ".main_job"})

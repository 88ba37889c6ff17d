"""Schemes for one step of an equation: their orders, their errors, and their comparison."""

from ..runtime.released_names import keep_released_names
from .integrator import Integrator
from .kinds import saved_draws  # noqa: F401  (lets random variables into certificates)
from .scheme import Scheme
from .series.differentials import Tree

__all__ = ["Integrator", "Scheme", "Tree"]

keep_released_names(
    __name__,
    {
        "base": ".scheme",
        "integrators": ".integrator",
        "splittings": ".kinds.splittings",
        "tableaux": ".kinds.tableaux",
        "mixtures": ".kinds.mixtures",
        "map_methods": ".kinds.map_methods",
        "function_methods": ".kinds.function_methods",
        "saved_draws": ".kinds.saved_draws",
        "differentials": ".series.differentials",
        "differentials:Differential": ".series.differentials:Tree",
        "global_terms": ".analysis.global_terms",
        "leading_errors": ".analysis.leading_errors",
        "order_reports": ".reports.order_reports",
        "orders": ".analysis.stops",
        "failures": ".analysis.failures",
        "nilpotent_equations": ".analysis.nilpotent_equations",
        "bases": ".series.basis",
    },
)

"""Module names that released programs import and released pickles hold, and where each went."""

import sys

_MOVED = {
    "kernel.errors": "runtime.errors",
    "kernel.files": "runtime.files",
    "algebra.basic_maps": "algebra.maps.named",
    "algebra.endomorphisms": "algebra.maps.base",
    "algebra.lettered": "algebra.indexed_symbols",
    "algebra.operations": "algebra.maps.arithmetic",
    "algebra.star_functions": "algebra.maps.functions",
    "algebra.user_maps": "algebra.maps.user",
    "stochastic.projections": "stochastic.best_approximation",
    "proofs.trees": "proofs.certificates.statement_json",
    "integrators": "schemes",
    "integrators.methods": "schemes.integrators",
}


def keep_importable() -> None:
    """Give each moved module its released name as well. All of them are imported by now."""
    for old, new in _MOVED.items():
        module = sys.modules[f"shufflealg.{old}"] = sys.modules[f"shufflealg.{new}"]
        parent, _, name = f"shufflealg.{old}".rpartition(".")
        setattr(sys.modules[parent], name, module)

"""Words, maps and expansions as SymPy objects."""

from ..runtime.released_names import keep_released_names
from .expansions import summed_series  # noqa: F401  (it is what Expansion gives for a symbolic d)
from .expansions.field_series import Expansion
from .expansions.lie_series import bch, lyndon_factorization, standard_bracket
from .expansions.signatures import signature
from .maps.arithmetic import unit
from .maps.endomorphism import Endomorphism
from .maps.functions import ConvolutionPower, apply_star, coshlog, exp_star, log_star, sinhlog
from .maps.named import (
    antipode,
    augmentation,
    dynkin,
    identity,
    parity,
    projection,
    reversal,
    truncation,
)
from .maps.user import EndomorphismSymbol, linear_map
from .scalars.exact import t
from .words.products import (
    ShuffleProduct,
    coefficient,
    concat,
    deconcatenate,
    deshuffle,
    half_shuffle,
    lie_bracket,
    shuffle,
    terms,
)
from .words.quasi_products import hoffman_exp, hoffman_log
from .words.word import TensorPair, Word

__all__ = [
    "ConvolutionPower", "Endomorphism", "EndomorphismSymbol", "Expansion", "ShuffleProduct",
    "TensorPair", "Word", "antipode", "apply_star", "augmentation", "bch", "coefficient", "concat",
    "coshlog", "deconcatenate", "deshuffle", "dynkin", "exp_star", "half_shuffle", "hoffman_exp",
    "hoffman_log", "identity", "lie_bracket", "linear_map", "log_star", "lyndon_factorization",
    "parity", "projection", "reversal", "shuffle", "signature", "sinhlog", "standard_bracket",
    "t", "terms", "truncation", "unit",
]  # fmt: skip

keep_released_names(
    __name__,
    {
        "basic_maps": ".maps.named",
        "endomorphisms": ".maps.endomorphism",
        "lettered": ".words.indexed_symbols",
        "indexed_symbols": ".words.indexed_symbols",
        "operations": ".maps.arithmetic",
        "star_functions": ".maps.functions",
        "user_maps": ".maps.user",
        "words": ".words.word",
        "products": ".words.products",
        "quasi_products": ".words.quasi_products",
        "quasi_products:quasi_shuffle": "..stochastic",
        "lie_series": ".expansions.lie_series",
        "signatures": ".expansions.signatures",
        "long_sums": ".words.long_sums",
        "coefficients": ".scalars.coefficients",
        "expansions": ".expansions.field_series",
    },
)

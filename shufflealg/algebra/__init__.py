"""Words, maps and expansions as SymPy objects."""

from .expansions import Expansion
from .lie_series import bch, lyndon_factorization, standard_bracket
from .maps.arithmetic import unit
from .maps.base import Endomorphism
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
from .products import (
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
from .quasi_products import hoffman_exp, hoffman_log
from .scalars import t
from .signatures import signature
from .words import TensorPair, Word

__all__ = [
    "ConvolutionPower", "Endomorphism", "EndomorphismSymbol", "Expansion", "ShuffleProduct",
    "TensorPair", "Word", "antipode", "apply_star", "augmentation", "bch", "coefficient", "concat",
    "coshlog", "deconcatenate", "deshuffle", "dynkin", "exp_star", "half_shuffle", "hoffman_exp",
    "hoffman_log", "identity", "lie_bracket", "linear_map", "log_star", "lyndon_factorization",
    "parity", "projection", "reversal", "shuffle", "signature", "sinhlog", "standard_bracket",
    "t", "terms", "truncation", "unit",
]  # fmt: skip

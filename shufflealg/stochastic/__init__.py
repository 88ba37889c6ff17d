"""Integrals as random variables, word spaces and the inner product."""

from ..runtime.released_names import keep_released_names
from .alphabets import Alphabet
from .conditioning import conditional_expectation
from .conversions import to_ito, to_lyndon, to_stratonovich, to_words
from .flow_series import chen_strichartz, expansion, lyndon_words
from .gram_entries import Gram
from .inner_products import InnerProduct, gram, inner, norm_squared
from .integrals import Ito, Stratonovich
from .ito_products import quasi_shuffle
from .means import expectation
from .spaces import WordSpace
from .variances import covariance, variance

__all__ = [
    "Alphabet", "Gram", "InnerProduct", "Ito", "Stratonovich", "WordSpace", "chen_strichartz",
    "conditional_expectation", "covariance", "expansion", "expectation", "gram", "inner",
    "lyndon_words", "norm_squared", "quasi_shuffle", "to_ito", "to_lyndon", "to_stratonovich",
    "to_words", "variance",
]  # fmt: skip

keep_released_names(
    __name__,
    {
        "means:covariance": ".variances",
        "means:variance": ".variances",
        "projections": ".best_approximation",
        "drivers.base": ".drivers.driver",
        "spaces:Alphabet": ".alphabets",
        "inner_products:Gram": ".gram_entries",
    },
)

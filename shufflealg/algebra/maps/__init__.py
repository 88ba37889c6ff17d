"""Linear maps on words, and how they are applied."""

from .arithmetic import Composition, MapSum, product_of, quotient_of
from .base import Constructors, Endomorphism
from .functions import ConvolutionPower
from .user import Pointwise

Endomorphism._build = Constructors(
    MapSum, product_of, quotient_of, Composition, ConvolutionPower, Pointwise
)

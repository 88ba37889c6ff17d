"""Linear maps on words, and how they are applied."""

from ...runtime.released_names import keep_released_names
from .arithmetic import Composition, MapSum, product_of, quotient_of
from .endomorphism import Constructors, Endomorphism
from .functions import ConvolutionPower
from .series import MapSeries
from .user import Pointwise

Endomorphism._build = Constructors(
    MapSum, product_of, quotient_of, Composition, ConvolutionPower, Pointwise, MapSeries
)

keep_released_names(
    __name__,
    {
        "base": ".endomorphism",
    },
)

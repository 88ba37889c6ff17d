"""Sample paths, in floats. This package alone needs the ``sim`` extra.

Inside it a state has the shape (components, paths).
"""

from ..optional_packages import import_extra

import_extra("numpy")
import_extra("scipy")

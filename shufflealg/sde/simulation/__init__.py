"""Sample paths, in floats. This package alone needs the ``sim`` extra.

Inside it a state has the shape (components, paths).
"""

from ...runtime.optional_packages import import_extra
from ...runtime.released_names import keep_released_names

import_extra("numpy")
import_extra("scipy")

keep_released_names(
    __name__,
    {
        "noise": ".noise.brownian",
        "reports": ".studies.reports",
        "study_settings": ".studies.settings",
    },
)

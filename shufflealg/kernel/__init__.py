"""Algorithms on tuples, dicts and integers. Nothing here knows SymPy."""

from ..runtime.released_names import keep_released_names

keep_released_names(
    __name__,
    {
        "caches": "..runtime.caches",
        "size_limits": "..runtime.size_limits",
        "errors": "..runtime.errors",
        "files": "..runtime.files",
        "extents": ".words.extents",
    },
)

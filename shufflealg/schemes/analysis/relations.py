"""Moved to ``series``."""

from typing import Any


def reduction(series: Any) -> Any:
    return series.reduce

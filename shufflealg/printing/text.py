"""The former home of ``SHUFFLE_SIGN``."""

from .escapes import SHUFFLE_SIGN

__all__ = ["SHUFFLE_SIGN"]

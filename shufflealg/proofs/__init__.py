"""Verifying statements: finite checks, certificates and derivations for all orders."""

from .certificates.checker import check_certificate
from .verdicts import Verdict
from .verification import verify

__all__ = ["Verdict", "check_certificate", "verify"]

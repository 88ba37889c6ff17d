"""The former name of ``reports.order_reports``."""

from ..reports.order_reports import OrderReport

__all__ = ["OrderReport"]

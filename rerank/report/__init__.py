"""Results for people to read."""

from rerank.report.tables import Table

__all__ = ["Table"]

"""Metrics, each as statistics per sentence and a way to turn their sum into a score."""

from rerank.metrics.m2 import M2, Counts, M2Score

__all__ = ["M2", "Counts", "M2Score"]

"""An English decoder that needs no corpus, built from the word lists that our dependencies ship.

This package is internal, and may change.
"""

from rerank.starter.decoder import build_starter

__all__ = ["build_starter"]

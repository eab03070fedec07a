"""Making lists from sources, with a file for each generator."""

from rerank.generate.generator import Generator

__all__ = ["Generator"]

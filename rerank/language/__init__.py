"""Ordinary text into sentences and tokens, and back."""

from rerank.language.language import Language

__all__ = ["Language"]

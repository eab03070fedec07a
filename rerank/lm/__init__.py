"""N-gram language models."""

from rerank.lm.kneser_ney import train_language_model
from rerank.lm.ngram import LanguageModel

__all__ = ["LanguageModel", "train_language_model"]

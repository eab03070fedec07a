"""N-gram language models, over words and over their classes."""

from rerank.lm.classes import ClassModel, WordClasses, train_class_model
from rerank.lm.kenlm import KenLanguageModel, SentenceModel
from rerank.lm.kneser_ney import train_language_model
from rerank.lm.neural import NeuralLanguageModel
from rerank.lm.ngram import LanguageModel

__all__ = [
    "ClassModel",
    "KenLanguageModel",
    "LanguageModel",
    "NeuralLanguageModel",
    "SentenceModel",
    "WordClasses",
    "train_class_model",
    "train_language_model",
]

"""The phrase-based decoder: alignment, phrase tables, features, search and tuning."""

from rerank.decoder.alignment import AlignedCorpus
from rerank.decoder.decoder import Decoder
from rerank.decoder.moses import load_moses
from rerank.decoder.moses_export import export_moses
from rerank.decoder.phrase_classifier import (
    PhraseClassifier,
    PhraseTemplates,
    train_phrase_classifier,
)
from rerank.decoder.phrase_table import PhraseTable
from rerank.decoder.tuning.runs import Tuned, tune
from rerank.decoder.tuning.tuner import Fold, Tuning

__all__ = [
    "AlignedCorpus",
    "Decoder",
    "Fold",
    "PhraseClassifier",
    "PhraseTable",
    "PhraseTemplates",
    "Tuned",
    "Tuning",
    "export_moses",
    "load_moses",
    "train_phrase_classifier",
    "tune",
]

"""The phrase-based decoder: alignment, phrase tables, features, search and tuning."""

from rerank.decoder.alignment import AlignedCorpus
from rerank.decoder.decoder import Decoder
from rerank.decoder.joint_model import JointModel, train_joint_model
from rerank.decoder.lexicon import Lexicon
from rerank.decoder.moses import load_moses
from rerank.decoder.moses_export import export_moses
from rerank.decoder.operations import operation_sequence, train_operation_model
from rerank.decoder.phrase_classifier import (
    PhraseClassifier,
    PhraseTemplates,
    train_phrase_classifier,
)
from rerank.decoder.phrase_table import PhraseTable
from rerank.decoder.sparse import SPARSE_SETS, SparseWeights
from rerank.decoder.start import ARC_FEATURES, untuned_decoder
from rerank.decoder.tokenization import Tokenization
from rerank.decoder.tuner import Fold, Tuning
from rerank.decoder.tuning import Blind, Tuned, tune
from rerank.decoder.weights import Weights

__all__ = [
    "ARC_FEATURES",
    "SPARSE_SETS",
    "AlignedCorpus",
    "Blind",
    "Decoder",
    "Fold",
    "JointModel",
    "Lexicon",
    "PhraseClassifier",
    "PhraseTable",
    "PhraseTemplates",
    "SparseWeights",
    "Tokenization",
    "Tuned",
    "Tuning",
    "Weights",
    "export_moses",
    "load_moses",
    "operation_sequence",
    "train_joint_model",
    "train_operation_model",
    "train_phrase_classifier",
    "tune",
    "untuned_decoder",
]

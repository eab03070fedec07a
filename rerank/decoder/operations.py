"""The operation sequence model (Durrani et al. 2013): an n-gram model of edits and copies."""

from collections.abc import Iterable

from rerank import _native
from rerank.lm import LanguageModel, train_language_model


def train_operation_model(pairs: Iterable[tuple[str, str]]) -> LanguageModel:
    """Train the model on pairs of a source and its correction.

    Each step of the Levenshtein alignment is a token: `=a` keeps a, `-a` deletes it, `+b` inserts
    b, and `1>ab` makes b of a, which has 1 byte.
    """
    return train_language_model((_native.operation_sequence(*pair) for pair in pairs), order=5)

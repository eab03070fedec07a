"""The operation sequence model (Durrani et al. 2013): an n-gram model of edits and copies."""

from collections.abc import Iterable

from rerank import _native
from rerank.lm import LanguageModel, train_language_model


def operation_sequence(source: str, target: str) -> str:
    """A token for each step of the Levenshtein alignment.

    `=a` keeps a, `-a` deletes it, `+b` inserts b, and `1>ab` makes b of a, which has 1 byte.
    """
    return _native.operation_sequence(source, target)


def train_operation_model(pairs: Iterable[tuple[str, str]], *, order: int = 5) -> LanguageModel:
    """From pairs of a source and its correction."""
    return train_language_model((operation_sequence(*pair) for pair in pairs), order=order)

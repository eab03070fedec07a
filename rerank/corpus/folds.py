"""Dividing a corpus for cross-validation."""

from collections.abc import Sequence

from rerank.text import AnnotatedSentence


def split_folds(sentences: Sequence[AnnotatedSentence], count: int) -> list[list[int]]:
    """The indices of the sentences in each of up to `count` folds of about equal size.

    A document stays in one fold, since a writer repeats their words and mistakes. Folds are runs of
    the corpus, which nearly achieves that where documents are not known. A corpus that is all one
    document is split as if they were not.
    """
    known = len({sentence.document for sentence in sentences}) > 1
    documents: dict[str | int, list[int]] = {}
    for at, sentence in enumerate(sentences):
        name = sentence.document if known and sentence.document is not None else at
        documents.setdefault(name, []).append(at)
    folds: list[list[int]] = [[] for _ in range(count)]
    done = 0
    for members in documents.values():
        folds[(2 * done + len(members)) * count // (2 * len(sentences))] += members
        done += len(members)
    return [sorted(fold) for fold in folds if fold]

"""The division of a corpus into folds for cross-validation."""

from collections.abc import Sequence

from rerank.text import AnnotatedSentence


def split_folds(sentences: Sequence[AnnotatedSentence], count: int) -> list[list[int]]:
    """Return the indices of the sentences in each of up to `count` folds of about equal size.

    A document stays in one fold, since a writer repeats their words and mistakes. Folds are runs of
    the corpus, which nearly achieves that where documents are not known. A corpus that is all one
    document is split as if they were not.
    """
    has_documents = len({sentence.document for sentence in sentences}) > 1
    documents: dict[str | int, list[int]] = {}
    for index, sentence in enumerate(sentences):
        name = sentence.document if has_documents and sentence.document is not None else index
        documents.setdefault(name, []).append(index)
    folds: list[list[int]] = [[] for _ in range(count)]
    assigned = 0
    for members in documents.values():
        folds[(2 * assigned + len(members)) * count // (2 * len(sentences))] += members
        assigned += len(members)
    return [sorted(fold) for fold in folds if fold]

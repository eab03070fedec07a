"""The I-measure's view of gold edits: errors with alternatives, and their references."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import TypeAlias

from rerank.text import AnnotatedSentence, Edit
from rerank.text.annotation import GoldError

Choice: TypeAlias = tuple[Edit, ...]
"""One way to treat an error. With no edits, it is left alone."""


def group_errors(sentence: AnnotatedSentence) -> Sequence[GoldError]:
    """Group edits into errors as the file does, or else as the official converter from M2 does."""
    if sentence.errors is not None:
        return sentence.errors
    edits = [
        (annotator, Edit(edit.start, edit.end, edit.corrections[0]))
        for annotator, annotation in sentence.annotations.items()
        for edit in annotation
    ]
    clusters: list[list[tuple[int, Edit]]] = []
    for annotator, edit in sorted(edits, key=lambda entry: entry[1].start - entry[1].end):
        home = next((c for c in clusters if any(edit.conflicts(other) for _, other in c)), None)
        if home is None:
            home = []
            clusters.append(home)
        home.append((annotator, edit))
    errors = []
    for cluster in sorted(clusters, key=lambda cluster: cluster[0][1][:2]):
        annotators = dict.fromkeys(annotator for annotator, _ in cluster)
        alternatives = tuple((a, tuple(e for by, e in cluster if by == a)) for a in annotators)
        errors.append(GoldError(alternatives, len(annotators) == len(sentence.annotations)))
    return errors


def choices(error: GoldError) -> list[Choice]:
    options = [_merge_same_spans(edits) for _, edits in error.alternatives]
    if not error.required:
        options.append(())
    return list(dict.fromkeys(options))


def choices_by_annotator(
    sentence: AnnotatedSentence, errors: Sequence[GoldError]
) -> list[list[Choice]]:
    """Return what each annotator does about each error."""
    return [
        [_merge_same_spans(dict(error.alternatives).get(annotator, ())) for error in errors]
        for annotator in sentence.annotations
    ] or [[]]


def clash(chosen: Iterable[Choice]) -> bool:
    """Tell whether two errors' edits have the same span, which the official scorer does not mix."""
    spans = [edit[:2] for edit in chain.from_iterable(chosen)]
    return len(set(spans)) < len(spans)


def reference(source: str, chosen: Iterable[Choice]) -> str:
    """Apply edits from the right, even if they overlap, unless they would leave nothing."""
    tokens = source.split()
    for start, end, new in sorted(chain.from_iterable(chosen), key=lambda e: e[:2], reverse=True):
        tokens = tokens[:start] + new.split() + tokens[end:] or tokens
    return " ".join(tokens)


def _merge_same_spans(edits: Iterable[Edit]) -> Choice:
    texts: dict[tuple[int, int], list[str]] = {}
    for start, end, new in edits:
        texts.setdefault((start, end), []).extend(new.split())
    return tuple(Edit(*span, " ".join(words)) for span, words in sorted(texts.items()))

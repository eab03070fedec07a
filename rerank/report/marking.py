"""Marks on a system's edits, as right or wrong, and on the gold edits that it missed."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from rerank.language import error_types
from rerank.metrics import M2, Counts
from rerank.text import AnnotatedSentence, Edit, GoldEdit, apply_edits, extract_edits

RIGHT, WRONG, MISSED = "right", "wrong", "missed"


class Mark(NamedTuple):
    edit: Edit
    verdict: str
    kind: str
    """The edit's type in ERRANT's names, by our rules."""
    annotated: str = ""
    """The type of its gold edit."""


class Marked(NamedTuple):
    counts: Counts
    """The scorer's counts. It may join or cut the edits otherwise than the marks do."""
    marks: tuple[Mark, ...]
    matches: tuple[tuple[GoldEdit, int], ...]


class Marker:
    """A marker of outputs against one gold corpus. Systems often agree, so it caches marks."""

    def __init__(self, gold: Iterable[AnnotatedSentence], metric: M2) -> None:
        self._gold = list(gold)
        self._metric = metric
        self._counts: dict[tuple[int, str], list[Counts]] = {}
        self._marked: dict[tuple[int, str, int], Marked] = {}

    def mark(self, texts: Iterable[str]) -> Iterator[Marked]:
        """Mark each sentence against the annotator whom the official scorer chooses."""
        total = Counts(0, 0, 0)
        for index, (sentence, text) in enumerate(zip(self._gold, texts, strict=True)):
            if (index, text) not in self._counts:
                [self._counts[index, text]] = self._metric.counts(sentence, [text])
            options = self._counts[index, text]
            choice, total = self._metric.choose(total, options), self._metric.add(total, options)
            if (index, text, choice) not in self._marked:
                matches = tuple(self._metric.matches(sentence, text, choice))
                marks = tuple(sorted(_marks(sentence.source, text, matches)))
                self._marked[index, text, choice] = Marked(options[choice], marks, matches)
            yield self._marked[index, text, choice]


def _marks(source: str, text: str, matches: tuple[tuple[GoldEdit, int], ...]) -> Iterator[Mark]:
    tokens = source.split()

    def kind(edit: Edit) -> str:
        return error_types(tokens, [edit])[0]

    for edit in extract_edits(source, text):
        gold = next((g for g, times in matches if times and _is_part(source, edit, g)), None)
        yield Mark(edit, RIGHT if gold else WRONG, kind(edit), gold.type if gold else "")
    for gold, times in matches:
        if not times and 0 <= gold.start <= gold.end <= len(tokens):
            edit = Edit(gold.start, gold.end, gold.corrections[0])
            kept = edit.replacement.split() == tokens[edit.start : edit.end]
            yield Mark(edit, MISSED, "uncorrected" if kept else kind(edit), gold.type)


def _is_part(source: str, edit: Edit, gold: GoldEdit) -> bool:
    overlaps = edit.start < gold.end and gold.start < edit.end
    touches = edit.start <= gold.end and gold.start <= edit.end
    inserts = edit.start == edit.end or gold.start == gold.end
    for correction in gold.corrections:
        new, expected = set(edit.replacement.split()), set(correction.split())
        if new & expected:
            if overlaps or (inserts and touches):
                return True
        elif overlaps and not (new and expected):
            return True
        if apply_edits(source, [edit]) == apply_edits(source, [Edit(*gold[:2], correction)]):
            return True
    return False

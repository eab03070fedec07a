"""MaxMatch, the M2 score of Dahlmeier and Ng (2012), with the official scorer's exact counts."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from rerank import _native
from rerank.errors import InputError
from rerank.metrics.f_score import Counts, EditMetric
from rerank.metrics.metric import warn_bounded
from rerank.text import AnnotatedSentence, GoldEdit


@dataclass(frozen=True, kw_only=True)
class M2(EditMetric):
    """The M2 score. The defaults are the official ones."""

    name = "m2"
    max_unchanged: int = 2
    """The most unchanged words inside one edit."""
    ignore_case_and_spacing: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.max_unchanged < 0:
            raise InputError("the number of unchanged words must be 0 or more")

    @property
    def label(self) -> str:
        return f"F{self.beta:g}"

    def _settings(self) -> dict[str, object]:
        case = "ignored" if self.ignore_case_and_spacing else "kept"
        return {"beta": f"{self.beta:g}", "unchanged": self.max_unchanged, "case": case}

    def counts(self, sentence: AnnotatedSentence, hypotheses: Sequence[str]) -> list[list[Counts]]:
        """Count against each annotator in the official scorer's order: by id, for ids 0 to n."""
        gold = [[edit[:3] for edit in edits] for edits in _annotations(sentence)]
        counts, bounded = _native.count_m2(
            sentence.source, hypotheses, gold, *self._options, Counts
        )
        if bounded:
            warn_bounded(sentence, "a hypothesis loops or is unrelated to it")
        return counts

    @property
    def _options(self) -> tuple[int, bool]:
        return min(self.max_unchanged, _native.MAX_TOKENS), self.ignore_case_and_spacing

    def _counts_by_type(
        self, sentence: AnnotatedSentence, hypothesis: str, choice: int
    ) -> Iterator[tuple[str, Counts]]:
        """Yield counts by type. Only gold edits have types, so only recall has meaning."""
        for edit, times in self.matches(sentence, hypothesis, choice):
            yield edit.type, Counts(times, times, 1)

    def matches(
        self, sentence: AnnotatedSentence, hypothesis: str, choice: int
    ) -> list[tuple[GoldEdit, int]]:
        """Return the edits of the annotator at `choice` in `counts`, and each one's matches."""
        edits = _annotations(sentence)[choice]
        gold = [[edit[:3] for edit in edits]]
        matched = (
            _native.match_m2(sentence.source, hypothesis, gold, *self._options) if edits else []
        )
        return [(edit, matched.count((0, index))) for index, edit in enumerate(edits)]

    def _preference(self, total: Counts) -> tuple[float, int, float]:
        weight = self.beta * self.beta
        divisor = weight * total.gold + total.proposed
        f_score = (1 + weight) * total.correct / divisor if divisor else 1.0
        return f_score, total.correct, -divisor


def _annotations(sentence: AnnotatedSentence) -> list[tuple[GoldEdit, ...]]:
    sentence = sentence.matchable()
    ids = sorted(sentence.annotations)
    if ids and not 0 <= ids[0] <= ids[-1] < max(8, len(ids)):
        # The official scorer puts them in one dictionary, and from that in another.
        ids = _in_python2_order(_in_python2_order(sentence.annotations))
    return [sentence.annotations[annotator] for annotator in ids] or [()]


def _in_python2_order(keys: Iterable[int], size: int = 8) -> list[int]:
    """Order keys as a Python 2 dictionary does, which decides a full tie."""

    def place(key: int) -> None:
        slot = perturbation = hash(key) % 2**64
        while slot % size in slots:
            slot, perturbation = 5 * slot + perturbation + 1, perturbation >> 5
        slots[slot % size] = key

    slots: dict[int, int] = {}
    for key in keys:
        place(key)
        if 3 * len(slots) >= 2 * size:
            size, old, slots = 1 << (4 * len(slots)).bit_length(), slots, {}
            for slot in sorted(old):
                place(old[slot])
    return [slots[slot] for slot in sorted(slots)]

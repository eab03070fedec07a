"""Everything that a report shows, as plain data for its page."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from rerank.combine.method import first_lists
from rerank.combine.reliability.estimate import estimate_reliability
from rerank.combine.selectors.oracle import merits
from rerank.combine.thresholds import THRESHOLDS, totals_by_threshold
from rerank.errors import InputError
from rerank.metrics import M2
from rerank.metrics.significance import bootstrap, confidence_interval, paired_bootstrap
from rerank.nbest.outputs import as_list
from rerank.progress import track
from rerank.report.entries import Entry, side_by_side
from rerank.report.marking import MISSED, RIGHT, WRONG, Marked, Marker
from rerank.text import AnnotatedSentence, Edit

EDIT_COLUMNS = (
    "system",
    "sentence",
    "start",
    "end",
    "original",
    "replacement",
    "verdict",
    "type",
    "gold type",
    "confidence",
    "source",
)
_SIZES = (1, 2, 3, 5, 10, 20, 50, 100, 200, 500, 1000)


class Analysis:
    def __init__(
        self, entries: Sequence[Entry], gold: Sequence[AnnotatedSentence], metric: M2, seed: int = 0
    ) -> None:
        if not gold:
            raise InputError("there are no sentences to report on")
        self._entries = entries
        self._gold = gold
        self._metric = metric
        self._seed = seed
        marker = Marker(gold, metric)
        self._marked = [list(marker.mark(entry.texts)) for entry in track(entries, "marking")]

    def as_data(self) -> dict[str, Any]:
        samples = [
            bootstrap(self._metric, [m.counts for m in own], seed=self._seed)
            for own in self._marked
        ]
        systems = [
            {
                "name": entry.name,
                **self._metric.summarize(
                    np.sum([m.counts for m in marked], axis=0).tolist()
                )._asdict(),
                "interval": confidence_interval(own),
                "p": paired_bootstrap(own, samples[0]),
                "kinds": self._by_kind(marked),
                "annotated": _by_annotated_type(marked),
                "curve": self._curve(entry),
                "oracle": self._oracle(entry),
            }
            for entry, marked, own in zip(self._entries, self._marked, samples, strict=True)
        ]
        return {
            "label": self._metric.label,
            "signature": self._metric.signature,
            "systems": systems,
            "overlap": self._overlap(),
            "reliability": self._reliability(),
            "sentences": list(self._sentences()),
        }

    def edit_rows(self) -> Iterator[tuple[object, ...]]:
        """With the `EDIT_COLUMNS`."""
        for entry, marked in zip(self._entries, self._marked, strict=True):
            for at, (sentence, own) in enumerate(zip(self._gold, marked, strict=True)):
                tokens, confidences = sentence.source.split(), _confidences(entry, at)
                for edit, verdict, kind, annotated in own.marks:
                    start, end, new = edit
                    change = (start, end, " ".join(tokens[start:end]), new)
                    judged = (verdict, kind, annotated, confidences.get(edit))
                    yield (entry.name, at + 1, *change, *judged, sentence.source)

    def _by_kind(self, marked: Sequence[Marked]) -> dict[str, list[float]]:
        """The score, and the right, wrong and missed marks."""
        counts = Counter((mark.kind, mark.verdict) for own in marked for mark in own.marks)
        found = {}
        for kind in {kind for kind, _ in counts}:
            right, wrong, missed = (counts[kind, verdict] for verdict in (RIGHT, WRONG, MISSED))
            score = self._metric.summarize([right, right + wrong, right + missed]).score
            found[kind] = [score, right, wrong, missed]
        return dict(sorted(found.items()))

    def _curve(self, entry: Entry) -> list[list[float]]:
        """A threshold, recall and precision, wherever they change."""
        if not any(entry.candidates):
            return []
        cases = ((s, edits, None) for s, edits in zip(self._gold, entry.candidates, strict=True))
        scores = map(self._metric.summarize, totals_by_threshold(cases, self._metric).tolist())
        points = {
            (s.recall, s.precision): t
            for s, t in zip(scores, THRESHOLDS.tolist(), strict=True)
            if s.proposed
        }
        return [[threshold, *point] for point, threshold in points.items()]

    def _oracle(self, entry: Entry) -> list[tuple[int, float]]:
        """The score of the best of the first so many hypotheses."""
        if not entry.lists:
            return []
        lists = [[h.text for h in n.top(_SIZES[-1]).hypotheses] or [n.source] for n in entry.lists]
        longest = max(map(len, lists))
        sizes = [*(size for size in _SIZES if size < longest), longest]
        tallies = [self._metric.tally() for _ in sizes]
        for sentence, texts in zip(self._gold, lists, strict=True):
            found = merits(self._metric, sentence, texts)
            for size, tally in zip(sizes, tallies, strict=True):
                tally.add(sentence, texts[found.index(max(found[:size]))])
        return [(size, tally.score().score) for size, tally in zip(sizes, tallies, strict=True)]

    def _overlap(self) -> list[list[float | None]]:
        """The percentage of each system's edits that each other makes too."""
        made = [
            {
                (at, m.edit)
                for at, own in enumerate(marked)
                for m in own.marks
                if m.verdict != MISSED
            }
            for marked in self._marked
        ]
        return [[100 * len(a & b) / len(a) if a else None for b in made] for a in made]

    def _reliability(self) -> dict[str, Any] | None:
        """What `combine` concludes of the files, without the gold edits."""
        given = [entry for entry in self._entries if entry.is_given]
        names = [f"{at}. {e.name}" for at, e in enumerate(self._entries, 1) if e.is_given]
        lists = map(as_list, side_by_side((s.source for s in self._gold), names, given))
        if len(given) < 2 or not (found := estimate_reliability(first_lists(lists))):
            return None
        weights = [(name, weight, found.remark(name)) for name, weight in found.weights.items()]
        return {"needed": found.needed, "weights": weights}

    def _sentences(self) -> Iterator[tuple[str, list[Any], list[int]]]:
        """Each source, the distinct ways in which it is marked, and which is each system's."""
        for at, sentence in enumerate(self._gold):
            views: dict[tuple[Any, ...], int] = {}
            chosen = []
            for entry, marked in zip(self._entries, self._marked, strict=True):
                confidences, reasons = (
                    _confidences(entry, at),
                    entry.reasons[at] if entry.reasons else {},
                )
                view = tuple(
                    (*edit, *judged, confidences.get(edit), tuple(reasons.get(edit, ())))
                    for edit, *judged in marked[at].marks
                )
                chosen.append(views.setdefault(view, len(views)))
            yield sentence.source, list(views), chosen


def _confidences(entry: Entry, at: int) -> dict[Edit, float]:
    return (
        {s.edit: round(s.confidence, 3) for s in entry.candidates[at]} if entry.candidates else {}
    )


def _by_annotated_type(marked: Sequence[Marked]) -> dict[str, list[int]]:
    """The matched gold edits, and all."""
    found: dict[str, list[int]] = {}
    for edit, times in (match for own in marked for match in own.matches):
        counts = found.setdefault(edit.type, [0, 0])
        counts[0] += times
        counts[1] += 1
    return found

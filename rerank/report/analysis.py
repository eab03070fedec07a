"""Everything that a report shows, as plain data for its page."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from rerank.combine.classifier.thresholds import THRESHOLDS, totals_by_threshold
from rerank.combine.weighing.pool import estimate_reliability
from rerank.errors import InputError
from rerank.metrics import M2
from rerank.metrics.merits import merits
from rerank.metrics.significance import bootstrap, confidence_interval, paired_bootstrap
from rerank.nbest.sampling import first_lists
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
        counts = [[sentence.counts for sentence in marked] for marked in self._marked]
        samples = [bootstrap(self._metric, rows, seed=self._seed) for rows in counts]
        systems = [
            {
                "name": entry.name,
                **self._metric.summarize(np.sum(rows, axis=0).tolist())._asdict(),
                "interval": confidence_interval(scores),
                "p": paired_bootstrap(scores, samples[0]),
                "kinds": self._by_kind(marked),
                "annotated": _by_annotated_type(marked),
                "curve": self._curve(entry),
                "oracle": self._oracle(entry),
            }
            for entry, marked, rows, scores in zip(
                self._entries, self._marked, counts, samples, strict=True
            )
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
        """Yield a row of the `EDIT_COLUMNS` for each mark."""
        for entry, marked in zip(self._entries, self._marked, strict=True):
            for index, (sentence, output) in enumerate(zip(self._gold, marked, strict=True)):
                tokens, confidences = sentence.source.split(), _confidences(entry, index)
                for edit, verdict, kind, annotated in output.marks:
                    start, end, new = edit
                    change = (start, end, " ".join(tokens[start:end]), new)
                    judged = (verdict, kind, annotated, confidences.get(edit))
                    yield (entry.name, index + 1, *change, *judged, sentence.source)

    def _by_kind(self, marked: Sequence[Marked]) -> dict[str, list[float]]:
        """Return the score, and the numbers of right, wrong and missed marks, for each kind."""
        counts = Counter((mark.kind, mark.verdict) for output in marked for mark in output.marks)
        by_kind = {}
        for kind in {kind for kind, _ in counts}:
            right, wrong, missed = (counts[kind, verdict] for verdict in (RIGHT, WRONG, MISSED))
            score = self._metric.summarize([right, right + wrong, right + missed]).score
            by_kind[kind] = [score, right, wrong, missed]
        return dict(sorted(by_kind.items()))

    def _curve(self, entry: Entry) -> list[list[float]]:
        """Return a threshold, recall and precision, wherever they change."""
        if not any(entry.candidates):
            return []
        cases = zip(self._gold, entry.candidates, strict=True)
        scores = map(self._metric.summarize, totals_by_threshold(cases, self._metric).tolist())
        points = {
            (s.recall, s.precision): t
            for s, t in zip(scores, THRESHOLDS.tolist(), strict=True)
            if s.proposed
        }
        return [[threshold, *point] for point, threshold in points.items()]

    def _oracle(self, entry: Entry) -> list[tuple[int, float]]:
        """Return the score of the best of the first n hypotheses, for several n."""
        if not entry.lists:
            return []
        lists = [n.top(_SIZES[-1]).columns.texts or [n.source] for n in entry.lists]
        longest = max(map(len, lists))
        sizes = [*(size for size in _SIZES if size < longest), longest]
        tallies = [self._metric.tally() for _ in sizes]
        for sentence, texts in zip(self._gold, lists, strict=True):
            keys = merits(self._metric, sentence, texts)
            for size, tally in zip(sizes, tallies, strict=True):
                tally.add(sentence, texts[keys.index(max(keys[:size]))])
        return [(size, tally.score().score) for size, tally in zip(sizes, tallies, strict=True)]

    def _overlap(self) -> list[list[float | None]]:
        """Return the percentage of each system's edits that each other makes too."""
        edits = [
            {
                (index, mark.edit)
                for index, output in enumerate(marked)
                for mark in output.marks
                if mark.verdict != MISSED
            }
            for marked in self._marked
        ]
        return [[100 * len(a & b) / len(a) if a else None for b in edits] for a in edits]

    def _reliability(self) -> dict[str, Any] | None:
        """Return what `combine` concludes of the files, without the gold edits."""
        files = [entry for entry in self._entries if entry.is_from_file]
        names = [
            f"{n}. {entry.name}" for n, entry in enumerate(self._entries, 1) if entry.is_from_file
        ]
        lists = side_by_side((s.source for s in self._gold), names, files)
        if len(files) < 2 or not (estimate := estimate_reliability(first_lists(lists))):
            return None
        weights = [(name, value, estimate.remark(name)) for name, value in estimate.weights.items()]
        return {"needed": estimate.needed, "weights": weights}

    def _sentences(self) -> Iterator[tuple[str, list[Any], list[int]]]:
        """Yield each source, the distinct ways in which it is marked, and each system's way."""
        for index, sentence in enumerate(self._gold):
            views: dict[tuple[Any, ...], int] = {}
            chosen = []
            for entry, marked in zip(self._entries, self._marked, strict=True):
                confidences = _confidences(entry, index)
                reasons = entry.reasons[index] if entry.reasons else {}
                view = tuple(
                    (*edit, *judged, confidences.get(edit), tuple(reasons.get(edit, ())))
                    for edit, *judged in marked[index].marks
                )
                chosen.append(views.setdefault(view, len(views)))
            yield sentence.source, list(views), chosen


def _confidences(entry: Entry, index: int) -> dict[Edit, float]:
    candidates = entry.candidates[index] if entry.candidates else ()
    return {scored.edit: round(scored.confidence, 3) for scored in candidates}


def _by_annotated_type(marked: Sequence[Marked]) -> dict[str, list[int]]:
    """Count the matched gold edits, and all gold edits, of each type."""
    by_type: dict[str, list[int]] = {}
    for edit, times in (match for output in marked for match in output.matches):
        counts = by_type.setdefault(edit.type, [0, 0])
        counts[0] += times
        counts[1] += 1
    return by_type

"""Training the edit classifier, and choosing its threshold."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rerank.combine.correction import choose_greedily
from rerank.combine.edit_selector import EditSelector
from rerank.errors import InputError
from rerank.features.edits import edit_features
from rerank.features.encoding import Compact, Encoding, compact, stacked
from rerank.learners import train_confidence_weighted
from rerank.learners.calibration import fit_sigmoid
from rerank.lm import SentenceModel
from rerank.metrics import M2, Counts, FScore
from rerank.nbest import NBest
from rerank.nbest.proposals import Proposal, propose_edits
from rerank.parallel import batched
from rerank.text import AnnotatedSentence, apply_edits

# Chosen on FCE dev. Annotators miss many good edits, and with phi near 1 the classifier fits them.
_PHI, _RUNS = 0.01, 10
_THRESHOLDS = [step / 100 for step in range(1, 100)]


class GoldLists(NamedTuple):
    """N-best lists, with the gold edits of their sources.

    The language models must not have seen these sentences' corrections, and nor must the system
    that made the lists: the classifier would learn to trust them too much.
    """

    lists: Sequence[NBest]
    gold: Sequence[AnnotatedSentence]
    language_models: Mapping[str, SentenceModel]


def train_edit_selector(
    training: Iterable[GoldLists], dev: GoldLists, *, seed: int = 0
) -> tuple[EditSelector, FScore]:
    """A confidence-weighted edit classifier, and the score of its selection on `dev`.

    `dev` calibrates the confidences, chooses the threshold, and gives the selector its language
    models. Hypotheses' scores are used if all have them there.
    """
    scored = all(h.score is not None for nbest in dev.lists for h in nbest.hypotheses)
    sampled = any(nbest.sampled for nbest in dev.lists)
    standing = ["votes"] if sampled else ["rank", "margin"] if scored else ["rank"]
    families = [*standing, "lexical", "neighbours", "fluency"]
    columns, labels = _examples(training, families)
    encoding = Encoding.fit(columns)
    weights = train_confidence_weighted(
        encoding.encode(columns), labels, encoding.dimensions, phi=_PHI, runs=_RUNS, seed=seed
    )
    columns, labels = _examples([dev], families)
    selector = EditSelector(
        families=families,
        language_models=dev.language_models,
        encoding=encoding,
        weights=weights,
        calibration=fit_sigmoid(encoding.encode(columns).dot(weights), labels),
        threshold=0.5,
        k=max(len(nbest.hypotheses) for nbest in dev.lists),
    )
    threshold, score = _best_threshold(selector, dev)
    return replace(selector, threshold=threshold), score


def _examples(
    sets: Iterable[GoldLists], families: Sequence[str]
) -> tuple[Compact, NDArray[np.bool_]]:
    parts: list[Compact] = []
    labels: list[bool] = []
    for lists, gold, language_models in sets:
        for batch in batched(zip(lists, gold, strict=True), 1000):
            proposals: list[Proposal] = []
            for nbest, sentence in batch:
                found = propose_edits(nbest.top())
                proposals += found
                labels += _are_right(found, sentence)
            parts.append(compact(edit_features(proposals, families, language_models)))
    if not labels:
        raise InputError("the lists hold too few edits to learn from; use more sentences")
    return stacked(parts), np.array(labels)


def _are_right(proposals: Sequence[Proposal], sentence: AnnotatedSentence) -> list[bool]:
    """Whether the M2 scorer accepts each edit on its own, however the annotator cut theirs."""
    return [
        any(0 < counts.proposed <= counts.correct for counts in annotators)
        for annotators in M2().counts(sentence, [proposal.applied for proposal in proposals])
    ]


def _best_threshold(selector: EditSelector, dev: GoldLists) -> tuple[float, FScore]:
    metric = M2()
    totals = [Counts(0, 0, 0)] * len(_THRESHOLDS)
    for sentence, candidates in zip(
        dev.gold, selector.score([nbest.top() for nbest in dev.lists]), strict=True
    ):
        chosen = choose_greedily(candidates, _THRESHOLDS[0])
        edits = [scored.edit for scored in chosen]
        outputs = [apply_edits(sentence.source, edits[:size]) for size in range(len(edits) + 1)]
        counts = metric.counts(sentence, outputs)
        sizes = np.searchsorted([-s.confidence for s in chosen], np.negative(_THRESHOLDS), "right")
        totals = [metric.add(t, counts[size]) for t, size in zip(totals, sizes, strict=True)]
    scores = [metric.summarize(total) for total in totals]
    # Of equal scores, the threshold nearest to even odds.
    return max(zip(_THRESHOLDS, scores, strict=True), key=lambda t: (t[1].score, -abs(t[0] - 0.5)))

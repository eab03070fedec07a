"""Training the parts that choose from lists, and letting dev data say which to use."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from rerank.combine import Comparison, EditSelector, Ranker, RankingData, train_edit_selector
from rerank.combine.comparison import BEST
from rerank.metrics import Metric
from rerank.system.decoder_part import DECODER
from rerank.system.decoder_training import describe
from rerank.system.edits_part import EDITS, store_edit_selector
from rerank.system.manifest import Part
from rerank.system.material import Material
from rerank.system.model import DEFAULT
from rerank.system.ranker_part import RANKER, store_ranker
from rerank.system.selection_settings import SelectionSettings
from rerank.system.update import Update

log = logging.getLogger(__name__)


class Selection(NamedTuple):
    comparison: Comparison
    edit_selector: EditSelector | None
    ranker: Ranker | None


def train_selection(
    material: Material,
    parts: Sequence[str],
    settings: SelectionSettings,
    metric: Metric,
    *,
    seed: int = 0,
    jobs: int | None = None,
) -> Selection:
    """`parts` has "edits", "ranker" or both."""
    comparison = Comparison(material.judged, metric, cautious=material.dev is None)
    folds, dev, resources = material
    selector = ranker = None

    def beats_best(name: str, outputs: Sequence[str]) -> bool:
        comparison.add(name, outputs)
        return comparison.beats_best(name)

    if EDITS in parts or "edit-scores" not in settings.without:
        log.info("training the edit classifier")
        learner, without = settings.edit_learner, settings.without
        found = train_edit_selector(
            folds, dev, learner=learner, without=without, metric=metric, seed=seed, jobs=jobs
        )
        selector = replace(found.selector, resources=resources)
        if EDITS in parts:
            selector = replace(selector, beats_best=beats_best(EDITS, found.outputs))
        resources = replace(resources, edit_scores=selector)
        sets = [
            part.with_resources(edit_scores=held)
            for part, held in zip([*folds, *([dev] if dev else [])], found.held_out, strict=True)
        ]
        folds, dev = sets[: len(folds)], sets[-1] if dev else None
    if RANKER in parts:
        log.info("training the ranker")
        data = RankingData(folds, dev, without=settings.without, metric=metric)
        ranker, outputs = data.train(settings.ranker_learner, seed=seed, jobs=jobs)
        ranker = replace(ranker, resources=resources, beats_best=beats_best(RANKER, outputs))
    return Selection(comparison, selector if EDITS in parts else None, ranker)


def store_selection(update: Update, selection: Selection, data: Mapping[str, str]) -> None:
    """Add the parts, print the comparison, and make its winner the model's default."""
    comparison, selector, ranker = selection
    decoder = update.parts.get(DECODER)
    built_on = {DECODER: decoder.fingerprint} if decoder else {}
    parts = {EDITS: store_edit_selector(update, selector)} if selector else {}
    parts |= {RANKER: store_ranker(update, ranker)} if ranker else {}
    for name, part in parts.items():
        figures = comparison.results[name].score._asdict()
        update.finish(name, replace(part, data=data, dev=figures, built_on=built_on))
    winner = comparison.winner
    scores = {name: result.score.score for name, result in comparison.results.items()}
    settings = {"method": winner, "metric": comparison.metric.signature}
    update.finish(DEFAULT, Part(files={}, settings=settings, data=data, dev=scores))
    for name, (score, p_value) in comparison.results.items():
        test = "" if name == BEST else f", p = {p_value:.3f} against the 1-best"
        log.info("%-7s %s%s", f"{name}:", describe(comparison.metric, score), test)
    for name, doubt in comparison.doubts.items():
        log.info("%s may only have learnt this annotator's habits: %s", name, doubt)
    log.info("the model's default is %s", winner)

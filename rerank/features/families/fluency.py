"""Language models score each hypothesis, and the text with an edit and without it."""

from itertools import product

import numpy as np

from rerank import _native
from rerank.features.batch import Batch, Numbers
from rerank.features.family import Column, Columns, Resources
from rerank.lm import LanguageModel, SentenceModel

_STRETCHES = ("sentence", "phrase", "before+phrase", "phrase+after")
_TINY = 1e-300


def hypothesis_fluency(batch: Batch, resources: Resources) -> Columns:
    """Return, for each model, the natural logs of five summaries of the words' probabilities."""
    columns: dict[str, Column] = {}
    lengths = batch.lengths[1] + 1
    firsts = np.cumsum(lengths) - lengths
    for name, model in resources.language_models.items():
        if isinstance(model, LanguageModel):
            logs = _native.score_rows(model._native, batch._words)
        else:
            logs = model.word_scores(batch.texts)
        columns[f"{name}:total"] = total = np.add.reduceat(logs, firsts)
        columns[f"{name}:geometric-mean"] = total / lengths
        probability_sums = np.add.reduceat(np.exp(logs), firsts).clip(_TINY)
        columns[f"{name}:mean"] = np.log(probability_sums / lengths)
        columns[f"{name}:least"] = np.minimum.reduceat(logs, firsts)
        columns[f"{name}:greatest"] = np.maximum.reduceat(logs, firsts)
    return columns


def edit_fluency(batch: Batch, resources: Resources) -> Columns:
    """Score both versions of four stretches with each model, and say what the edit gains.

    The stretches are the sentence, the phrase, and the phrase with the word before or after it.
    """
    columns: dict[str, Column] = {}
    for name, model in resources.language_models.items():
        scores = _stretches(batch, model)
        for index, stretch in enumerate(_STRETCHES):
            columns[f"{name}:{stretch}:source"] = scores[:, 2 * index]
            columns[f"{name}:{stretch}:hypothesis"] = scores[:, 2 * index + 1]
            columns[f"{name}:{stretch}:gain"] = scores[:, 2 * index + 1] - scores[:, 2 * index]
    return columns


def _stretches(batch: Batch, model: SentenceModel) -> Numbers:
    if isinstance(model, LanguageModel):
        return _native.score_edits(model._native, batch.edits)
    proposals = batch.proposals
    scores = [
        model.score([p.nbest.source for p in proposals]),
        model.score([p.applied for p in proposals]),
    ]
    forms = ["{phrase}", "{before} {phrase}", "{phrase} {after}"]
    for form, phrases in product(forms, [batch.originals, batch.replacements]):
        texts = [
            form.format(before=proposal.word_before, phrase=phrase, after=proposal.word_after)
            for proposal, phrase in zip(proposals, phrases, strict=True)
        ]
        scores.append(model.score(texts, start=False, end=False))
    return np.column_stack(scores)

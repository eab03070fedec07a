"""Weighing the verifier's opinions against an edit classifier's."""

from collections.abc import Sequence

import numpy as np

from rerank.combine.scorers.second_stage import SPREADS, Opinions
from rerank.combine.training.labels import label_edits
from rerank.features.encoding import stacked
from rerank.learners.logistic import Design, NamedWeights
from rerank.text import AnnotatedSentence


def fit_second_stage(
    opinions: Sequence[Opinions], gold: Sequence[Sequence[AnnotatedSentence]]
) -> NamedWeights:
    """`gold` has the sentences of each batch. Neither of the two may have learnt from them."""
    labels = [
        np.array(label_edits(own.batch, sentences), np.float64)[own.asked]
        for own, sentences in zip(opinions, gold, strict=True)
    ]
    right = np.concatenate(labels)
    return Design(stacked([own.columns for own in opinions]), SPREADS).fit(right, 1 - right)

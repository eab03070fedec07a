"""How language models like the text with an edit and without it."""

from collections.abc import Mapping, Sequence

from rerank.features.columns import Column, Columns, neighbours, phrases
from rerank.lm import SentenceModel
from rerank.nbest.proposals import Proposal


def fluency_features(proposals: Sequence[Proposal], models: Mapping[str, SentenceModel]) -> Columns:
    """For each model, the scores of both versions of four stretches, and what the edit gains.

    The stretches are the sentence, the phrase, and the phrase with the word before or after it.
    """
    before, after = neighbours(proposals)
    old, new = phrases(proposals)
    stretches = {
        "sentence": ([p.nbest.source for p in proposals], [p.applied for p in proposals]),
        "phrase": (old, new),
        "before+phrase": (_joined(before, old), _joined(before, new)),
        "phrase+after": (_joined(old, after), _joined(new, after)),
    }
    columns: dict[str, Column] = {}
    for name, model in models.items():
        for stretch, versions in stretches.items():
            whole = stretch == "sentence"
            source, hypothesis = (model.score(texts, start=whole, end=whole) for texts in versions)
            columns[f"{name}:{stretch}:source"] = source
            columns[f"{name}:{stretch}:hypothesis"] = hypothesis
            columns[f"{name}:{stretch}:gain"] = hypothesis - source
    return columns


def _joined(left: Sequence[str], right: Sequence[str]) -> list[str]:
    return [f"{a} {b}" for a, b in zip(left, right, strict=True)]

"""Several systems' outputs for one sentence, and the changes that they propose."""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from rerank import _native
from rerank.errors import InputError
from rerank.language.raw_sentence import RawSentence
from rerank.nbest import NBest
from rerank.nbest.centre import central
from rerank.nbest.loops import is_looping
from rerank.text import Edit

RANKS = 10
CONFUSION_SYSTEM = "confusion"
"""The name of the classifiers of confusable words, where they are a system."""


class Outputs(NamedTuple):
    source: str | None
    """None if it is not known."""
    texts: Mapping[str, str]
    """By the systems' names."""
    weights: Mapping[str, float] | None = None
    """For the methods that are not trained. A system has 1 unless it is named here."""

    @classmethod
    def from_list(cls, nbest: NBest, k: int = RANKS) -> "Outputs":
        """One system's k best as those of systems named "rank 1" and so on, with their weights.

        The best hypothesis stands in, with no weight, for any that the list lacks.
        """
        best = nbest.top(k)
        texts = [hypothesis.text for hypothesis in best.hypotheses] or [nbest.source]
        lacking, names = k - len(texts), rank_names(k)
        return cls(
            nbest.source,
            dict(zip(names, texts + texts[:1] * lacking, strict=True)),
            dict(zip(names, (best.weights or [1.0]) + [0.0] * lacking, strict=True)),
        )

    def among(self, names: Collection[str]) -> "Outputs":
        weights = self.weights and {n: w for n, w in self.weights.items() if n in names}
        return Outputs(self.source, {name: self.texts[name] for name in names}, weights)

    def settled(self) -> tuple[str, dict[str, str]]:
        """The source, and the outputs that are neither empty nor looping.

        With no source, the output that is fewest words away from the others stands in for it.
        """
        source = central(self.texts.values()) if self.source is None else self.source
        return source, {
            name: text
            for name, text in self.texts.items()
            if (text or not source) and (len(text) <= len(source) or not is_looping(source, text))
        }


def rank_names(k: int) -> list[str]:
    return [f"rank {rank}" for rank in range(1, k + 1)]


def weights_of(names: Collection[str], weights: Mapping[str, float] | None) -> dict[str, float]:
    """Each system's weight, which is 1 unless given."""
    if weights is None:
        return dict.fromkeys(names, 1.0)
    if unknown := [name for name in weights if name not in names]:
        raise InputError(f"{unknown[0]} has a weight, but the systems are {', '.join(names)}")
    found = {name: weights.get(name, 1.0) for name in names}
    if not all(0 <= weight < 1e100 for weight in found.values()) or not math.fsum(found.values()):
        raise InputError("weights must be numbers from 0 up, and not all 0")
    return found


def pool_changes(source: str, texts: Sequence[str]) -> list[tuple[Edit, list[int]]]:
    """Each edit with the positions of the texts that make it. Edits with one effect are one.

    A system that drops one "!" of two and replaces the other has dropped the first, while one that
    only drops a "!" is taken to have dropped the last.
    """
    return _native.pool_edits(source, texts, True, Edit)


def tokenize_outputs(row: Outputs) -> tuple[list[RawSentence], Outputs]:
    """Ordinary text in tokens, and the sentences that a correction of it may be based on."""
    if row.source is None:
        sentences = [RawSentence(text) for text in row.texts.values()]
        return sentences, row._replace(
            texts=dict(zip(row.texts, (s.source for s in sentences), strict=True))
        )
    sentence = RawSentence(row.source)
    texts = sentence.as_tokens(list(row.texts.values()))
    return [sentence], Outputs(
        sentence.source, dict(zip(row.texts, texts, strict=True)), row.weights
    )

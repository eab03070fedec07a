"""A training corpus, and the decoders that it gives: from all of it, or with a fold held out."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

from rerank.combine import GoldLists
from rerank.decoder import AlignedCorpus, Decoder, untuned_decoder
from rerank.errors import InputError
from rerank.lm import LanguageModel, train_language_model
from rerank.text import AnnotatedSentence

log = logging.getLogger(__name__)

_LONGEST = 200
"""Longer "sentences" are mostly badly split text, and alignment is cubic in their length."""
_CORPUS_LM = "lm"


class TrainingData:
    def __init__(self, corpus: Sequence[AnnotatedSentence], jobs: int | None) -> None:
        self.corpus = corpus
        self._jobs = jobs
        pairs = [
            (index, sentence.source, reference)
            for index, sentence in enumerate(corpus)
            for reference in sentence.references()
        ]
        self._pairs = [p for p in pairs if all(0 < len(s.split()) <= _LONGEST for s in p[1:])]
        if skipped := len(pairs) - len(self._pairs):
            log.info("pairs skipped as empty or over %d tokens: %d", _LONGEST, skipped)
        if len({index for index, _, _ in self._pairs}) < 2:
            raise InputError("the training corpus needs at least two sentences with corrections")

    @cached_property
    def _aligned(self) -> AlignedCorpus:
        log.info("aligning %s sentence pairs", f"{len(self._pairs):,}")
        return AlignedCorpus((pair[1:] for pair in self._pairs), jobs=self._jobs)

    def decoder(self, native: Mapping[str, LanguageModel]) -> Decoder:
        """Untuned, from the whole corpus."""
        chosen = range(len(self._pairs))
        models = {_CORPUS_LM: self._language_model(chosen), **native}
        return untuned_decoder(self._aligned.phrase_table(chosen), models)

    def held_out_lists(self, decoder: Decoder, k: int, folds: int) -> Iterator[GoldLists]:
        """Each fold's lists, from `decoder` with a table and an LM made from the other folds.

        A fold is a run of the corpus, which keeps nearly every document within one.
        """
        folds = min(folds, len(self.corpus))
        bounds = [len(self.corpus) * fold // folds for fold in range(folds + 1)]
        for fold, (first, last) in enumerate(pairwise(bounds), 1):
            others = [at for at, pair in enumerate(self._pairs) if not first <= pair[0] < last]
            if not others:
                continue
            log.info("decoding held-out fold %d of %d", fold, folds)
            models = {**decoder.language_models, _CORPUS_LM: self._language_model(others)}
            blind = replace(
                decoder, table=self._aligned.phrase_table(others), language_models=models
            )
            gold = self.corpus[first:last]
            lists = blind.nbest((sentence.source for sentence in gold), k, jobs=self._jobs)
            yield GoldLists(list(lists), gold, models)

    def _language_model(self, chosen: Sequence[int]) -> LanguageModel:
        return train_language_model(self._pairs[at][2] for at in chosen)

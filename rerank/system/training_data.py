"""A training corpus, and the decoders that it gives: from all of it, or with a fold held out."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain
from math import ceil
from typing import NamedTuple

from rerank.batching import batched
from rerank.corpus import raise_error_rate, split_folds
from rerank.decoder import AlignedCorpus, Decoder, Fold, PhraseTable, Tuned, tune
from rerank.decoder.lexicon import Lexicon
from rerank.decoder.tuning.tuner import Decoding
from rerank.errors import InputError, log
from rerank.executor import map_threads
from rerank.lm import WordClasses
from rerank.system.components import Components
from rerank.system.decoder_settings import DecoderSettings
from rerank.system.native_text import NativeModels
from rerank.text import AnnotatedSentence
from rerank.text.tokenization import Tokenization

_LARGE = 100_000
"""Above this many sentences, models are pruned, and all folds are held out of one decoder."""
_HELD_OUT_OF_LARGE, _HELD_OUT_FOR_DENSE = 20_000, 6_000
_RUNS_A_FOLD = 10
_TOKENIZATION_SAMPLE = 20_000
_MAX_TOKENS = 200
"""Longer "sentences" are mostly badly split text, and alignment is cubic in their length."""


class _Pair(NamedTuple):
    sentence: int
    source: str
    target: str


def _usable_pairs(corpus: Sequence[AnnotatedSentence]) -> list[_Pair]:
    pairs = [
        _Pair(index, sentence.source, reference)
        for index, sentence in enumerate(corpus)
        for reference in sentence.references()
    ]
    usable = [pair for pair in pairs if all(0 < len(s.split()) <= _MAX_TOKENS for s in pair[1:])]
    if skipped := len(pairs) - len(usable):
        log.info("pairs skipped as empty or over %d tokens: %d", _MAX_TOKENS, skipped)
    return usable


class TrainingData:
    """A corpus that keeps its decoders' components, so that other settings cost only the tuning.

    Pairs that are empty or over 200 tokens, on either side, are skipped. Those of `fill_up` only
    add to the phrase table what it lacks.
    """

    def __init__(
        self,
        corpus: Sequence[AnnotatedSentence],
        native: NativeModels | None = None,
        *,
        fill_up: Sequence[AnnotatedSentence] = (),
        jobs: int | None = None,
    ) -> None:
        self.corpus = corpus
        self.native = native or NativeModels()
        self._jobs = jobs
        self.fill_up = fill_up
        self._pairs, self._fill_up_pairs = _usable_pairs(corpus), _usable_pairs(fill_up)
        if fill_up and not self._fill_up_pairs:
            raise InputError("the corpus to fill up from has no usable pairs")
        self._usable = sorted({pair.sentence for pair in self._pairs})
        if len(self._usable) < 2:
            raise InputError("the training corpus needs at least two sentences with corrections")
        self._large = len(self._usable) > _LARGE
        self._components: dict[frozenset[int], Components] = {}

    def tuned(
        self,
        dev: Sequence[AnnotatedSentence],
        settings: DecoderSettings | None = None,
        *,
        hold_out: bool = False,
        seed: int = 0,
        decoding: Decoding | None = None,
    ) -> Tuned:
        """Return the decoder of the whole corpus, tuned as the settings say."""
        settings = settings or DecoderSettings()
        if not (settings.sparse_sets or settings.most_held_out):
            settings = replace(settings, most_held_out=_HELD_OUT_FOR_DENSE)
        decoder, folds = self.decoders(settings)
        if rate := settings.error_rate:
            folds = [Fold(fold, raise_error_rate(gold, rate, seed=seed)) for fold, gold in folds]
        return tune(
            decoder,
            dev,
            settings.tuning,
            folds=folds,
            hold_out=hold_out,
            seed=seed,
            jobs=self._jobs,
            decoding=decoding,
        )

    def decoders(self, settings: DecoderSettings) -> tuple[Decoder, list[Fold]]:
        """Return the untuned decoder of the whole corpus, and one without each fold."""
        settings.check_tags(self.native.tags is not None)
        native = self.native
        if settings.needs_classes and not native.classes:
            native = replace(native, classes=self._classes)
        folds = self.held_out(settings.folds)
        excluded = [frozenset(), *(self._excluded(fold, folds) for fold in folds)]
        is_new = not self._components.keys() >= {*excluded}
        parts = {indices: self._components_without(indices) for indices in excluded}
        if is_new:
            for_folds = f", and {len(parts) - 1} for the folds" if folds else ""
            log.info("building the decoder%s", for_folds)
        table = self._fill_up_table
        jobs = 1 if self._large else self._jobs
        built = map_threads(lambda p: p.decoder(settings, native, table), parts.values(), jobs)
        decoders = dict(zip(parts, built, strict=True))
        whole, *fold_decoders = (decoders[indices] for indices in excluded)
        step = ceil(sum(map(len, folds)) / (settings.most_held_out or _LARGE))
        gold = [[self.corpus[index] for index in fold[::step]] for fold in folds]
        return whole, list(map(Fold, fold_decoders, gold))

    def held_out(self, folds: int) -> list[list[int]]:
        """Return the indices of each fold's sentences."""
        usable = [self.corpus[index] for index in self._usable]
        if self._large and folds:
            step = ceil(len(usable) / _HELD_OUT_OF_LARGE)
            runs = split_folds(usable, folds * _RUNS_A_FOLD * step)[::step]
            indices = [[*chain(*group)] for group in batched(runs, ceil(len(runs) / folds))]
        else:
            indices = split_folds(usable, folds) if folds else []
        return [[self._usable[index] for index in fold] for fold in indices]

    def lexicon(self, without: Iterable[int] = ()) -> Lexicon:
        """Train the lexicon without the sentences at these indices."""
        return self._components_without(frozenset(without)).lexicon()

    def fold_lexicons(self, folds: int) -> list[Lexicon]:
        """Train a lexicon for each fold, on the sentences that the fold's decoder has."""
        held_out = self.held_out(folds)
        return [self.lexicon(self._excluded(fold, held_out)) for fold in held_out]

    def _excluded(self, fold: Sequence[int], folds: Sequence[Sequence[int]]) -> frozenset[int]:
        return frozenset(chain(*folds) if self._large else fold)

    @cached_property
    def _aligned(self) -> AlignedCorpus:
        log.info("aligning %s sentence pairs", f"{len(self._pairs):,}")
        return AlignedCorpus((pair[1:] for pair in self._pairs), jobs=self._jobs)

    @cached_property
    def _fill_up_table(self) -> PhraseTable | None:
        pairs = [pair[1:] for pair in self._fill_up_pairs]
        return AlignedCorpus(pairs, jobs=self._jobs).phrase_table() if pairs else None

    @cached_property
    def _tokenization(self) -> Tokenization:
        sample = self._pairs[:: len(self._pairs) // _TOKENIZATION_SAMPLE + 1]
        return Tokenization.of([pair.target for pair in sample])

    @cached_property
    def _classes(self) -> WordClasses:
        return WordClasses.induce(pair.target for pair in self._pairs)

    def _components_without(self, excluded: frozenset[int]) -> Components:
        if excluded not in self._components:
            chosen = [i for i, pair in enumerate(self._pairs) if pair.sentence not in excluded]
            pairs = [self._pairs[i][1:] for i in chosen]
            self._components[excluded] = Components(
                self._aligned, chosen, pairs, self._tokenization, pruned=self._large
            )
        return self._components[excluded]

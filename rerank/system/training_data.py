"""A training corpus, and the decoders that it gives: from all of it, or with a fold held out."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain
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
"""Above so many sentences, models are pruned, and all the folds are held out of one decoder."""
_HELD_OUT_OF_LARGE, _HELD_OUT_FOR_DENSE = 20_000, 6_000
_RUNS_A_FOLD = 10
_TOKENIZATION_SAMPLE = 20_000
_LONGEST = 200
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
    usable = [p for p in pairs if all(0 < len(s.split()) <= _LONGEST for s in p[1:])]
    if skipped := len(pairs) - len(usable):
        log.info("pairs skipped as empty or over %d tokens: %d", _LONGEST, skipped)
    return usable


class TrainingData:
    """Builds decoders, and keeps their parts, so that trying other settings costs only the tuning.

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
        self._pairs, self._other_pairs = _usable_pairs(corpus), _usable_pairs(fill_up)
        if fill_up and not self._other_pairs:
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
        blind_folds: bool = False,
        seed: int = 0,
        decoding: Decoding | None = None,
    ) -> Tuned:
        """The decoder of the whole corpus, tuned as the settings say."""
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
            blind_folds=blind_folds,
            seed=seed,
            jobs=self._jobs,
            decoding=decoding,
        )

    def decoders(self, settings: DecoderSettings) -> tuple[Decoder, list[Fold]]:
        """Untuned: that of the whole corpus, and one without each fold."""
        settings.check_tags(self.native.tags is not None)
        native = self.native
        if settings.needs_classes and not native.classes:
            native = replace(native, classes=self._classes)
        held = self.held_out(settings.folds)
        hidden = [frozenset(), *(self._hidden(fold, held) for fold in held)]
        is_new = not self._components.keys() >= {*hidden}
        parts = {each: self._without(each) for each in hidden}
        if is_new:
            log.info("building the decoder%s", f", and {len(parts) - 1} for the folds" * bool(held))
        other = self._other_table
        jobs = 1 if self._large else self._jobs
        made = map_threads(lambda part: part.decoder(settings, native, other), parts.values(), jobs)
        whole, *others = map(dict(zip(parts, made, strict=True)).__getitem__, hidden)
        step = -(-sum(map(len, held)) // (settings.most_held_out or _LARGE))
        gold = [[self.corpus[at] for at in fold[::step]] for fold in held]
        return whole, list(map(Fold, others, gold))

    def held_out(self, folds: int) -> list[list[int]]:
        """The sentences of each fold."""
        usable = [self.corpus[at] for at in self._usable]
        if self._large and folds:
            step = -(-len(usable) // _HELD_OUT_OF_LARGE)
            runs = split_folds(usable, folds * _RUNS_A_FOLD * step)[::step]
            places = [[*chain(*some)] for some in batched(runs, -(-len(runs) // folds))]
        else:
            places = split_folds(usable, folds) if folds else []
        return [[self._usable[at] for at in fold] for fold in places]

    def lexicon(self, without: Sequence[int] = ()) -> Lexicon:
        """Of all the sentences but these."""
        return self._without(frozenset(without)).lexicon()

    def fold_lexicons(self, folds: int) -> list[Lexicon]:
        """Of the sentences that each fold's decoder has."""
        held = self.held_out(folds)
        return [self._without(self._hidden(fold, held)).lexicon() for fold in held]

    def _hidden(self, fold: Sequence[int], folds: Sequence[Sequence[int]]) -> frozenset[int]:
        return frozenset(chain(*folds) if self._large else fold)

    @cached_property
    def _aligned(self) -> AlignedCorpus:
        log.info("aligning %s sentence pairs", f"{len(self._pairs):,}")
        return AlignedCorpus((pair[1:] for pair in self._pairs), jobs=self._jobs)

    @cached_property
    def _other_table(self) -> PhraseTable | None:
        pairs = [pair[1:] for pair in self._other_pairs]
        return AlignedCorpus(pairs, jobs=self._jobs).phrase_table() if pairs else None

    @cached_property
    def _tokenization(self) -> Tokenization:
        sample = self._pairs[:: len(self._pairs) // _TOKENIZATION_SAMPLE + 1]
        return Tokenization.of([pair.target for pair in sample])

    @cached_property
    def _classes(self) -> WordClasses:
        return WordClasses.induce(pair.target for pair in self._pairs)

    def _without(self, hidden: frozenset[int]) -> Components:
        if hidden not in self._components:
            chosen = [at for at, pair in enumerate(self._pairs) if pair.sentence not in hidden]
            pairs = [self._pairs[at][1:] for at in chosen]
            self._components[hidden] = Components(
                self._aligned, chosen, pairs, self._tokenization, pruned=self._large
            )
        return self._components[hidden]

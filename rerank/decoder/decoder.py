"""The phrase-based decoder."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from rerank import _native
from rerank.batching import batched
from rerank.decoder.decoded import Decoded, Derivations
from rerank.decoder.joint_model import JointModel
from rerank.decoder.phrase_classifier import PhraseClassifier
from rerank.decoder.phrase_table import PhraseTable
from rerank.decoder.sparse import SparseWeights
from rerank.errors import InputError
from rerank.executor import count_jobs
from rerank.lm import ClassModel, KenLanguageModel, LanguageModel, SentenceModel
from rerank.nbest import NBest
from rerank.nbest.hypotheses import FeatureBlock, Hypotheses
from rerank.nbest.lists import MAX_HYPOTHESES
from rerank.suggest import Suggester
from rerank.text.sentences import as_sentence, retokenize
from rerank.text.tokenization import Tokenization

_HYPOTHESES_A_BATCH = 10_000
_MIN_BEAM = 30
_MAX_WEIGHT = 1e15
_DECIMALS = 6
_MASK = "\ufdd0"
"""Unicode keeps this for a program's own use. Before a word, it makes one that nothing knows."""
_MIN_RESCORED = 100
"""The least length of the lists that `rescorers` choose from."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Decoder:
    """A monotone phrase-based decoder with a linear model. Threads may share it.

    `weights` names the features, in this order: the table's scores, the columns of the `suggesters`
    and of the `arc_features`, the `classifier`, the `sparse` sets, the `language_models`, the
    `class_models`, the `operations`, the `joint_model` and the `rescorers`.
    """

    table: PhraseTable
    language_models: Mapping[str, LanguageModel]
    arc_features: Sequence[str]
    weights: Mapping[str, float]
    suggesters: Sequence[Suggester] = ()
    classifier: PhraseClassifier | None = None
    sparse: SparseWeights | None = None
    class_models: Mapping[str, ClassModel] = field(default_factory=dict)
    operations: LanguageModel | None = None
    """A model of what `operation_sequence` gives."""
    joint_model: JointModel | None = None
    rescorers: Mapping[str, KenLanguageModel] = field(default_factory=dict)
    """Models that rescore a longer list. The first language model stands in for them in search."""
    tokenization: Tokenization = Tokenization()  # noqa: RUF009
    """The training data's tokenisation, used to decode. Hypotheses come back in the source's."""
    table_limit: int = 20
    """The most options for a source phrase, or 0 for all."""
    keep_copies: bool = True
    """Whether leaving a phrase as it is stays an option even when it is past the limit."""
    unknown_word_score: float = 0.0
    """A score, which is in no feature, for each word that the table has no option for."""
    caution: Callable[[Sequence[str]], Iterable[int]] | None = None
    """A function that gives the indices of tokens to keep. They are decoded as unknown words."""
    _search: _native.Decoder = field(init=False, repr=False)

    def __post_init__(self) -> None:
        if not all(abs(weight) < _MAX_WEIGHT for weight in self.weights.values()):
            raise InputError("a weight is not a number, or is too large")
        if self.rescorers and not self.language_models:
            raise InputError("a decoder with rescorers needs a language model too")
        sparse, models = None, self._sequence_models()
        if self.sparse:
            classes = self.sparse.classes._native if self.sparse.classes else None
            sparse = _native.SparseFeatures(self.sparse.sets, classes, self.sparse.values)
        weights = list(self.weights.values())
        first_model = len(weights) - len(self.rescorers) - len(models) - bool(self.joint_model)
        for _ in self.rescorers:
            rescorer_weight = weights.pop()
            weights[first_model] += rescorer_weight
        search = _native.Decoder(
            self.table._native,
            [suggester._native for suggester in self.suggesters],
            self.arc_features,
            self.classifier._native if self.classifier else None,
            sparse,
            models,
            self.joint_model._native if self.joint_model else None,
            weights,
            self.table_limit,
            self.keep_copies,
            self.unknown_word_score,
        )
        object.__setattr__(self, "_search", search)

    def _sequence_models(self) -> list[_native.SequenceModel]:
        make = _native.SequenceModel
        models = [make(model._native, None, False) for model in self.language_models.values()]
        for classes, model in self.class_models.values():
            models.append(make(model._native, classes._native, False))
        return models + ([make(self.operations._native, None, True)] if self.operations else [])

    @property
    def word_models(self) -> dict[str, SentenceModel]:
        return {**self.language_models, **self.rescorers}

    def with_weights(self, weights: Iterable[float]) -> "Decoder":
        return replace(self, weights=dict(zip(self.weights, map(float, weights), strict=True)))

    def nbest(
        self,
        sources: Iterable[str],
        k: int = 10,
        *,
        beam: int | None = None,
        jobs: int | None = None,
    ) -> Iterator[NBest]:
        """Yield each tokenised sentence's k best distinct hypotheses, each by its best derivation.

        `beam` is the most paths kept at each source position, and at least k; 0 prunes nothing, and
        the default is 3k, or 30 if that is more. A list is shorter than k only if the lattice holds
        fewer sentences.
        """
        names, size = tuple(self.weights), math.ceil(_HYPOTHESES_A_BATCH / max(k, 10))
        for batch in batched(map(as_sentence, sources), size):
            decoded = self.decode(batch, k, beam=beam, jobs=jobs)
            scores, start = decoded.scores.tolist(), 0
            for source, texts in zip(batch, decoded.texts, strict=True):
                rows = slice(start, start + len(texts))
                start = rows.stop
                features = FeatureBlock(names, decoded.features[rows].tobytes())
                yield NBest(source, Hypotheses(texts, scores[rows], features))

    def decode(
        self, sources: Sequence[str], k: int, *, beam: int | None = None, jobs: int | None = None
    ) -> Decoded:
        """Return the same lists as `nbest`, all at once, as arrays."""
        decoded = self.derivations(sources, k, beam=beam, jobs=jobs).lists
        for index, texts in enumerate(decoded.texts):
            # Two hypotheses may have become one in the source's tokens.
            if len(texts) < k and self._retokenized(sources[index]) != sources[index]:
                longer = self._find_best([sources[index]], k, min(4 * k, MAX_HYPOTHESES), beam, 1)
                decoded = decoded.with_list(index, longer.lists)
        # Further digits are the noise of 32-bit scores. Adding zero turns -0.0 into 0.0.
        return Decoded(decoded.texts, *(values.round(_DECIMALS) + 0.0 for values in decoded[1:]))

    def derivations(
        self, sources: Sequence[str], k: int, *, beam: int | None = None, jobs: int | None = None
    ) -> Derivations:
        """Return lists with their sparse features, for tuning."""
        return self._find_best(sources, k, k, beam, jobs)

    def _find_best(
        self, sources: Sequence[str], k: int, size: int, beam: int | None, jobs: int | None
    ) -> Derivations:
        """Return the k best of the search's `size` best."""
        beam = max(_MIN_BEAM, 3 * k) if beam is None else beam
        if not 1 <= k <= MAX_HYPOTHESES or not 0 <= beam < 2**32:
            raise InputError(f"k must be from 1 to {MAX_HYPOTHESES:,}, and the beam 0 or more")
        inputs = [self._retokenized(source) for source in sources]
        size = max(2 * size, _MIN_RESCORED) if self.rescorers else size
        masked = [*map(self._mask_protected, inputs)] if self.caution else inputs
        threads = count_jobs(jobs)
        texts, scores, features, sparse, sizes = self._search.decode(masked, size, beam, threads)
        if self.caution:
            texts = [[text.replace(_MASK, "") for text in group] for group in texts]
        if self.rescorers:
            flat = [text for group in texts for text in group]
            columns = [model.score(flat) for model in self.rescorers.values()]
            features = np.column_stack([features, *columns])
            scores = (features * list(self.weights.values())).sum(axis=1)
        converted = [i for i, source in enumerate(sources) if source != inputs[i]]
        for i in converted:
            restored = zip(texts[i], retokenize(sources[i], texts[i]), strict=True)
            texts[i] = [sources[i] if old == inputs[i] else new for old, new in restored]
        derivations = Derivations(Decoded(texts, scores, features), sparse, sizes)
        merged = any(len(set(texts[i])) < len(texts[i]) for i in converted)
        return derivations.best_distinct(k) if merged or size > k else derivations

    def _mask_protected(self, source: str) -> str:
        tokens = source.split()
        for index in {*self.caution(tokens)} if self.caution else ():
            tokens[index] = _MASK + tokens[index]
        return " ".join(tokens)

    def _retokenized(self, source: str) -> str:
        converted = self.tokenization.apply(source)
        return converted if converted.count(" ") < _native.MAX_TOKENS else source

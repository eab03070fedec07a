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
_LEAST_BEAM = 30
_DECIMALS = 6
_MASK = "\ufdd0"
"""Unicode keeps this for a program's own use. Before a word, it makes one that nothing knows."""
_RESCORED = 100
"""The least length of the lists that `rescorers` choose from."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Decoder:
    """A monotone phrase-based decoder with a linear model. Safe to share between threads.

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
    """They rescore a longer list. In the search, the first language model stands in for them."""
    tokenization: Tokenization = Tokenization()  # noqa: RUF009
    """That of the training data. Sources are decoded in it, and hypotheses given back in theirs."""
    table_limit: int = 20
    """The most options for a source phrase, or 0 for all."""
    keep_copies: bool = True
    """Whether leaving a phrase as it is stays an option even when it is past the limit."""
    unknown_word_score: float = 0.0
    """Added to the score, but to no feature, for each word that the table has no option for."""
    caution: Callable[[Sequence[str]], Iterable[int]] | None = None
    """Gives the places of the tokens that are to stay. They are decoded as unknown words."""
    _search: _native.Decoder = field(init=False, repr=False)

    def __post_init__(self) -> None:
        if not all(abs(weight) < 1e15 for weight in self.weights.values()):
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
            stood_in_for = weights.pop()
            weights[first_model] += stood_in_for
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
        models += [
            make(m.model._native, m.classes._native, False) for m in self.class_models.values()
        ]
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
        """The k best distinct hypotheses of each tokenised sentence, each with its best derivation.

        `beam` is the most paths kept at each source position, and at least k; 0 prunes nothing, and
        the default is 3k, or 30 if that is more. A list is shorter than k only if the lattice holds
        fewer sentences.
        """
        names, size = tuple(self.weights), math.ceil(_HYPOTHESES_A_BATCH / max(k, 10))
        for batch in batched(map(as_sentence, sources), size):
            decoded = self.decode(batch, k, beam=beam, jobs=jobs)
            scores, last = decoded.scores.tolist(), 0
            for source, texts in zip(batch, decoded.texts, strict=True):
                rows = slice(last, last := last + len(texts))
                features = FeatureBlock(names, decoded.features[rows].tobytes())
                yield NBest(source, Hypotheses(texts, scores[rows], features))

    def decode(
        self, sources: Sequence[str], k: int, *, beam: int | None = None, jobs: int | None = None
    ) -> Decoded:
        """The same lists as `nbest`, all at once, as arrays."""
        found = self.derivations(sources, k, beam=beam, jobs=jobs).lists
        for at, texts in enumerate(found.texts):
            # Two hypotheses may have become one in the source's tokens.
            if len(texts) < k and self._as_trained(sources[at]) != sources[at]:
                longer = self._find([sources[at]], k, min(4 * k, MAX_HYPOTHESES), beam, 1)
                found = found.with_list(at, longer.lists)
        # Further digits are the noise of 32-bit scores. Adding zero turns -0.0 into 0.0.
        return Decoded(found.texts, *(values.round(_DECIMALS) + 0.0 for values in found[1:]))

    def derivations(
        self, sources: Sequence[str], k: int, *, beam: int | None = None, jobs: int | None = None
    ) -> Derivations:
        """Lists with their sparse features, for tuning."""
        return self._find(sources, k, k, beam, jobs)

    def _find(
        self, sources: Sequence[str], k: int, size: int, beam: int | None, jobs: int | None
    ) -> Derivations:
        """The k best of the search's `size` best."""
        beam = max(_LEAST_BEAM, 3 * k) if beam is None else beam
        if not 1 <= k <= MAX_HYPOTHESES or not 0 <= beam < 2**32:
            raise InputError(f"k must be from 1 to {MAX_HYPOTHESES:,}, and the beam 0 or more")
        inputs = [self._as_trained(source) for source in sources]
        size = max(2 * size, _RESCORED) if self.rescorers else size
        texts, scores, features, sparse, sizes = self._search.decode(
            [*map(self._masked, inputs)] if self.caution else inputs, size, beam, count_jobs(jobs)
        )
        if self.caution:
            texts = [[text.replace(_MASK, "") for text in listed] for listed in texts]
        if self.rescorers:
            flat = [text for listed in texts for text in listed]
            features = np.column_stack(
                [features, *(m.score(flat) for m in self.rescorers.values())]
            )
            scores = (features * list(self.weights.values())).sum(axis=1)
        converted = [at for at, source in enumerate(sources) if source != inputs[at]]
        for at in converted:
            restored = zip(texts[at], retokenize(sources[at], texts[at]), strict=True)
            texts[at] = [sources[at] if old == inputs[at] else new for old, new in restored]
        found = Derivations(Decoded(texts, scores, features), sparse, sizes)
        merged = any(len(set(texts[at])) < len(texts[at]) for at in converted)
        return found.best_distinct(k) if merged or size > k else found

    def _masked(self, source: str) -> str:
        tokens = source.split()
        for at in {*self.caution(tokens)} if self.caution else ():
            tokens[at] = _MASK + tokens[at]
        return " ".join(tokens)

    def _as_trained(self, source: str) -> str:
        converted = self.tokenization.apply(source)
        return converted if converted.count(" ") < _native.MAX_TOKENS else source

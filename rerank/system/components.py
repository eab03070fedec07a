"""The components of a decoder, each learnt from sentence pairs when it is first needed."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar, cast

from rerank import lm
from rerank.decoder import (
    AlignedCorpus,
    Decoder,
    PhraseClassifier,
    PhraseTable,
    PhraseTemplates,
    train_phrase_classifier,
)
from rerank.decoder.joint_model import train_joint_model
from rerank.decoder.lexicon import Lexicon
from rerank.decoder.operations import train_operation_model
from rerank.decoder.sparse import SparseWeights
from rerank.decoder.untuned import ARC_FEATURES, untuned_decoder
from rerank.suggest import Suggester, WordList, train_edit_rules, train_speller
from rerank.system.decoder_settings import DecoderSettings
from rerank.system.native_text import NativeModels
from rerank.text.tokenization import Tokenization

T = TypeVar("T")

_TABLE_LIMIT = 12
_LONGEST_SINGLETON = 3


class Components:
    """The components from `pairs`, the `chosen` ones of `aligned`. Decoders may share them."""

    def __init__(
        self,
        aligned: AlignedCorpus,
        chosen: Sequence[int],
        pairs: Sequence[tuple[str, str]],
        tokenization: Tokenization,
        *,
        pruned: bool,
    ) -> None:
        self._aligned = aligned
        self._chosen = chosen
        self._pairs = pairs
        self._targets = [target for _, target in pairs]
        self._tokenization = tokenization
        self._pruned = pruned
        self._cache: dict[str, object] = {}

    def decoder(
        self, settings: DecoderSettings, native: NativeModels, fill_up: PhraseTable | None
    ) -> Decoder:
        """Return an untuned decoder. Calls may differ only in `settings` and the classes needed."""
        table = self._once("table", lambda: self._table(fill_up))
        prune = (0, 0, 1) if self._pruned else ()
        model = self._once("lm", lambda: lm.train_language_model(self._targets, prune=prune))
        operations = joint_model = None
        if "nnjm" in settings.features:
            joint_model = self._once("nnjm", lambda: train_joint_model(self._pairs))
        if "osm" in settings.features:
            operations = self._once("osm", lambda: train_operation_model(self._pairs))
        sets = settings.sparse_sets
        decoder = untuned_decoder(
            table,
            {"lm": model, **native.language_models},
            settings.among(ARC_FEATURES),
            suggesters=self._suggesters(settings, native, model),
            classifier=self._classifier(settings, native),
            sparse=SparseWeights.zeros(sets, native.classes) if sets else None,
            class_models={
                name: native.class_models.get(name) or self._class_model(name, classes)
                for name, classes in [("class-lm", native.classes), ("tag-lm", native.tags)]
                if classes and name in settings.features
            },
            operations=operations,
            joint_model=joint_model,
            rescorers=native.rescorers,
        )
        return replace(decoder, tokenization=self._tokenization, table_limit=_TABLE_LIMIT)

    def lexicon(self) -> Lexicon:
        return self._once("lexicon", lambda: self._aligned.lexicon(self._chosen))

    def _table(self, fill_up: PhraseTable | None) -> PhraseTable:
        limit = {"longest_singleton": _LONGEST_SINGLETON} if self._pruned else {}
        table = self._aligned.phrase_table(self._chosen, **limit)
        return table.filled_up(fill_up) if fill_up else table

    def _classifier(
        self, settings: DecoderSettings, native: NativeModels
    ) -> PhraseClassifier | None:
        if not (names := settings.among(["vw", "vw-edits"])):
            return None
        templates = PhraseTemplates(native.classes, edits="vw-edits" in names)
        return self._once(
            names[-1], lambda: train_phrase_classifier(self._aligned, self._chosen, templates)
        )

    def _suggesters(
        self, settings: DecoderSettings, native: NativeModels, model: lm.LanguageModel
    ) -> list[Suggester]:
        def words() -> WordList:
            native_models = native.language_models.values()
            return self._once("words", lambda: WordList.from_models(model, native_models))

        suggesters: list[Suggester] = []
        if "spelling" in settings.features:
            suggesters.append(self._once("spelling", lambda: train_speller(self._pairs, words())))
        if "rules" in settings.features and (classes := native.classes):
            rules = self._once("rules", lambda: train_edit_rules(self._pairs, words(), classes))
            suggesters.append(rules)
        return suggesters

    def _class_model(self, name: str, classes: lm.WordClasses) -> lm.ClassModel:
        return self._once(name, lambda: lm.train_class_model(self._targets, classes))

    def _once(self, name: str, make: Callable[[], T]) -> T:
        if name not in self._cache:
            self._cache[name] = make()
        return cast(T, self._cache[name])

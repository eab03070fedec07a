"""The assembly of an untuned decoder, with the weights that tuning starts from."""

from collections.abc import Mapping, Sequence

from rerank import _native
from rerank.decoder.alignment import TABLE_FEATURES
from rerank.decoder.decoder import Decoder
from rerank.decoder.joint_model import JointModel
from rerank.decoder.phrase_classifier import PhraseClassifier
from rerank.decoder.phrase_table import PhraseTable
from rerank.decoder.sparse import SparseWeights
from rerank.lm import ClassModel, KenLanguageModel, LanguageModel
from rerank.suggest import Suggester

ARC_FEATURES = (
    "word-penalty",
    "phrase-penalty",
    "word-distance",
    "character-distance",
    "edit-counts",
)

# These weights are cautious, and matter most with little data to tune on. Others start at 0.
_START_WEIGHTS = {
    "phrase-inverse": 0.4,
    "lexical-inverse": 0.15,
    "phrase-direct": 0.4,
    "provenance": -0.3,
    "word-penalty": -0.7,
    "character-distance": -0.3,
    "deletions": -0.8,
    "insertions": -0.5,
    "substitutions": -0.3,
    "spelling": -5.0,
    "spelling-errors": 0.5,
    "spelling-known": -0.5,
    "spelling-length": 3.0,
    "spelling-capital": -1.0,
    "spelling-split": -6.0,
    "spelling-join": -1.0,
    "rule-delete": -3.0,
    "rule-replace": -1.0,
    "rule-inflect": -0.5,
    "rule-case": -2.5,
    "rule-odds": 0.6,
    "vw": 0.1,
    "nnjm": 0.1,
}
_WORD_MODELS_WEIGHT, _OTHER_MODEL_WEIGHT = 0.6, 0.15


def untuned_decoder(
    table: PhraseTable,
    language_models: Mapping[str, LanguageModel],
    arc_features: Sequence[str] = ("word-penalty", "phrase-penalty", "character-distance"),
    *,
    suggesters: Sequence[Suggester] = (),
    classifier: PhraseClassifier | None = None,
    sparse: SparseWeights | None = None,
    class_models: Mapping[str, ClassModel] | None = None,
    operations: LanguageModel | None = None,
    joint_model: JointModel | None = None,
    rescorers: Mapping[str, KenLanguageModel] | None = None,
) -> Decoder:
    """Build a decoder for a table from `AlignedCorpus`, with some of the `ARC_FEATURES`."""
    class_models, rescorers = class_models or {}, rescorers or {}
    names = [*TABLE_FEATURES, "provenance"][: table.width]
    names += [name for suggester in suggesters for name in suggester.columns]
    names += [name for feature in arc_features for name in _native.arc_feature_columns(feature)]
    names += ["vw"] if classifier else []
    share = _WORD_MODELS_WEIGHT / (len(language_models) + len(rescorers) or 1)
    weights = {name: _START_WEIGHTS.get(name, 0.0) for name in names}
    weights |= dict.fromkeys(sparse.sets if sparse else (), 1.0)
    weights |= dict.fromkeys(language_models, share)
    weights |= dict.fromkeys([*class_models, *(["osm"] if operations else [])], _OTHER_MODEL_WEIGHT)
    weights |= {"nnjm": _START_WEIGHTS["nnjm"]} if joint_model else {}
    weights |= dict.fromkeys(rescorers, share)
    return Decoder(
        table=table,
        language_models=language_models,
        arc_features=arc_features,
        weights=weights,
        suggesters=suggesters,
        classifier=classifier,
        sparse=sparse,
        class_models=class_models,
        operations=operations,
        joint_model=joint_model,
        rescorers=rescorers,
    )

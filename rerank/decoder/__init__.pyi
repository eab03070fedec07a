from .alignment import AlignedCorpus as AlignedCorpus
from .decoder import Decoder as Decoder
from .moses import load_moses as load_moses
from .moses_export import export_moses as export_moses
from .phrase_classifier import (
    PhraseClassifier as PhraseClassifier,
    PhraseTemplates as PhraseTemplates,
    train_phrase_classifier as train_phrase_classifier,
)
from .phrase_table import PhraseTable as PhraseTable
from .tuning.runs import Tuned as Tuned, tune as tune
from .tuning.tuner import Fold as Fold, Tuning as Tuning

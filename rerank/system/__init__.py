"""The model directory, and the whole corrector: training it and opening it."""

from rerank.system.combiner_training import train_combiner
from rerank.system.confusion_training import train_confusion
from rerank.system.decoder_settings import FEATURES, DecoderSettings, choose_features
from rerank.system.decoder_training import retune, train_decoder
from rerank.system.material import Material, decode_material
from rerank.system.model import Model
from rerank.system.native_part import cached_native
from rerank.system.native_text import NativeModels, read_native
from rerank.system.selection_settings import Plugins, SelectionSettings
from rerank.system.starter import open_model
from rerank.system.training import train_edits, train_ranker, train_system
from rerank.system.training_data import TrainingData

__all__ = [
    "FEATURES",
    "DecoderSettings",
    "Material",
    "Model",
    "NativeModels",
    "Plugins",
    "SelectionSettings",
    "TrainingData",
    "cached_native",
    "choose_features",
    "decode_material",
    "open_model",
    "read_native",
    "retune",
    "train_combiner",
    "train_confusion",
    "train_decoder",
    "train_edits",
    "train_ranker",
    "train_system",
]

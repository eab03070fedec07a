from .model import Model as Model, open_model as open_model
from .parts.part import Part as Part
from .plugins import Plugins as Plugins
from .training.combiner import train_combiner as train_combiner
from .training.confusion import train_confusion as train_confusion
from .training.data import TrainingData as TrainingData
from .training.decoder import retune as retune, train_decoder as train_decoder
from .training.decoder_settings import (
    FEATURES as FEATURES,
    DecoderSettings as DecoderSettings,
    choose_features as choose_features,
)
from .training.material import Material as Material, decode_material as decode_material
from .training.native_cache import cached_native as cached_native
from .training.native_text import NativeModels as NativeModels, read_native as read_native
from .training.selection_settings import SelectionSettings as SelectionSettings
from .training.system import (
    train_edits as train_edits,
    train_part as train_part,
    train_ranker as train_ranker,
    train_system as train_system,
)
from .training.verifier import train_verifier as train_verifier
from .update import set_language as set_language

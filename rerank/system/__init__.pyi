from .combiner import train_combiner as train_combiner
from .confusion import train_confusion as train_confusion
from .decoder import retune as retune, train_decoder as train_decoder
from .decoder_settings import (
    FEATURES as FEATURES,
    DecoderSettings as DecoderSettings,
    choose_features as choose_features,
)
from .model import Model as Model, Part as Part, Plugins as Plugins
from .native_cache import cached_native as cached_native
from .native_text import NativeModels as NativeModels, read_native as read_native
from .selection import SelectionSettings as SelectionSettings
from .training_data import TrainingData as TrainingData
from .training_lists import (
    TrainingLists as TrainingLists,
    decode_training_lists as decode_training_lists,
)
from .verifier import train_verifier as train_verifier
from .whole_system import (
    train_edits as train_edits,
    train_part as train_part,
    train_ranker as train_ranker,
    train_system as train_system,
)

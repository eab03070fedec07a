from .classes import (
    ClassModel as ClassModel,
    WordClasses as WordClasses,
    train_class_model as train_class_model,
)
from .kenlm import KenLanguageModel as KenLanguageModel, SentenceModel as SentenceModel
from .kneser_ney import train_language_model as train_language_model
from .neural import NeuralLanguageModel as NeuralLanguageModel
from .ngram import LanguageModel as LanguageModel

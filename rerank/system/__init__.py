"""The model directory, and the whole corrector: training it and opening it."""

from rerank.system.model import Model
from rerank.system.training import train_decoder, train_edits, train_system

__all__ = ["Model", "train_decoder", "train_edits", "train_system"]

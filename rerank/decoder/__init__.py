"""The phrase-based decoder: alignment, phrase tables, search and tuning."""

from rerank.decoder.alignment import AlignedCorpus
from rerank.decoder.decoder import Decoder, untuned_decoder
from rerank.decoder.moses import load_moses
from rerank.decoder.phrase_table import PhraseTable
from rerank.decoder.tuning import tune

__all__ = ["AlignedCorpus", "Decoder", "PhraseTable", "load_moses", "tune", "untuned_decoder"]

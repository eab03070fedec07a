"""A noisy-channel speller for any alphabet, with the error model of Brill and Moore (2000)."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator

from rerank import _native
from rerank.suggest.suggester import Suggester
from rerank.suggest.word_list import WordList
from rerank.text import extract_edits
from rerank.text.files.binary_models import BinaryModel

_LONGEST_PIECE = _native.ErrorModel.LONGEST_PIECE
_SMOOTHING = 10
"""This is added to each piece's count, so that a rare one does not seem always to be misspelt."""


class ErrorModel(BinaryModel[_native.ErrorModel]):
    """The probability that pieces of up to three characters are written as other pieces."""

    _opener = _native.ErrorModel

    @classmethod
    def train(cls, misspellings: Iterable[tuple[str, str]]) -> "ErrorModel":
        """Train on pairs of what was meant and what was written. With none, all edits are alike."""
        slips: Counter[tuple[str, str]] = Counter()
        pieces: Counter[str] = Counter()
        for pair in misspellings:
            meant, written = (f" {word.lower()} " for word in pair)
            slips.update(_slips(meant, written))
            for length in range(_LONGEST_PIECE + 1):
                pieces.update(
                    meant[start : start + length] for start in range(len(meant) - length + 1)
                )
        log_probs = [
            (meant, written, math.log((count - 0.5) / (pieces[meant] + _SMOOTHING)))
            for (meant, written), count in slips.items()
        ]
        # An unseen slip counts as seen a tenth of a time, in a letter of average frequency.
        letters = [count for piece, count in pieces.items() if len(piece) == 1] or [0]
        unseen = math.log(0.1 / (sum(letters) / len(letters) + _SMOOTHING))
        return cls(_native.ErrorModel.compile(log_probs, unseen))


class Speller(Suggester):
    """A speller that respells and splits rare or unknown words, and joins two words into one.

    It leaves alone what is not all letters, acronyms, and a capitalised word inside a sentence.
    """

    def __init__(self, words: WordList, errors: ErrorModel) -> None:
        super().__init__(_native.Speller(words._native, errors._native))
        self.words = words
        self.errors = errors


def train_speller(pairs: Iterable[tuple[str, str]], words: WordList) -> Speller:
    """Learn how words are misspelt from pairs of a source and its correction."""
    return Speller(words, ErrorModel.train(_misspellings(pairs, words)))


def _misspellings(pairs: Iterable[tuple[str, str]], words: WordList) -> Iterator[tuple[str, str]]:
    for source, target in pairs:
        tokens = source.split()
        for start, end, meant in extract_edits(source, target):
            written = " ".join(tokens[start:end])
            if (
                written.isalpha()
                and 10 * words.count(written) < words.count(meant)
                and 0.5 < _native.spelling_similarity(written, meant) < 1
            ):
                yield meant, written


def _slips(meant: str, written: str) -> set[tuple[str, str]]:
    """Return every pair of short pieces that holds a change, in one alignment of the words."""
    from rapidfuzz.distance import Levenshtein

    corners = [(0, 0)]
    for block in Levenshtein.opcodes(meant, written):
        across, down = block.src_end > block.src_start, block.dest_end > block.dest_start
        while corners[-1] != (block.src_end, block.dest_end):
            corners.append((corners[-1][0] + across, corners[-1][1] + down))
    return {
        (meant[i:k], written[j:m])
        for index, (i, j) in enumerate(corners)
        for k, m in corners[index + 1 : index + 2 * _LONGEST_PIECE]
        if max(k - i, m - j) <= _LONGEST_PIECE and meant[i:k] != written[j:m]
    }

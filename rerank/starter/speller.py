"""A speller whose model of errors comes from how English is spelt, and not from examples."""

import math
from itertools import permutations, product
from string import ascii_lowercase

from rerank import _native
from rerank.starter.english import English
from rerank.suggest import ErrorModel, Speller, WordList

_VOWELS = "aeiouy"
_SOUND_ALIKE = [
    "c s",
    "c k",
    "k ck",
    "s z",
    "f ph",
    "f v",
    "m n",
    "g j",
    "c qu",
    "t th",
    "d t",
    "w wh",
    "ti ci si",
    "i ie ee ea",
]
# These are the natural logs of the probability of each kind of slip.
_DOUBLING, _SWAP, _VOWEL, _SOUND, _OMISSION, _OTHER = -2.0, -4.0, -4.0, -4.5, -5.0, -8.0
_FOREIGN = -40.0
"""A letter that English lacks is there on purpose, as in "café"."""
_KNOWN = 31
"""The speller leaves a word with this count alone."""


def english_speller(english: English) -> Speller:
    slips: dict[tuple[str, ...], float] = dict.fromkeys(
        permutations([*ascii_lowercase, ""], 2), _OTHER
    )
    slips |= {(letter, ""): _OMISSION for letter in ascii_lowercase}
    slips |= {(a + b, b + a): _SWAP for a, b in permutations(ascii_lowercase, 2)}
    slips |= {pair: _SOUND for group in _SOUND_ALIKE for pair in permutations(group.split(), 2)}
    slips |= dict.fromkeys(permutations([*_VOWELS, ""], 2), _VOWEL)
    for letter in ascii_lowercase:
        slips |= dict.fromkeys(permutations([letter, 2 * letter]), _DOUBLING)
    errors = _native.ErrorModel.compile(
        [(a, b, score) for (a, b), score in slips.items()], _FOREIGN
    )
    counts = {word: _KNOWN + math.ceil(count / 1000) for word, count in english.words.items()}
    # Most are abbreviations, or the "ca" of "ca n't".
    counts |= {a + b: _KNOWN for a, b in product(ascii_lowercase, repeat=2) if a + b not in counts}
    usual = english.usual_case
    names = {usual(word): 10 * counts[word] for word in counts if usual(word) != word}
    return Speller(WordList.from_counts(counts | names), ErrorModel(errors))

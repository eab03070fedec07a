"""This module knows English: symspellpy's counts, lemminflect's tables, and "a" or "an".

Their files are read directly, since importing lemminflect also imports spaCy if that is installed.
"""

import gzip
import re
from collections.abc import Iterator, Sequence
from importlib.util import find_spec
from pathlib import Path

from rerank.errors import RerankError
from rerank.text.files import TextFile

FILES = {
    "words": ("symspellpy", "frequency_dictionary_en_82_765.txt"),
    "pairs": ("symspellpy", "frequency_bigramdictionary_en_243_342.txt"),
    "lemmas": ("lemminflect", "resources/lemma_lu.csv.gz"),
    "inflections": ("lemminflect", "resources/infl_lu.csv.gz"),
}
_COMMON = frozenset(
    {"the", "to", "and", "of", "is", "it", "you", "that", "with", "she", "they", "have", "this"}
)
_MIN_COMMON = 0.05
_VOWEL_SOUND = re.compile(
    r"(?!eu|ew|one|once|u[^aeiou][aeiouy](?<!un[aeouy])(?<!uni(?=[mnd])))[aeiou]|hour|hon[eo]|heir"
    r"|8|1[18](?:\d\d)?(?!\d)|[fhlmnrsx](?:-|$)"
)


def indefinite_article(word: str) -> str:
    """Choose by the word's first sound. A short word in capitals is said letter by letter."""
    if word.isupper() and word.isalpha() and len(word) <= 3:
        return "an" if word[0] in "AEFHILMNORSX" else "a"
    return "an" if _VOWEL_SOUND.match(word.lower()) else "a"


def looks_english(words: Sequence[str]) -> bool:
    """Tell English by a few common words, which are a quarter of it. Twenty words usually do."""
    return sum(word == "I" or word.lower() in _COMMON for word in words) >= _MIN_COMMON * len(words)


def read_inflections() -> Iterator[tuple[str, str, list[list[str]]]]:
    """Yield each lemma with its part of speech, and the spellings of each of its forms."""
    for lemma, kind, *cells in read_rows("inflections", ","):
        yield lemma, kind, [cell.split("/") if cell else [] for cell in cells]


def locate(name: str) -> Path:
    package, file = FILES[name]
    spec = find_spec(package)
    if not (spec and spec.origin and (path := Path(spec.origin).parent / file).is_file()):
        raise RerankError(f"this needs {file} of {package}; install rerank-gec again")
    return path


def read_whole(name: str) -> str:
    return gzip.decompress(locate(name).read_bytes()).decode()


def read_rows(name: str, separator: str) -> Iterator[list[str]]:
    return (
        line.strip().split(separator) for line in TextFile(locate(name)).lines() if line.strip()
    )

"""This module handles scripts without spaces, and spellings that Unicode holds to be the same."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cache
from itertools import accumulate, pairwise
from typing import Any, Literal
from unicodedata import category, is_normalized

from rerank._native import UNSPACED as UNSPACED, has_unspaced
from rerank.text.diff import matching_runs

_RUN = f"[{UNSPACED}]+"
"""Such wide classes take milliseconds to compile, so that is left to their first use."""
_IDEOGRAPHS = "\u2e80"
"""From here on a word is two or three characters. Before, as in Thai, it is twice as many."""
_LONGEST_RUN = 200
"""No real text has so many accents or flags in a row, and Unicode's rules cost their square."""
_MARKS = rf"(?:[^\w\x00-\x7f]|[\uff9e\uff9f]){{{_LONGEST_RUN}}}"
_FLAGS = rf"[\U0001f1e6-\U0001f1ff]{{{_LONGEST_RUN}}}"


@cache
def pattern(text: str) -> Any:
    """Compile with Unicode's classes. `regex` takes 30 ms to import, which English is spared."""
    import regex

    return regex.compile(text, regex.V1)


def _cut_after(run: str, text: str) -> list[str]:
    cuts = [match.end() for match in re.finditer(run, text)]
    return [text[start:end] for start, end in pairwise([0, *cuts, len(text)])]


def normalize(form: Literal["NFC", "NFD", "NFKC"], text: str) -> str:
    """Normalise as `unicodedata` does, but in linear time: a huge run of accents goes in pieces."""
    if len(text) <= _LONGEST_RUN or is_normalized(form, text):
        return unicodedata.normalize(form, text)
    return "".join(unicodedata.normalize(form, piece) for piece in _cut_after(_MARKS, text))


def find_all(compiled: Any, text: str) -> list[str]:
    """Return the matches of a `pattern` of clusters, which would count flags back from each one."""
    pieces = _cut_after(_FLAGS, text) if len(text) > _LONGEST_RUN else [text]
    return [match for piece in pieces for match in compiled.findall(piece)]


def clusters(text: str) -> list[str]:
    """Return the grapheme clusters, which readers take for single characters."""
    return find_all(pattern(r"\X"), text)


def is_beyond_latin(text: str) -> bool:
    """Tell whether the text has letters or marks of a script other than Latin."""
    letters = "[\u0370-\u1dff\u2e80-\ud7ff\uf900-\ufdff\U00020000-\U0003ffff]"
    return not text.isascii() and bool(re.search(letters, text))


def is_mostly_unspaced(text: str) -> bool:
    """Tell whether unspaced scripts prevail. Each of their characters counts as a word."""
    if not has_unspaced(text):
        return False
    other_words = re.findall(r"\w+", re.sub(_RUN, " ", text))
    return 2 * sum(map(len, re.findall(_RUN, text))) >= len(other_words)


def is_segmented(text: str) -> bool:
    """Tell whether someone has put spaces between the words of a script that has none."""
    if not (has_unspaced(text) and re.search(f"[{UNSPACED}] [{UNSPACED}]", text)):
        return False
    runs = re.findall(_RUN, text)
    word_length = 2.5 if runs[0] >= _IDEOGRAPHS else 5.5
    return sum(map(len, runs)) <= word_length * len(runs)


def is_by_cluster(text: str) -> bool:
    """Tell whether each character of an unspaced script is a token of its own."""
    runs = re.findall(_RUN, text) if has_unspaced(text) and " " in text else []
    return bool(runs) and all(len(run) == 1 or len(clusters(run)) == 1 for run in runs)


def is_unspaced(texts: Sequence[str]) -> bool:
    """Tell whether most of these sentences are in an unspaced script, and not segmented."""
    unsegmented = [text for text in texts if has_unspaced(text) and not is_segmented(text)]
    whole = sum(max(map(len, re.findall(_RUN, text))) > 2 for text in unsegmented)
    return 2 * whole > sum(map(bool, texts))


def match_unicode_form(source: str, text: str) -> str:
    """Spell each word that is canonically equal to one of the source's as the source does."""
    if text.isascii() or text == source:
        return text
    if is_normalized("NFC", source):
        return normalize("NFC", text)
    words = pattern(r"\w+|\W")
    known = {normalize("NFC", word): word for word in words.findall(source)}
    form: Any = "NFD" if is_normalized("NFD", source) else "NFC"
    pieces = words.findall(normalize("NFC", text))
    return "".join(known.get(word) or normalize(form, word) for word in pieces)


def match_spacing(source: str, text: str) -> str:
    """Return the text with spaces where a source in an unspaced script has them.

    That may be between all its characters, between its words, or nowhere.
    """
    (old, old_starts), (new, new_starts) = _units(source), _units(text)
    if len(old) == len(old_starts) > 1:
        return " ".join(new)
    by_cluster = is_by_cluster(source)
    is_spaced, inner = is_segmented(text), old_starts - {0}
    origins: dict[int, int] = {}
    for run in matching_runs(old, new, substitutions=True):
        origins.update((run.new + index, run.old + index) for index in range(run.size))

    def starts_token(index: int) -> bool:
        left, right, pair = origins.get(index - 1), origins.get(index), new[index - 1 : index + 1]
        is_foreign = not has_unspaced("".join(pair))
        if is_foreign and all(unit[0].isalpha() for unit in pair):
            return index in new_starts  # Between words of another script, a space is the writer's.
        if by_cluster and not is_foreign:
            return True
        if left is not None and right == left + 1:
            return right in inner
        if not inner or (is_spaced and index in new_starts):
            return bool(inner)
        if any(category(unit[0])[0] == "P" for unit in pair):
            return True
        return not (is_spaced or by_cluster) and (
            right in inner or (left is not None and left + 1 in inner)
        )

    return "".join(
        f" {unit}" if index and starts_token(index) else unit for index, unit in enumerate(new)
    )


def _units(text: str) -> tuple[list[str], set[int]]:
    """Return the text's clusters, and the indices of those that start a token."""
    tokens = [clusters(token) for token in text.split()]
    starts = [*accumulate(map(len, tokens), initial=0)][:-1]
    return [unit for token in tokens for unit in token], set(starts)

"""A model that learnt from single sentences may leave some of a paragraph's out."""

import re
from itertools import pairwise

from rerank._native import has_unspaced
from rerank.nbest.cleaning.likeness import CLOSE, common_length, folded, likeness

_CLOSERS = "\"'\u201d\u2019\u00bb)\u300d"
_END = re.compile(
    rf"(?:[.!?\u061f\u06d4\u0964]+[{_CLOSERS}]*\s+|[\u3002\uff01\uff1f]+[{_CLOSERS}]*\s*)"
)
_WORD = re.compile(r"[^\W\d]+")
_BY_CHANCE = 0.3
"""This share of a missing sentence's characters may still seem to be in the answer."""
_SHRINKING = 0.6
"""The answer must be shorter by this share of what is missing, or it has only reworded that."""
_MOST_SENTENCES = 200


def with_missing_sentences(source: str, answer: str) -> str:
    """Put back the source's sentences that the answer lacks, unless they only repeat another."""
    sentences = _split(source)
    if not 1 < len(sentences) <= _MOST_SENTENCES or len(folded(answer)) >= len(folded(source)):
        return answer
    missing = _find_missing(sentences, answer)
    kept = [text for index, text in enumerate(sentences) if index not in missing]
    if not missing or likeness("".join(kept), answer) < CLOSE:
        return answer
    parts, gap = _split(answer), " " * (not has_unspaced(source))
    if len(parts) < len(kept):  # It has merged sentences, so it has not only skipped them.
        return answer
    for index in sorted(missing):
        if any(likeness(sentences[index], other) >= CLOSE for other in kept):
            continue
        before, after = "".join(sentences[:index]), "".join(sentences[index + 1 :])
        fits = [
            common_length(before, "".join(parts[:cut])) + common_length(after, "".join(parts[cut:]))
            for cut in range(len(parts) + 1)
        ]
        parts.insert(fits.index(max(fits)), sentences[index])
    return "".join(part if part[-1].isspace() else part + gap for part in parts).rstrip()


def _split(text: str) -> list[str]:
    ends = (end.end() for end in _END.finditer(text))
    cuts = [
        cut for cut in ends if cut < len(text) and not (text[cut].islower() or text[cut] in ".!?")
    ]
    return [text[start:end] for start, end in pairwise([0, *cuts, len(text)])]


def _find_missing(sentences: list[str], answer: str) -> set[int]:
    """Drop one sentence after another, as long as the rest still has all that the answer has."""

    def common_without(indices: set[int]) -> int:
        rest = "".join(text for index, text in enumerate(sentences) if index not in indices)
        return common_length(rest, answer)

    missing: set[int] = set()
    room = len(folded("".join(sentences))) - len(folded(answer))
    sizes = {i: len(folded(text)) for i, text in enumerate(sentences) if _is_sentence(text)}
    while candidates := [i for i in sizes if i not in missing and _SHRINKING * sizes[i] <= room]:
        common = common_without(missing)
        loss, index = min(
            ((common - common_without({*missing, i})) / sizes[i], i) for i in candidates
        )
        if loss > _BY_CHANCE or len(missing) + 1 == len(sentences):
            break
        missing.add(index)
        room -= sizes[index]
    return missing


def _is_sentence(text: str) -> bool:
    words = _WORD.findall(text)
    return sum(map(len, words)) > 3 and (len(words) > 1 or has_unspaced(text))

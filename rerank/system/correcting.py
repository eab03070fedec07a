"""Correcting ordinary text with a model."""

import logging
from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

from rerank.combine import Correction, ScoredEdit
from rerank.combine.corrected_text import CorrectedText, text_edits
from rerank.language.passages import Passage, split_passages
from rerank.language.raw_sentence import RawSentence
from rerank.parallel import batched
from rerank.system.model import Model
from rerank.text.files.inputs import quote
from rerank.text.sentences import MAX_TOKENS

log = logging.getLogger(__name__)

_PASSAGES_A_BATCH = 200
_ROOM = 50
"""For a correction to grow, below the limit."""


_Found: TypeAlias = dict[RawSentence, tuple[Correction, list[ScoredEdit]]]


class CorrectedSentence(NamedTuple):
    offset: int
    """Of its first character in the whole text."""
    corrected: CorrectedText
    in_tokens: Correction


class CorrectedPassage(NamedTuple):
    offset: int
    corrected: CorrectedText
    sentences: list[CorrectedSentence]


def correct_lines(
    model: Model, lines: Iterable[str], *, stage: str | None = None, jobs: int | None = None
) -> Iterator[CorrectedPassage]:
    """The lines keep their ends, and the passages' sources together are exactly those lines."""
    offset = 0
    for passages in batched(split_passages(lines), _PASSAGES_A_BATCH):
        sentences = [s for passage in passages for s in passage.sentences if _fits(s)]
        proposals = model.propose([s.source for s in sentences], stage=stage, jobs=jobs)
        found = dict(zip(sentences, proposals, strict=True))
        for passage in passages:
            yield _corrected(passage, offset, found)
            offset += len(passage.text)


def _fits(sentence: RawSentence) -> bool:
    if (length := sentence.source.count(" ") + 1) <= MAX_TOKENS - _ROOM:
        return True
    log.warning(
        "%s has %d tokens, too many for a sentence, so it is left as it is",
        quote(sentence.text),
        length,
    )
    return False


def _corrected(passage: Passage, offset: int, found: _Found) -> CorrectedPassage:
    sentences, everywhere = [], []
    for sentence in passage.sentences:
        correction, proposed = found.get(sentence, (Correction(sentence.source, ()), []))
        everywhere += (edits := text_edits(sentence, correction.edits, proposed))
        own = CorrectedText(sentence.text, tuple(edit.moved(-sentence.start) for edit in edits))
        allowed = sentence.allowed([scored.edit for scored in correction.edits])
        in_tokens = correction._replace(
            edits=tuple(s for s in correction.edits if s.edit in allowed)
        )
        sentences.append(CorrectedSentence(offset + sentence.start, own, in_tokens))
    return CorrectedPassage(offset, CorrectedText(passage.text, tuple(everywhere)), sentences)

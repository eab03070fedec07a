"""Correcting whole texts, passage by passage."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import NamedTuple

from rerank.combine import Correction
from rerank.combine.method import LISTS_A_BATCH, Decision
from rerank.errors import log
from rerank.language import Language
from rerank.language.english_words import looks_english
from rerank.language.passages import Passage, split_passages
from rerank.language.raw_sentence import RawSentence
from rerank.nbest import NBest
from rerank.parallel import batched
from rerank.pipeline.corrected_text import CorrectedText, text_edits
from rerank.pipeline.ordinary_text import allowed_part
from rerank.pipeline.steps import Steps
from rerank.text.files import quote
from rerank.text.sentences import MAX_TOKENS

_ROOM = 50
"""For a correction to grow, below the limit."""


class PlacedPassage(NamedTuple):
    number: int
    offset: int
    passage: Passage


class CorrectedSentence(NamedTuple):
    offset: int
    """Of its first character in the whole text."""
    corrected: CorrectedText
    in_tokens: Correction


class CorrectedPassage(NamedTuple):
    number: int
    """Of its text."""
    offset: int
    corrected: CorrectedText
    sentences: list[CorrectedSentence]


def place_passages(texts: Iterable[Iterable[str]], language: Language) -> Iterator[PlacedPassage]:
    """Each text is lines with their ends, and has at least one passage."""
    for number, lines in enumerate(texts):
        offset = 0
        for passage in split_passages(lines, language):
            yield PlacedPassage(number, offset, passage)
            offset += len(passage.text)
        if not offset:
            yield PlacedPassage(number, 0, Passage("", ()))


def expecting_english(passages: Iterable[PlacedPassage]) -> Iterator[PlacedPassage]:
    """The same passages, after a warning if the starter would damage them."""
    rest = iter(passages)
    first = list(islice(rest, 100))
    words = re.findall(r"[^\W\d]+", " ".join(placed.passage.text for placed in first))
    if len(words) >= 20 and not looks_english(words):
        log.warning("this does not look like English, which is all that the starter model knows")
    yield from chain(first, rest)


def correct_passages(
    alternatives: bool, steps: Steps, passages: Iterable[PlacedPassage], _: int
) -> Iterator[CorrectedPassage]:
    for some in batched(passages, LISTS_A_BATCH):
        sentences = [s for placed in some for s in placed.passage.sentences if _fits(s)]
        decisions = steps.decide(
            [NBest(s.source, ()) for s in sentences],
            None,
            {s.source: s for s in sentences},
            consider=True,
        )
        if not alternatives:
            decisions = (Decision(own.correction, own.nbest) for own in decisions)
        found = dict(zip(sentences, decisions, strict=True))
        yield from (_corrected(*placed, found) for placed in some)


def _fits(sentence: RawSentence) -> bool:
    if (length := sentence.source.count(" ") + 1) <= MAX_TOKENS - _ROOM:
        return True
    log.warning(
        "%s has %d tokens, too many for a sentence, so it is left as it is",
        quote(sentence.text),
        length,
    )
    return False


def _corrected(
    number: int, offset: int, passage: Passage, found: Mapping[RawSentence, Decision]
) -> CorrectedPassage:
    sentences, everywhere = [], []
    for sentence in passage.sentences:
        decision = found.get(sentence)
        if not (decision and decision.correction.edits):
            kept = CorrectedText(sentence.text, ()), Correction(sentence.source, ())
            sentences.append(CorrectedSentence(offset + sentence.start, *kept))
            continue
        correction, _, proposed, _ = decision
        everywhere += (edits := text_edits(sentence, correction.edits, proposed))
        own = CorrectedText(sentence.text, tuple(edit.moved(-sentence.start) for edit in edits))
        in_tokens = allowed_part(sentence, correction)
        sentences.append(CorrectedSentence(offset + sentence.start, own, in_tokens))
    return CorrectedPassage(
        number, offset, CorrectedText(passage.text, tuple(everywhere)), sentences
    )


def joined(passages: Sequence[CorrectedPassage]) -> CorrectedText:
    """All the passages of one text, together."""
    edits = (edit.moved(own.offset) for own in passages for edit in own.corrected.edits)
    return CorrectedText("".join(own.corrected.source for own in passages), tuple(edits))

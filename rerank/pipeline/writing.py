"""A pipeline's results as the commands write them."""

from collections.abc import Iterable, Iterator
from typing import Any

from rerank.combine import Correction
from rerank.errors import OptionError, located
from rerank.nbest.writing import format_lists
from rerank.pipeline.corrected_text import CorrectedText
from rerank.pipeline.documents import CorrectedPassage
from rerank.pipeline.ordinary_text import allowed_part
from rerank.pipeline.steps import Result, Steps
from rerank.text import AnnotatedSentence, format_m2
from rerank.text.files import format_record


def format_results(to: str, steps: Steps, items: Iterable[Any], first: int) -> Iterator[str]:
    """Lists as jsonl or moses; corrections as text, jsonl, or m2, which is always in tokens."""
    results = steps.results(items, first)
    if steps.options.gives_lists:
        yield from format_lists(map(Result.as_list, results), to, first)
        return
    for number, result in enumerate(results, first):
        correction, given, _, _ = result.decision
        if to == "text":
            yield result.as_correction().text.replace("\n", " ") + "\n"
        elif given.systems and given.source and not given.systems.has_source:
            raise OptionError(f"`to` {to} gives edits of the source; give `source`")
        elif to == "m2":
            if result.sentence:
                correction = allowed_part(result.sentence, correction)
            with located(f"sentence {number + 1}"):
                block = correction_as_m2(correction)
            yield block
        elif isinstance(corrected := result.as_correction(), CorrectedText):
            yield corrected.as_json(number)
        else:
            yield correction_as_json(number, correction)


def format_passages(passages: Iterable[CorrectedPassage], to: str, colour: bool) -> Iterator[str]:
    """As text, diff, jsonl or m2."""
    if to in ("text", "diff"):
        texts = (passage.corrected for passage in passages)
        return (each.text if to == "text" else each.diff(colour=colour) for each in texts)
    sentences = (sentence for passage in passages for sentence in passage.sentences)
    if to == "m2":
        return (correction_as_m2(sentence.in_tokens) for sentence in sentences)
    return (s.corrected.as_json(number, offset=s.offset) for number, s in enumerate(sentences))


def correction_as_m2(correction: Correction) -> str:
    edits = [scored.edit for scored in correction.edits]
    return format_m2(AnnotatedSentence.from_edits(correction.source, {0: edits}))


def correction_as_json(number: int, correction: Correction) -> str:
    tokens = correction.source.split()
    edits = [
        {
            "start": edit.start,
            "end": edit.end,
            "original": " ".join(tokens[edit.start : edit.end]),
            "replacement": edit.replacement,
            "confidence": round(confidence, 6),
            "origin": origin,
        }
        for edit, confidence, origin in correction.edits
    ]
    return format_record(
        {"id": number, "source": correction.source, "text": correction.text, "edits": edits}
    )

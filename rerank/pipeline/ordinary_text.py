"""Ordinary text goes into tokens on the way in, and back on the way out."""

from collections.abc import Sequence

from rerank.combine import Correction
from rerank.errors import InputError
from rerank.language import Language
from rerank.language.raw_sentence import RawSentence
from rerank.nbest import Hypothesis, NBest
from rerank.pipeline.corrected_text import CorrectedText, text_edits
from rerank.text import AnnotatedSentence, extract_edits
from rerank.text.files import quote


def tokenize_list(nbest: NBest, language: Language) -> tuple[list[RawSentence], NBest]:
    """The list in tokens, and the sentences that its correction may be based on."""
    texts = [hypothesis.text for hypothesis in nbest.hypotheses]
    if nbest.systems and not nbest.systems.has_source:
        sentences = [RawSentence(text, language) for text in texts]
        source, texts = "", [sentence.source for sentence in sentences]
    else:
        sentences = [sentence := RawSentence(nbest.source, language)]
        source, texts = sentence.source, sentence.as_tokens(texts) if texts else []
    hypotheses = (Hypothesis(text, *h[1:]) for h, text in zip(nbest.hypotheses, texts, strict=True))
    return sentences, nbest._replace(source=source, hypotheses=tuple(hypotheses))


def tokenize_gold(sentence: RawSentence, references: Sequence[str]) -> AnnotatedSentence:
    if not references:
        raise InputError(f"{quote(sentence.text)} has no reference")
    return AnnotatedSentence.from_references(sentence.source, sentence.retokenize(references))


def allowed_part(sentence: RawSentence, correction: Correction) -> Correction:
    """Without the edits of what is not prose."""
    allowed = sentence.allowed([scored.edit for scored in correction.edits])
    return correction._replace(edits=tuple(own for own in correction.edits if own.edit in allowed))


def restore_correction(sentence: RawSentence, correction: Correction) -> CorrectedText:
    return CorrectedText(sentence.text, tuple(text_edits(sentence, correction.edits)))


def restore_list(sentence: RawSentence, nbest: NBest) -> NBest:
    """Without the edits that the sentence does not allow, and a beam still distinct."""
    distinct: dict[tuple[str, int], Hypothesis] = {}
    for at, hypothesis in enumerate(nbest.hypotheses):
        distinct.setdefault((sentence.permitted(hypothesis.text), at * nbest.sampled), hypothesis)
    hypotheses = (
        hypothesis._replace(text=sentence.apply(extract_edits(sentence.source, text)))
        for (text, _), hypothesis in distinct.items()
    )
    return NBest(sentence.text, tuple(hypotheses), nbest.sampled)

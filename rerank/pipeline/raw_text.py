"""Raw text goes into tokens on the way in, and back on the way out."""

from collections.abc import Sequence

from rerank.errors import InputError
from rerank.language import Language
from rerank.language.raw_sentence import RawSentence
from rerank.nbest import Hypothesis, NBest
from rerank.nbest.lists import central
from rerank.selection.correction import Correction
from rerank.text import AnnotatedSentence, extract_edits
from rerank.text.files import quote


def tokenize_list(nbest: NBest, language: Language) -> NBest:
    """Return the list in tokens. With no source, the output that stands in for it is `written`."""
    texts = nbest.hypotheses.texts
    if nbest.systems and not nbest.systems.has_source:
        outputs = [RawSentence(text, language) for text in texts]
        tokenized = [output.source for output in outputs]
        source = central(tokenized)
        written = next((o for o in outputs if o.source == source), RawSentence("", language))
    else:
        written = RawSentence(nbest.source, language)
        tokenized = written.as_tokens(texts) if texts else []
    hypotheses = nbest.hypotheses.with_texts(tokenized)
    return nbest.replace(source=written.source, hypotheses=hypotheses, written=written)


def tokenize_gold(sentence: RawSentence, references: Sequence[str]) -> AnnotatedSentence:
    if not references:
        raise InputError(f"{quote(sentence.text)} has no reference")
    return AnnotatedSentence.from_references(sentence.source, sentence.retokenize(references))


def allowed_part(sentence: RawSentence, correction: Correction) -> Correction:
    """Drop the edits of what is not prose."""
    allowed = sentence.allowed([scored.edit for scored in correction.edits])
    return Correction(correction.source, tuple(s for s in correction.edits if s.edit in allowed))


def as_written(sentence: RawSentence, nbest: NBest) -> NBest:
    """Return the list as raw text, with only the allowed edits. A beam stays distinct."""
    hypotheses: dict[object, Hypothesis] = {}
    for index, hypothesis in enumerate(nbest.hypotheses):
        tokens = sentence.permitted(hypothesis.text)
        text = sentence.apply(extract_edits(sentence.source, tokens))
        hypotheses.setdefault(index if nbest.sampled else tokens, hypothesis._replace(text=text))
    return nbest.replace(source=sentence.text, hypotheses=hypotheses.values(), written=None)

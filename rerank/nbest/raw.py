"""Lists of ordinary text, into tokens and back."""

from rerank.language.raw_sentence import RawSentence
from rerank.nbest.lists import Hypothesis, NBest
from rerank.text import extract_edits


def tokenize_list(nbest: NBest) -> tuple[RawSentence, NBest]:
    sentence = RawSentence(nbest.source)
    texts = sentence.as_tokens([hypothesis.text for hypothesis in nbest.hypotheses])
    hypotheses = (h._replace(text=text) for h, text in zip(nbest.hypotheses, texts, strict=True))
    return sentence, NBest(sentence.source, tuple(hypotheses), nbest.sampled)


def _permitted(sentence: RawSentence, nbest: NBest) -> NBest:
    """A list for `sentence.source` without the edits that it does not allow, and still distinct."""
    distinct: dict[str, Hypothesis] = {}
    for hypothesis in nbest.hypotheses:
        text = sentence.permitted(hypothesis.text)
        distinct.setdefault(text, hypothesis._replace(text=text))
    return nbest._replace(hypotheses=tuple(distinct.values()))


def restore_list(sentence: RawSentence, nbest: NBest) -> NBest:
    """A list for `sentence.source` as ordinary text."""
    hypotheses = (
        h._replace(text=sentence.apply(extract_edits(sentence.source, h.text)))
        for h in _permitted(sentence, nbest).hypotheses
    )
    return NBest(sentence.text, tuple(hypotheses), nbest.sampled)

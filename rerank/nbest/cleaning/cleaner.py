"""From a listing as its file has it to a list that can be compared with its source."""

from itertools import pairwise

from rerank import _native
from rerank.errors import log
from rerank.nbest.listing import Listing, ListOptions, Text
from rerank.nbest.lists import Hypothesis, NBest
from rerank.text.inspection import Inspector
from rerank.text.marks import may_have_marks, remove_marks
from rerank.text.sentences import MAX_TOKENS, as_sentence
from rerank.text.tokenizer import retokenize

_NOTICES = {
    "missing": "sentences have no usable hypothesis, so the source stands in",
    "empty": "outputs are empty, and have no say",
    "absent": "sentences are absent, so their lines are empty; with --source they would be kept",
    "unusable": "sentences have answers that are null, cut off or only comment, which are left out",
    "unsorted": "lists were not in order of score, so they are sorted, highest first",
}


class Cleaner:
    """Takes the listings of one file in order, and reports at the end what it met."""

    def __init__(self, name: str, against: str, text: Text, options: ListOptions) -> None:
        self._name = name
        self._text = text
        self._options = options
        self.inspector = Inspector(name, against, retokenized=options.retokenize or options.raw)
        self._met: dict[str, list[int]] = {}  # The first id and the count of each kind.

    def clean(self, source: str, listing: Listing) -> NBest:
        hypotheses = listing.hypotheses
        sampled = listing.sampled or self._options.sampled
        if not (sampled or listing.unusable) and _native.is_clean(source, hypotheses):
            self.inspector.see_order(source, hypotheses[0].text if source else "")
            return NBest(source, tuple(hypotheses))
        if self._text is Text.CHAT:
            hypotheses = _sentences_of(source, hypotheses)
        if listing.unusable or len(hypotheses) < len(listing.hypotheses):
            self._note("unusable", listing)
        given = [hypothesis.text for hypothesis in hypotheses]
        if (texts := self._as_tokens(source, given)) != given:
            hypotheses = [Hypothesis(t, *h[1:]) for t, h in zip(texts, hypotheses, strict=True)]
        if not sampled and _is_unsorted(hypotheses):
            hypotheses = sorted(hypotheses, key=lambda hypothesis: -(hypothesis.score or 0))
            self._note("unsorted", listing)
        if not any(texts) and (source or (listing.source == "" and not listing.line)):
            self._note("missing" if source else "absent", listing)
        nbest = NBest(source, tuple(hypotheses), sampled)
        self.inspector.see(source, nbest.best if source else "")
        return nbest

    def clean_line(self, source: str, text: str, number: int) -> str:
        """The same for a system's plain output, and quicker. An empty line stays empty."""
        if not text and source:
            self._note("empty", Listing(number, number + 1, []))
        if not text or text == source or _native.is_clean(source, [(text, None)]):
            self.inspector.see_order(source, text or source if source else "")
            return text
        return (
            self.clean(source, Listing(number, number + 1, [Hypothesis(text)])).hypotheses[0].text
        )

    def _as_tokens(self, source: str, texts: list[str]) -> list[str]:
        together = "".join(texts)
        if len(together) > 2 * MAX_TOKENS:
            texts = list(map(as_sentence, texts))
        if self._text is Text.MARKED and may_have_marks(together):
            texts = [remove_marks(text, source) for text in texts]
        if self._options.retokenize and source and not self._options.raw:
            texts = retokenize(source, texts)
        return list(map(as_sentence, texts)) if len(together) > MAX_TOKENS else texts

    def _note(self, kind: str, listing: Listing) -> None:
        self._met.setdefault(kind, [listing.number, 0])[1] += 1

    def report(self, total: int) -> None:
        for kind, (first, count) in self._met.items():
            log.warning(
                "%s: %d of %d %s; the first is id %d (sentence %d)",
                *(self._name, count, total, _NOTICES[kind], first, first + 1),
            )
        self.inspector.report()


def _is_unsorted(hypotheses: list[Hypothesis]) -> bool:
    scores = [hypothesis.score for hypothesis in hypotheses]
    return None not in scores and any(a < b for a, b in pairwise(scores))  # type: ignore[operator]


def _sentences_of(source: str, answers: list[Hypothesis]) -> list[Hypothesis]:
    from rerank.nbest.cleaning.chat_answers import corrected_sentence

    texts = [
        corrected_sentence(source, answer.text) if source else answer.text for answer in answers
    ]
    return [a._replace(text=as_sentence(t)) for a, t in zip(answers, texts, strict=True) if t]

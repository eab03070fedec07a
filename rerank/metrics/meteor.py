"""METEOR (Lavie and Agarwal 2007), from NLTK."""

from collections.abc import Sequence

from rerank.errors import needs_extra
from rerank.metrics.metric import Metric, PlainScore, Statistics
from rerank.text import AnnotatedSentence


class _NoSynonyms:
    """A stand-in for WordNet, which NLTK would have to download."""

    def synsets(self, word: str) -> list[object]:
        return []


class Meteor(Metric):
    """The mean of the sentences' scores, with words matched exactly or by their Porter stems."""

    name = "meteor"
    label = "METEOR"

    def __init__(self) -> None:
        with needs_extra("meteor"):
            import nltk
            from nltk.translate.meteor_score import meteor_score
        self._version = nltk.__version__
        self._score = meteor_score

    def _settings(self) -> dict[str, object]:
        return {"match": "exact+stem", "nltk": self._version}

    def statistics(
        self, sentence: AnnotatedSentence, hypotheses: Sequence[str]
    ) -> list[Statistics]:
        references = [reference.split() for reference in sentence.references()]
        return [[self._score(references, h.split(), wordnet=_NoSynonyms()), 1] for h in hypotheses]

    def summarize(self, total: Statistics) -> PlainScore:
        return PlainScore(100 * total[0] / total[1])

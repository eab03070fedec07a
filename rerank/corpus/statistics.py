"""Statistics of a corpus's corrections (Grundkiewicz 2017, Tables 3.3 and 5.6)."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from heapq import nlargest
from operator import itemgetter

from rerank.corpus.error_rates import errors_and_words
from rerank.text import AnnotatedSentence
from rerank.text.diff import differences

OPERATIONS = ("substitutions", "deletions", "insertions")


@dataclass
class CorpusStatistics:
    """Counts of a corpus's sentences, words and edits.

    A sentence's annotators share its count. An edit is all that lies between unchanged words.
    """

    sentences: int = 0
    tokens: int = 0
    wrong_sentences: float = 0
    wrong_words: float = 0
    corrected_words: float = 0
    edits: dict[tuple[str, str], float] = field(default_factory=dict)

    @classmethod
    def of(cls, corpus: Iterable[AnnotatedSentence]) -> "CorpusStatistics":
        statistics = cls()
        for sentence in corpus:
            statistics._add(sentence)
        return statistics

    def _add(self, sentence: AnnotatedSentence) -> None:
        source, references = sentence.source.split(), sentence.references()
        errors, words = errors_and_words(sentence)
        self.sentences += 1
        self.tokens += len(source)
        self.wrong_words += errors
        self.corrected_words += words
        for reference in references:
            self.wrong_sentences += (reference != sentence.source) / len(references)
            for old, new in differences(source, reference.split()):
                edit = " ".join(old), " ".join(new)
                self.edits[edit] = self.edits.get(edit, 0) + 1 / len(references)

    def commonest(self, count: int) -> list[tuple[str, str, float]]:
        return nlargest(count, ((*edit, n) for edit, n in self.edits.items()), key=itemgetter(2))

    @property
    def word_error_rate(self) -> float:
        return self.wrong_words / (self.corrected_words or 1)

    @property
    def sentence_error_rate(self) -> float:
        return self.wrong_sentences / (self.sentences or 1)

    @property
    def shares(self) -> dict[str, float]:
        """Return each operation's share of the edits."""
        shares, total = dict.fromkeys(OPERATIONS, 0.0), sum(self.edits.values())
        for (old, new), count in self.edits.items():
            operation = "substitutions" if old and new else "deletions" if old else "insertions"
            shares[operation] += count / total
        return shares

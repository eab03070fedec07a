"""The word error rate of a corpus, and raising it (Grundkiewicz 2017, sections 5.3.3, 5.4.1.3)."""

from collections.abc import Iterable, Sequence
from random import Random

from rerank.errors import InputError
from rerank.text import AnnotatedSentence


def error_rate(sentences: Iterable[AnnotatedSentence]) -> float:
    """Return the word edit distance per corrected word. Annotators are averaged."""
    counts = [errors_and_words(sentence) for sentence in sentences]
    return sum(errors for errors, _ in counts) / (sum(words for _, words in counts) or 1)


def raise_error_rate(
    sentences: Sequence[AnnotatedSentence], target: float, *, seed: int = 0
) -> list[AnnotatedSentence]:
    """Remove the most correct sentences until `target` is reached, and return the rest in order.

    Among equals, the seed chooses. A corpus that is already at the target stays whole.
    """
    counts = [errors_and_words(sentence) for sentence in sentences]
    errors, words = sum(count[0] for count in counts), sum(count[1] for count in counts)
    order = Random(seed).sample(range(len(counts)), len(counts))
    order.sort(key=lambda index: counts[index][0] / (counts[index][1] or 1))
    for removed, index in enumerate(order):
        if errors >= target * words:
            return [sentences[index] for index in sorted(order[removed:])]
        errors, words = errors - counts[index][0], words - counts[index][1]
    raise InputError(f"no sentence has an error rate of {target:g}, so no part of the corpus can")


def errors_and_words(sentence: AnnotatedSentence) -> tuple[float, float]:
    from rapidfuzz.distance import Levenshtein

    source = sentence.source.split()
    references = [reference.split() for reference in sentence.references()] or [source]
    errors = sum(Levenshtein.distance(source, reference) for reference in references)
    return errors / len(references), sum(map(len, references)) / len(references)

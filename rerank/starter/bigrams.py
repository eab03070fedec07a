"""A bigram model from counts that have no case, punctuation or rare pairs."""

import math
from collections import defaultdict

from rerank import _native
from rerank.lm import LanguageModel
from rerank.starter.english import English

_SCALE = 30
"""The corpus of pairs is about this many times as large as that of words."""
_UNSEEN = 1.1
"""A word has at least this many times the followers that the counts show."""
# These are base-10 logs of an unknown word's probability, and of what the wrong case costs.
_UNKNOWN, _WRONG_CASE = -9.0, -4.0


def bigram_model(english: English) -> LanguageModel:
    """Build a model that expects a capital only on names and on a sentence's first word."""
    leading, covered = defaultdict[str, float](float), defaultdict[str, float](float)
    for (first, _), count in english.pairs.items():
        leading[first] += count
    totals = {word: max(_SCALE * n, _UNSEEN * leading[word]) for word, n in english.words.items()}
    size = sum(totals.values())
    pairs = []
    for (first, second), count in english.pairs.items():
        if first in totals and second in totals:
            covered[first] += totals[second]
            score, after = f"{math.log10(count / totals[first]):.2f}", english.usual_case(second)
            pairs += [f"{score} {first} {after}", f"{score} {first.capitalize()} {after}"]
    words = [f"{_UNKNOWN} <unk>", f"-99 <s> {_WRONG_CASE}", "-1 </s>"]
    for word, total in totals.items():
        backoff = math.log10((1 - leading[word] / total) / (1 - covered[word] / size))
        log_prob, usual = math.log10(total / size), english.usual_case(word)
        pairs.append(f"{log_prob:.2f} <s> {word.capitalize()}")
        for form in (word, word.capitalize()):
            penalty = 0.0 if form == usual else _WRONG_CASE
            words.append(f"{log_prob + penalty:.2f} {form} {backoff:.2f}")
    header = ["\\data\\", f"ngram 1={len(words)}", f"ngram 2={len(pairs)}", "\\1-grams:"]
    reader = _native.ArpaReader()
    reader.feed("\n".join([*header, *words, "\\2-grams:", *pairs, "\\end\\", ""]))
    return LanguageModel(reader.finish())

"""Seeded systems of known quality, for sentences whose errors are known."""

import random

from rerank.combine import Outputs
from rerank.text import AnnotatedSentence

WORDS = ["red", "fish", "swim", "under", "old", "boats", "near", "quiet", "islands", "today"]


def make_systems(size, qualities, seed=0):
    """Each quality is the share of errors that a system mends, and of right words that it spoils.

    Systems spoil a word alike, so that their mistakes can win a vote.
    """
    chance = random.Random(seed)
    rows, gold = [], []
    for _ in range(size):
        right = chance.sample(WORDS, 9)
        source = [
            w + "x" if at % 4 == 0 and chance.random() < 0.4 else w for at, w in enumerate(right)
        ]
        texts = {}
        for name, (mends, spoils) in qualities.items():
            words = list(source)
            for at in range(0, 9, 4):
                if source[at] != right[at]:
                    words[at] = right[at] if chance.random() < mends else source[at]
                elif chance.random() < spoils:
                    words[at] += "z"
            texts[name] = " ".join(words)
        rows.append(Outputs(" ".join(source), texts))
        gold.append(AnnotatedSentence.from_references(rows[-1].source, [" ".join(right)]))
    return rows, gold

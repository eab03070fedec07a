"""Tune on millions of hypotheses. Usage: replayed_tuning.py MODEL CORPUS COPIES

Decoding that many would take most of an hour, and holds nothing. So the corpus is decoded once, and
its 40-best lists stand for each copy's: half of them in each of the two rounds.
"""

import sys
from itertools import accumulate, pairwise

from rerank.batching import batched
from rerank.decoder import Fold, Tuning
from rerank.decoder.tuning.tuner import Tuner
from rerank.decoder.weights import Weights
from rerank.system import Model
from rerank.text import read_corpus


def main(model: str, corpus: str, copies: str) -> None:
    decoder, gold = Model(model).decoder, list(read_corpus(corpus))
    halves = [[], []]
    for sources in batched((sentence.source for sentence in gold), 2000):
        found = decoder.derivations(sources, 40, jobs=1)
        ends = list(accumulate(map(len, found.lists.texts), initial=0))
        for half, batches in enumerate(halves):
            rows = [range(a, b)[half::2] or [a] for a, b in pairwise(ends)]
            batches.append(found.take(rows))
    rows = sum(len(found.lists.scores) for batches in halves for found in batches) * int(copies)
    print(f"{rows:,} hypotheses:", file=sys.stderr)
    folds = [Fold(decoder, gold * (int(copies) // 4))] * 4
    tuner = Tuner(Tuning(), 0, 1, lambda *_: halves.pop(0) * int(copies))
    tuner.tune_jointly(folds, Weights.of(decoder), trusted=True, hold_out=True)


if __name__ == "__main__":
    main(*sys.argv[1:])

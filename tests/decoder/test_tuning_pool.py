from random import Random

import numpy as np
import pytest

from rerank.decoder.decoded import Decoded, Derivations
from rerank.decoder.sparse import SET_SIZE
from rerank.decoder.tuning.pool import TuningPool
from rerank.decoder.weights import Weights
from rerank.metrics import M2
from rerank.text import AnnotatedSentence

GOLD = [AnnotatedSentence.from_references("a b c", [f"a {word} c"]) for word in "wxyzwxy"]


def derivations(lists):
    rows = [row for listed in lists for row in listed]
    return Derivations(
        Decoded(
            [[text for text, _, _ in listed] for listed in lists],
            np.zeros(len(rows)),
            np.array([[value] for _, value, _ in rows], float),
        ),
        np.array([index for _, _, sparse in rows for index in sparse], np.uint32),
        np.array([len(sparse) for _, _, sparse in rows], np.uint32),
    )


@pytest.mark.parametrize("seed", range(5))
def test_it_holds_what_a_dictionary_of_every_round_would(seed):
    random, seen = Random(seed), [{} for _ in GOLD]
    first = Weights({"x": 1.0}, np.zeros(SET_SIZE, np.float32))
    weights = first._replace(sparse=np.arange(SET_SIZE, dtype=np.float32))
    hypotheses = TuningPool(GOLD, M2(), [0], first, True)
    for _ in range(4):
        lists = [
            [
                (
                    f"a {word} c",
                    random.randrange(2),
                    random.choices(range(60), k=random.randrange(3)),
                )
                for word in random.sample("bwxyz", random.randint(1, 3))
            ]
            for _ in GOLD
        ]
        before = sum(len({text for text, _ in own}) for own in seen)
        for own, listed in zip(seen, lists, strict=True):
            for text, value, sparse in listed:
                own.setdefault((text, value), sparse)
        new = sum(len({text for text, _ in own}) for own in seen) - before
        score = M2().score([listed[0][0] for listed in lists], GOLD).score
        found = hypotheses.add([derivations(lists[:3]), derivations(lists[3:])])
        assert found == pytest.approx((score, new / sum(map(len, lists))))

        fired = [{index for sparse in own.values() for index in sparse} for own in seen]
        shared = {index for index in range(60) if sum(index in own for own in fired) > 1}
        rows = [
            (s, *key, sparse)
            for s, own in zip(GOLD, seen, strict=True)
            for key, sparse in own.items()
        ]
        pool = hypotheses.arrays()
        assert np.diff(pool.offsets).tolist() == list(map(len, seen))
        assert pool.statistics.tolist() == [[*M2().statistics(s, [t])[0]] for s, t, _, _ in rows]
        assert pool.scores(hypotheses.to_vector(weights)).tolist() == [
            value + sum(index for index in sparse if index in shared)
            for _, _, value, sparse in rows
        ]

"""A student learns from its teacher's chances, which say more than right or wrong."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from rerank.batching import batched
from rerank.learners import Sigmoid
from rerank.neural.verifier.examples import Example
from rerank.neural.verifier.inference import Verifier
from rerank.progress import track

_SENTENCES_A_BATCH = 1000
_TEACHERS_SHARE = 0.7
"""The rest of each target is the example's own label."""
_LEAST_CHANCE = 0.02


def taught_by(teacher: Verifier, examples: Sequence[Example]) -> list[Example]:
    """Return the examples, with labels and gold edits that are mostly the teacher's."""
    distinct = {id(example): example for example in examples}
    soft = _with_soft_labels(teacher, track([*distinct.values()], "asking the teacher"))
    by_id = dict(zip(distinct, soft, strict=True))
    return [by_id[id(example)] for example in examples]


def _with_soft_labels(teacher: Verifier, examples: Iterable[Example]) -> Iterator[Example]:
    for batch in batched(examples, _SENTENCES_A_BATCH):
        cases, remembering = [example[:2] for example in batch], teacher.with_cache(teacher.jobs)
        suggestions = remembering.suggest(cases)
        chances = iter(Sigmoid()(remembering.log_odds(cases)).tolist())
        for example, suggested in zip(batch, suggestions, strict=True):
            pairs = zip(islice(chances, len(example.edits)), example.right, strict=True)
            right = [_blend(chance, label) for chance, label in pairs]
            likely = [edit for edit, chance in suggested.items() if chance >= _LEAST_CHANCE]
            gold = [*dict.fromkeys([*example.gold, *likely])]
            sureness = [_blend(suggested.get(edit, 0), edit in example.gold) for edit in gold]
            yield Example(example.source, example.edits, right, gold, sureness)


def _blend(chance: float, label: float) -> float:
    return _TEACHERS_SHARE * chance + (1 - _TEACHERS_SHARE) * label

"""A question asks whether one disputed repair is right."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import accumulate, pairwise
from random import Random
from statistics import fmean
from typing import NamedTuple

from rerank import _native
from rerank.nbest import NBest
from rerank.nbest.proposals import Proposal, propose_edits
from rerank.text import apply_edits


class Question(NamedTuple):
    line: int
    """This is the number of the sentence, from 1."""
    before: str
    after: str
    right: bool | None = None
    model: str = ""
    """This names the model that answered, if no person did."""


class _Dispute(NamedTuple):
    makers: tuple[int, ...]
    lot: float
    """This random number orders the repairs of the same makers."""
    weight: float
    nbest: NBest
    parts: list[Proposal]


def draw_questions(
    lists: Sequence[NBest], count: int, seed: int = 0, asked: Collection[Question] = ()
) -> list[Question]:
    """Draw so many disputed repairs, or all, apart from those that were `asked`.

    A repair's chance is in proportion to the pairs of systems that it sets apart, and each set of
    systems gets its due share of the draws. An A-optimal design does no better.
    """
    random, known = Random(seed), {question[1:3] for question in asked}
    left = sorted((d for nbest in lists for d in _disputes(nbest, random)), key=lambda d: d[:2])
    questions: list[Question] = []
    while left and (wanted := count - len(questions)):
        ends = [*accumulate(dispute.weight for dispute in left)]
        step, undrawn = ends[-1] / wanted, []
        mark = step * random.random()
        for dispute, end in zip(left, ends, strict=True):
            if end <= mark or len(questions) == count:
                undrawn.append(dispute)
                continue
            mark += step
            question = _as_question(dispute)
            if question[1:3] not in known and question.before != question.after:
                known.add(question[1:3])
                questions.append(question)
        left = undrawn
    random.shuffle(questions)  # Their order must not show whose they are.
    return questions


def _disputes(nbest: NBest, random: Random) -> Iterator[_Dispute]:
    """Yield each distinct repair that some system does not make in full."""
    sound = nbest.top()
    proposals, size = propose_edits(sound), len(sound.names)
    places = _native.number_repairs(sound.source, [(*p.edit, p.ranks) for p in proposals])
    repairs = defaultdict[tuple[int, int], list[int]](list)
    for index, (place, proposal) in enumerate(zip(places, proposals, strict=True)):
        for rank in proposal.ranks:
            repairs[place, rank].append(index)
    for indices in dict.fromkeys(map(tuple, repairs.values())):
        parts = sorted((proposals[index] for index in indices), key=lambda part: part.edit)
        weight = fmean(len(part.ranks) * (size - len(part.ranks)) for part in parts)
        if weight and not any(a.edit.conflicts(b.edit) for a, b in pairwise(parts)):
            makers = min((tuple(part.ranks) for part in parts), key=len)
            yield _Dispute(makers, random.random(), weight, nbest, parts)


def _as_question(dispute: _Dispute) -> Question:
    nbest, edits = dispute.nbest, [part.edit for part in dispute.parts]
    if written := nbest.written:
        return Question(nbest.number + 1, written.text, written.apply(edits))
    return Question(nbest.number + 1, nbest.source, apply_edits(nbest.source, edits))

"""System combination by voting on edits."""

from collections.abc import Mapping

from rerank.combine.correction import Correction, ScoredEdit, correct_greedily
from rerank.errors import InputError
from rerank.nbest import Hypothesis, NBest
from rerank.nbest.proposals import propose_edits
from rerank.text import extract_edits


def vote(
    source: str | None, outputs: Mapping[str, str], *, min_votes: int | None = None
) -> Correction:
    """Make each edit that enough of the named systems make: by default, more than half.

    Of conflicting edits, the one with more votes wins, and then that of the earlier system. With no
    source, the output that is fewest words away from the others stands in for it. An empty
    output votes for no edit.
    """
    names, texts = list(outputs), list(outputs.values())
    needed = len(names) // 2 + 1 if min_votes is None else min_votes
    if not 1 <= needed <= len(names):
        raise InputError(f"an edit cannot need {needed} votes from {len(names)} systems")
    if source is None:
        source = min(filter(None, texts), key=lambda text: _distance(text, texts), default="")
    texts = [text or source for text in texts]
    candidates = [
        ScoredEdit(edit, len(voters) / len(names), tuple(names[voter] for voter in voters))
        for edit, voters, _, _ in propose_edits(NBest(source, tuple(map(Hypothesis, texts))))
    ]
    return correct_greedily(source, candidates, needed / len(names))


def _distance(text: str, others: list[str]) -> int:
    edits = (edit for other in others if other for edit in extract_edits(text, other))
    return sum(max(end - start, len(new.split())) for start, end, new in edits)

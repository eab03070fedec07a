import random

from random_text import mutated, sentence

from rerank.combine import Outputs
from rerank.corpus.edit_counts import EditCounts
from rerank.features import Batch, Resources
from rerank.features.families.surroundings import edit_surroundings
from rerank.features.families.systems import system_stances
from rerank.text import AnnotatedSentence, Edit


def test_stances_and_surroundings_match_their_definitions():
    chance, resources = random.Random(0), Resources(systems="abc")
    sources = [sentence(chance, "wxyz", shortest=1) for _ in range(100)]
    rows = [Outputs(s, {n: mutated(chance, s, "wxyz") for n in "abc"}) for s in sources]
    batch = Batch(rows)
    columns = {**system_stances(batch, resources), **edit_surroundings(batch, resources)}
    pairs = [(proposal, found) for found in batch.by_list for proposal in found]
    for row, ((edit, ranks, _, _), found) in enumerate(pairs):
        rivals = {rank for other in found if other.edit.conflicts(edit) for rank in other.ranks}
        for rank, name in enumerate("abc"):
            stance = "proposes" if rank in ranks else "rival" if rank in rivals else "abstains"
            assert columns[f"system:{name}"][row] == stance
        close = [p for p in found if 1 in (p.edit.start - edit.end, edit.start - p.edit.end)]
        makers = {rank for other in close for rank in other.ranks}
        assert columns["close:proposers"][row] == len(makers & set(ranks)) / len(ranks)
        assert columns["close:tied"][row] == any(set(ranks) <= set(p.ranks) for p in close)


def test_edit_counts_worked_on_paper():
    pairs = [("he go home", "he goes home"), ("we go home", "we go home"), ("it go", "it goes")]
    counts = EditCounts.of(AnnotatedSentence.from_references(s, [r]) for s, r in pairs)
    edits = [(["she", "go", "home"], Edit(1, 2, new)) for new in ("goes", "went")]
    found = {
        c: [v.tolist() for v in counts.look_up(edits, c)] for c in ("alone", "after", "before")
    }
    assert found == {
        "alone": [[2, 0], [3, 3]],
        "after": [[1, 0], [2, 2]],
        "before": [[0, 0], [0, 0]],
    }

import random
from itertools import combinations

import pytest
from choosing import choose

from rerank.combine import Outputs
from rerank.text import extract_edits

SOURCE = "aaa . bbb . ccc . ddd"


def combine_by_mbr(source, outputs, edit_sets):
    return choose("combine", Outputs(source, outputs), method="mbr", edit_sets=edit_sets)


def expected_f(edits, references):
    scores = [
        1.25 * len(edits & own) / (len(edits) + 0.25 * len(own)) if edits or own else 1
        for own in references
    ]
    return sum(scores) / len(scores)


def sets_without_conflicts(edits):
    for size in range(len(edits) + 1):
        for chosen in combinations(edits, size):
            if not any(a.conflicts(b) for a, b in combinations(chosen, 2)):
                yield set(chosen)


@pytest.mark.parametrize("seed", range(40))
def test_mbr_matches_brute_force(seed):
    chance = random.Random(seed)
    texts = {
        name: " ".join(
            w if w == "." else w + chance.choice(["", "", "some", "ding"]) for w in SOURCE.split()
        )
        for name in "abcde"
    }
    made = [set(extract_edits(SOURCE, text)) for text in texts.values()]
    whole, mixed = (
        expected_f({e.edit for e in combine_by_mbr(SOURCE, texts, edit_sets=edit_sets).edits}, made)
        for edit_sets in (False, True)
    )
    assert whole == pytest.approx(max(expected_f(edits, made) for edits in made))
    subsets = sets_without_conflicts(set.union(*made))
    assert mixed == pytest.approx(max(expected_f(edits, made) for edits in subsets))


@pytest.mark.parametrize(
    ("source", "texts", "expected"),
    [
        ("Stop ! ! !", ["Stop ! !", "Stop ! now", "Stop ! ! !"], "Stop ! !"),
        ("I had had had it", ["I had had it", "I had got it", "I had had had it"], "I had had it"),
    ],
)
def test_two_cuts_of_one_deletion_are_not_both_made(source, texts, expected):
    outputs = dict(zip("abc", texts, strict=True))
    assert combine_by_mbr(source, outputs, edit_sets=True).text == expected

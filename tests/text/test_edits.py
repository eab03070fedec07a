import sys
from itertools import combinations
from random import Random
from unicodedata import category

import pytest
from random_text import mutated, sentence
from rapidfuzz.distance import Indel

from rerank import Hypothesis, InputError, NBest, _native
from rerank.features import Batch
from rerank.text import Edit, apply_edits, extract_edits
from rerank.text.edits import edit_type

WORDS = ["a", "A", "b", "ab", "a-b", "-", ",", ".", "the", "The", "they", "é", "É", "|||", "<s>"]


def test_extracted_edits_rebuild_the_hypothesis():
    random = Random(0)
    for _ in range(20_000):
        words = random.sample(WORDS, random.randint(1, 8))
        source = sentence(random, words, 12)
        hypothesis = mutated(random, source, words, random.random())
        edits = extract_edits(source, hypothesis)
        assert not any(a.conflicts(b) for a, b in combinations(edits, 2))
        assert all(source.split()[e.start : e.end] != e.replacement.split() for e in edits)
        random.shuffle(edits)
        assert apply_edits(source, edits) == hypothesis


@pytest.mark.parametrize(
    ("source", "hypothesis", "edits"),
    [
        ("a b", "a b", []),
        ("", "a b", [(0, 0, "a b")]),
        ("a b", "", [(0, 2, "")]),
        ("he go school", "he goes to school", [(1, 2, "goes"), (2, 2, "to")]),
        ("I like cat", "I like the cats", [(2, 2, "the"), (2, 3, "cats")]),
        ("this informations", "these information", [(0, 1, "these"), (1, 2, "information")]),
        ("it rained , we left", "it rained . We left", [(2, 4, ". We")]),
        ("The people came", "People came", [(0, 2, "People")]),
        ("tomorow i go", "tomorrow I go", [(0, 1, "tomorrow"), (1, 2, "I")]),
        ("I like very much it", "I like it very much", [(2, 5, "it very much")]),
        ("we run everyday", "we run every day", [(2, 3, "every day")]),
        ("a well known man", "a well-known man", [(1, 3, "well-known")]),
        ("дощ . Ми", "дощ ми", [(1, 3, "ми")]),
        ("However i go", "However , I go", [(1, 1, ","), (1, 2, "I")]),
    ],
)
def test_how_edits_are_cut(source, hypothesis, edits):
    assert extract_edits(source, hypothesis) == edits


@pytest.mark.parametrize(("added", "lost"), [(1, 1), (2, 2), (3, 2), (2, 7), (9, 9)])
def test_words_are_kept_however_far_they_shift(added, lost):
    kept = [f"w{at}" for at in range(30)]
    source, hypothesis = kept + ["old"] * lost, ["new"] * added + kept
    assert extract_edits(" ".join(source), " ".join(hypothesis)) == [
        (0, 0, " ".join(["new"] * added)),
        (30, 30 + lost, ""),
    ]
    assert extract_edits(" ".join(hypothesis), " ".join(source)) == [
        (0, added, ""),
        (30 + added, 30 + added, " ".join(["old"] * lost)),
    ]


def test_a_repeated_word_is_deleted_in_one_place_whatever_else_changes():
    source = "he go to to school now"
    for hypothesis in ["he go to school now", "He goes to school now", "he go to school today"]:
        assert Edit(3, 4, "") in extract_edits(source, hypothesis)


@pytest.mark.parametrize(
    ("a", "b", "conflict"),
    [
        ((1, 1), (1, 1), True),
        ((0, 2), (1, 1), True),
        ((0, 2), (1, 3), True),
        ((0, 3), (1, 2), True),
        ((0, 1), (1, 2), False),
        ((1, 1), (1, 2), False),
        ((0, 1), (1, 1), False),
    ],
)
def test_conflicts(a, b, conflict):
    first, second = Edit(*a, "x"), Edit(*b, "y")
    assert first.conflicts(second) == second.conflicts(first) == conflict


@pytest.mark.parametrize("edits", [[(1, 1, "x"), (1, 1, "y")], [(1, 3, "")], [(-1, 0, "x")]])
def test_impossible_edits_are_refused(edits):
    with pytest.raises(InputError):
        apply_edits("a b", [Edit(*edit) for edit in edits])


def test_native_code_splits_tokens_as_python_does():
    for point in range(1, 0x3100):
        text = f"a{chr(point)}b"
        assert extract_edits("", text) == [(0, 0, " ".join(text.split()))]
    assert not any(chr(point).isspace() for point in range(0x3100, sys.maxunicode + 1))


def test_spelling_similarity_is_the_longest_common_subsequence():
    def common(a, b):
        if not a or not b:
            return 0
        return 1 + common(a[1:], b[1:]) if a[0] == b[0] else max(common(a[1:], b), common(a, b[1:]))

    random = Random(0)
    for _ in range(300):
        a, b = ("".join(random.choices("abя", k=random.randint(1, 7))) for _ in range(2))
        expected = 2 * common(a, b) / (len(a) + len(b))
        assert _native.spelling_similarity(a.upper(), b) == pytest.approx(expected)


def test_a_sentence_past_the_limit_is_refused():
    with pytest.raises(InputError, match="2001 tokens"):
        extract_edits("a", "b " * 2001)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("", ",", "M:PUNCT"),
        (", we", ". We", "R:PUNCT"),
        ("the", "", "U:OTHER"),
        ("everyday", "every day", "R:ORTH"),
        ("Haus", "haus", "R:ORTH"),
        ("go often", "often go", "R:WO"),
        ("книга", "книги", "R:FORM"),
        ("in", "at", "R:OTHER"),
    ],
)
def test_edit_types(old, new, expected):
    assert edit_type(old, new) == expected


def defined_type(original, replacement):
    old, new = original.lower().split(), replacement.lower().split()
    words = [[t for t in side if any(category(c)[0] not in "PS" for c in t)] for side in (old, new)]
    if not (old and new):
        return (
            f"{'U' if old else 'M'}:{'OTHER' if any(words) else 'PUNCT' if old + new else 'ORTH'}"
        )
    alike = len(old) == len(new) == 1 and Indel.normalized_similarity(old[0], new[0]) > 0.5999
    kinds = {
        "ORTH": "".join(old) == "".join(new),
        "WO": sorted(old) == sorted(new),
        "PUNCT": words[0] == words[1],
        "FORM": alike,
    }
    return "R:" + next(filter(kinds.get, kinds), "OTHER")


def test_types_follow_their_definition_alone_and_in_a_batch():
    random = Random(0)
    words = ["a", "A", "lot", "alot", "lots", ",", ".", "€", "-", "ΟΔΟΣ", "οδος", "İ", "i", "1"]
    lists = [
        NBest(source, (Hypothesis(text),))
        for _ in range(2000)
        for source, text in [
            [" ".join(random.choices(words, k=random.randint(0, 3))) for _ in "st"]
        ]
    ]
    for source, text in ((nbest.source, *nbest.columns.texts) for nbest in lists):
        assert edit_type(source, text) == defined_type(source, text)
    batch = Batch(lists)
    assert batch.types == [defined_type(p.original, p.edit.replacement) for p in batch.proposals]
    assert len({*batch.types}) == 9

from random import Random
from types import SimpleNamespace

import numpy as np
import pytest

from rerank.neural.verifier.tags import OTHERS, Tag, Tags, count_tags, tag_of
from rerank.text import Edit, extract_edits

NO_PIECES = SimpleNamespace(is_one_piece=lambda _: False)


def learnt(*pairs, words=()):
    edited = [(source, extract_edits(source, text)) for source, text in pairs]
    return Tags(count_tags(edited * 8), words, NO_PIECES)


@pytest.mark.parametrize(
    ("wrong", "right", "other", "made"),
    [
        ("two dog", "two dogs", "he go", None),
        ("two dog", "two dogs", "he eat", "eats"),
        ("I go always", "I always go", "we eat never", "never eat"),
        ("no , we", "no . We", "yes ; они", ". Они"),
        ("s kočka", "s kočkou", "s matka", "matkou"),
        ("s kočka", "s kočkou", "s pes", None),
        ("they is", "they are", "we am", "are"),
        ("see dog", "see the dog", "feed cat", "the"),
    ],
)
def test_a_tag_carries_over_to_other_words_if_it_gives_a_word(wrong, right, other, made):
    tags = learnt((wrong, right), words=["eats", "matkou", "pesou"])
    edit = tags.edit(2, other.split(), 1)
    assert (edit and edit.replacement) == made


def test_rare_edits_are_counted_as_others():
    edited = [("a b", [Edit(0, 1, "")])] * 8 + [("a b", [Edit(0, 0, "x"), Edit(1, 2, "y")])] * 7
    assert count_tags(edited) == {OTHERS[0]: 8, OTHERS[1]: 8, Tag(1, ()): 8}


def test_an_edits_tag_is_possible_and_makes_it_again():
    random, words = Random(0), ["go", "Go", "goes", "going", "a", "A", "ß", "İs", "is", ",", "."]
    pairs = [
        [" ".join(random.choices(words, k=random.randint(1, 5))) for _ in "ab"] for _ in range(200)
    ]
    tags, tagged = learnt(*pairs, words=words), 0
    for source, text in pairs:
        tokens = source.split()
        for edit in extract_edits(source, text):
            number = tags.number(tokens, edit)
            assert tags.possible(tokens, edit.start, gap=edit.start == edit.end)[number]
            if tag_of(tokens, edit) in tags.tags:
                assert tags.edit(number, tokens, edit.start) == edit
                tagged += 1
    assert tagged > 300


def test_chances_worked_by_hand():
    """An error has even odds. "Add an s" gives no word, so three tags share that."""
    tags = learnt(("dog", "dogs"), ("a b", "b"), ("x", "the"), ("b", "a b"))
    found = dict(tags.chances(["sheep"], 0, np.array([0.0, -9.0]), np.zeros(6)))
    assert found == pytest.approx({Edit(0, 1, ""): 1 / 6, Edit(0, 1, "the"): 1 / 6})
    assert dict(tags.chances(["sheep"], 1, np.zeros(2), np.zeros(6))) == {Edit(1, 1, "a"): 0.25}

"""Results on answers so long that quadratic time would stall."""

import random

import pytest
from rapidfuzz.distance import LCSseq

from rerank.nbest.cleaning.boilerplate import Boilerplate
from rerank.nbest.cleaning.markup import without_tokens
from rerank.nbest.cleaning.mending import Mended, _common_lengths, complete_cut_off, mend

SOURCE = "She have a lot of friend in the town ."


@pytest.mark.parametrize("space", [" ", "\n", "\t"])
def test_a_run_of_white_space_is_no_cut(space):
    text = f"She has a lot of friends{space * 300_000}in the town ."
    assert complete_cut_off(SOURCE, text) == text
    completed = complete_cut_off(SOURCE, f"She has a lot of{space * 300_000}...")
    assert completed == "She has a lot of friend in the town ."


@pytest.mark.parametrize(("unit", "left"), [("[-", "[-"), ("<del>", "\n"), (" *a", " *a")])
def test_marks_that_are_left_open(unit, left):
    assert without_tokens(SOURCE, unit * 100_000) == left * 100_000


def test_a_source_with_a_huge_word():
    source = f"She have {'ab' * 500_000} at home ."
    answer = f"She has {'ab' * 500_000} at home !"

    def mended(text):
        return mend(source, text, Boilerplate(), chatty=True)

    assert mended(answer) == Mended(answer)
    assert mended(f"<think>Hm.</think>{answer}") == Mended(answer, ("wrapped",))
    assert mended("Sorry, I cannot help.") == Mended(None, ("unrelated",))


def test_a_long_text_without_spaces_is_completed():
    source = "".join(chr(0x4E00 + index) for index in range(15_000)) + "。"
    assert complete_cut_off(source, source[:12_000]) == source


def test_common_lengths_are_those_of_each_prefix():
    rng = random.Random(0)
    for size in range(1, 100):
        source, words = rng.choices("abcd", k=size), rng.choices("abce", k=rng.randrange(80))
        expected = [LCSseq.similarity(words, source[:end]) for end in range(size + 1)]
        assert _common_lengths(source, words) == expected

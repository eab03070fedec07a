import pytest

from rerank import InputError
from rerank.combine import vote
from rerank.metrics import M2
from rerank.text import Edit, read_m2, read_sentences


def systems(*texts):
    return dict(zip("abcdefg", texts, strict=False))


def test_the_majority_can_make_a_sentence_that_no_system_made():
    outputs = systems("He goes school", "He go to school", "he goes to school")
    correction = vote("he go school", outputs)
    assert correction.text == "He goes to school"
    assert correction.edits[1] == (Edit(1, 2, "goes"), pytest.approx(2 / 3), ("a", "c"))


def test_two_systems_must_agree_unless_one_vote_is_enough():
    outputs = systems("x b y", "x b z")
    assert vote("a b c", outputs).text == "x b c"
    assert vote("a b c", outputs, min_votes=1).text == "x b y"
    assert vote("a b c", dict(reversed(outputs.items())), min_votes=1).text == "x b z"
    with pytest.raises(InputError):
        vote("a b c", outputs, min_votes=3)


def test_of_two_insertions_at_one_place_the_better_supported_wins():
    assert vote("a b", systems("a x b", "a y b", "a y b"), min_votes=1).text == "a y b"


def test_two_cuts_of_one_change_do_not_double_a_word():
    outputs = systems("it rained . We left", "it rained . we left")
    assert vote("it rained we left", outputs, min_votes=1).text == "it rained . We left"


def test_with_no_source_the_systems_are_aligned_to_each_other():
    outputs = systems("He goes school", "He go to school", "he goes to school")
    assert vote(None, outputs).text == "He goes to school"
    assert vote(None, systems("first one", "second one")).text == "first one"


@pytest.mark.shared
@pytest.mark.parametrize(("pool", "least"), [("esc", 69.0), ("pillars", 71.6)])
def test_voting_on_conll_2014(data, pool, least):
    gold = list(read_m2(data / "conll14/official-2014.combined.m2"))
    files = sorted((data / "systems" / pool / "conll14").iterdir())
    rows = zip(gold, *map(read_sentences, files), strict=True)
    combined = [vote(sentence.source, systems(*texts)).text for sentence, *texts in rows]
    assert M2().score(combined, gold).score >= least

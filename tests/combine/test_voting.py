import random

import pytest
from choosing import vote
from random_text import mutated, sentence

from rerank import InputError
from rerank.metrics import M2
from rerank.text import Edit, apply_edits, extract_edits, read_m2, read_sentences

EACH_MISSES_ONE = (
    "He often goes by car school",
    "He often go by car to school",
    "he often goes by car to school",
)


def systems(*texts):
    return dict(zip("abcdefg", texts, strict=False))


def test_the_majority_can_make_a_sentence_that_no_system_made():
    outputs = systems(*EACH_MISSES_ONE)
    correction = vote("he often go by car school", outputs)
    assert correction.text == "He often goes by car to school"
    assert correction.edits[1] == (Edit(2, 3, "goes"), pytest.approx(2 / 3), ("a", "c"))


def test_half_of_the_votes_are_enough_and_ties_go_to_the_earlier_system():
    outputs = systems("x b y", "x b z")
    assert vote("a b c", outputs).text == "x b y"
    assert vote("a b c", dict(reversed(outputs.items()))).text == "x b z"
    assert vote("a b c", outputs, min_votes=2).text == "x b c"
    assert vote("a b c", systems("x y c", "x b c", "a b c", "a b c")).text == "x b c"
    with pytest.raises(InputError):
        vote("a b c", outputs, min_votes=3)


@pytest.mark.parametrize(("size", "needed"), [(3, 2), (7, 4), (8, 4), (12, 4), (13, 5), (20, 7)])
def test_many_systems_need_fewer_than_half(size, needed):
    for votes in (needed - 1, needed):
        outputs = {str(n): "b" if n < votes else "a" for n in range(size)}
        assert vote("a", outputs).text == "ab"[votes == needed]


def test_a_weight_is_so_many_votes():
    chance = random.Random(0)
    for _ in range(200):
        source = sentence(chance, "abcd", shortest=1)
        texts = [mutated(chance, source, "abcd") for _ in range(3)]
        weighted = vote(source, systems(*texts), weights={"a": 3, "c": 2})
        assert (
            weighted.text == vote(source, systems(*(texts[at] for at in (0, 0, 0, 1, 2, 2)))).text
        )


@pytest.mark.parametrize("weights", [{"z": 1}, {"a": -1}, {"a": 0, "b": 0}, {"a": float("nan")}])
def test_bad_weights_are_refused(weights):
    with pytest.raises(InputError, match="weight"):
        vote("a", systems("a", "b"), weights=weights)


def test_the_order_of_systems_matters_only_in_ties():
    chance, compared = random.Random(1), 0
    for _ in range(300):
        source = sentence(chance, "abcdef", shortest=1)
        outputs = systems(*(mutated(chance, source, "abcdef") for _ in range(3)))
        outputs |= {"d": outputs["a"], "e": chance.choice([outputs["a"], outputs["b"]])}
        shuffled = dict(chance.sample(sorted(outputs.items()), 5))
        first, second = (vote(source, each, min_votes=3) for each in (outputs, shuffled))
        assert first.text == second.text
        compared += first.text != source
    assert compared > 5


def test_one_change_in_two_cuts_is_one_edit():
    source, first, second = "Stop ! ! !", "Stop ! !", "Stop ! now"
    cuts = [extract_edits(source, text)[0] for text in (first, second)]
    assert cuts[0] != cuts[1]
    assert apply_edits(source, cuts[:1]) == apply_edits(source, cuts[1:])
    assert vote(source, systems(first, second, source)).text == first


def test_a_system_that_failed_has_no_vote():
    loop = "a b c" + " b c" * 5
    assert vote("a b c", systems("", loop, "x b c")).text == "x b c"
    assert vote("a b c", systems("", loop)).text == "a b c"


def test_of_two_insertions_at_one_place_the_better_supported_wins():
    assert vote("a b", systems("a x b", "a y b", "a y b"), min_votes=1).text == "a y b"


def test_two_cuts_of_one_change_do_not_double_a_word():
    outputs = systems("it rained . We left", "it rained . we left")
    assert vote("it rained we left", outputs, min_votes=1).text == "it rained . We left"


def test_with_no_source_the_systems_are_aligned_to_each_other():
    outputs = systems(*EACH_MISSES_ONE)
    assert vote(None, outputs).text == "He often goes by car to school"
    assert vote(None, systems("first one", "second one")).text == "first one"


@pytest.mark.shared
@pytest.mark.parametrize(("pool", "least"), [("esc", 64.3), ("pillars", 68.1)])
def test_voting_on_bea_dev(data, pool, least):
    gold = list(read_m2(data / "wi+locness/m2/ABCN.dev.gold.bea19.m2"))
    files = sorted((data / "systems" / pool / "bea-dev").iterdir())
    rows = zip(gold, *map(read_sentences, files), strict=True)
    combined = [vote(sentence.source, systems(*texts)).text for sentence, *texts in rows]
    assert M2().score(combined, gold).score >= least

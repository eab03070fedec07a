from random import Random

import pytest

from rerank.combine import GoldLists, ScoredEdit, select_by_agreement, train_edit_selector
from rerank.combine.correction import correct_greedily
from rerank.metrics import M2
from rerank.nbest import Hypothesis, NBest
from rerank.text import AnnotatedSentence, Edit


def nbest(source, *texts):
    return NBest(source, tuple(map(Hypothesis, texts)))


def test_greedy_selection_skips_conflicts_and_doubtful_edits():
    candidates = [
        ScoredEdit(Edit(*edit), confidence, ())
        for *edit, confidence in [
            (0, 1, "w", 0.8),
            (0, 2, "x", 0.9),
            (1, 3, "y", 0.7),
            (2, 2, "z", 0.5),
            (2, 3, "", 0.49),
        ]
    ]
    assert correct_greedily("a b c", candidates, 0.5).text == "x z c"


def test_with_no_model_the_best_hypothesis_stands_unless_asked_to_be_surer():
    beam = nbest("a b c d", "x b y d", "x b c z", "x b c z z", *["a b c z"] * 100)
    assert select_by_agreement(beam).text == "x b y d"
    assert select_by_agreement(beam, threshold=0.7).text == "x b c d"
    assert select_by_agreement(nbest("a b")).text == "a b"


def made_up_lists(seed):
    """One edit a hypothesis. "go" should become "goes" after "he" only; the rest is noise."""
    random, lists, gold = Random(seed), [], []
    for _ in range(150):
        who, place = random.choice(["he", "we"]), random.choice(["home", "out", "there"])
        source = f"{who} go {place} and recieve it"
        texts = [
            source.replace(*change) for change in [("go", "goes"), ("iev", "eiv"), ("and", "or")]
        ]
        random.shuffle(texts)
        lists.append(nbest(source, *texts))
        reference = source.replace("he go", "he goes").replace("iev", "eiv")
        gold.append(AnnotatedSentence.from_references(source, [reference]))
    return GoldLists(lists, gold, {})


def test_the_classifier_mixes_edits_of_several_hypotheses_by_their_context():
    dev, test = made_up_lists(1), made_up_lists(2)
    selector, score = train_edit_selector([made_up_lists(0)], dev)
    assert score == M2().score((c.text for c in selector.select(dev.lists)), dev.gold)
    assert [c.text for c in selector.select(test.lists)] == [s.reference(0) for s in test.gold]
    assert all(len(c.edits) <= 1 for c in selector.select(test.lists, k=1))
    assert all(len(c.edits) == 3 for c in selector.select(test.lists, threshold=0))


@pytest.mark.parametrize("lists", [[], [nbest("a")], [nbest("", "")]])
def test_lists_with_no_edits_pass_through(lists):
    selector, _ = train_edit_selector([made_up_lists(0)], made_up_lists(1))
    assert [c.text for c in selector.select(lists)] == [found.source for found in lists]

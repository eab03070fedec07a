from dataclasses import replace
from itertools import combinations
from random import Random

import numpy as np
import pytest
from choosing import choose, scored_edits, select
from made_up_lists import made_up_lists, nbest
from random_text import mutated, sentence

from rerank import InputError
from rerank.combine import GoldLists, ScoredEdit, train_edit_classifier
from rerank.combine.agreement import ByAgreement
from rerank.combine.by_threshold import ByThreshold
from rerank.combine.vote import Vote
from rerank.metrics import M2
from rerank.nbest.outputs import Outputs
from rerank.nbest.proposals import propose_edits
from rerank.pipeline.loop import correct_lists
from rerank.selection.greedy import correct_greedily
from rerank.selection.repairs import choose_repairs
from rerank.text import AnnotatedSentence, Edit, apply_edits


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


class Greedy(ByThreshold):
    """It scores as a vote does, and selects as a classifier does."""

    prepare, score = Vote.prepare, ByAgreement.score


@pytest.mark.parametrize(
    "method", [Greedy(threshold=0.2), Greedy(threshold=0.5), Vote(threshold=0.2), Vote()]
)
@pytest.mark.parametrize("named", [False, True])
def test_a_batch_gets_what_each_of_its_lists_gets_alone(method, named):
    random, words, lists = Random(0), ["a", "b", "c", "A", ".", "we"], []
    for _ in range(1000):
        source = sentence(random, words, 8)
        texts = [mutated(random, source, words, 0.15) for _ in range(random.randint(1, 5))]
        row = Outputs(source, dict(zip("vwxyz", texts, strict=False)))
        lists.append(row if named else row.replace(systems=None, sampled=random.random() < 0.5))
    corrections = correct_lists(method, lists)
    assert sum(len(correction.edits) > 1 for correction in corrections) > 50
    assert corrections == [correct_lists(method, [listed])[0] for listed in lists]


def test_a_method_may_change_the_lists_that_its_base_class_scored():
    class Veto(Greedy):
        def score(self, lists):
            scored = super().score(lists)
            scored.confidences = [0.0] * len(scored.confidences)
            return scored

    assert [c.text for c in correct_lists(Veto(), [nbest("a b", "a c")])] == ["a b"]


def test_with_no_model_the_best_hypothesis_stands_unless_asked_to_be_surer():
    beam = nbest("a b c d", "x b y d", "x b c z", "x b c z z", *["a b c z"] * 100)
    assert choose("select-edits", beam).text == "x b y d"
    assert choose("select-edits", beam, threshold=0.7).text == "x b c d"
    assert choose("select-edits", nbest("a b")).text == "a b"


@pytest.mark.parametrize(
    ("source", "text", "dropped"),
    [
        ("It is cheap now .", "It is cheap now . It is cheap now .", True),
        ("Why not ?", "Why not ? ! ! ! ! ! !", True),
        ("He go school", "He has to go to the old school .", False),
        ("no no no no no no", "no , no no no no no , he said to me", False),
    ],
)
def test_a_looping_hypothesis_is_dropped(source, text, dropped):
    assert choose("select-edits", nbest(source, text, "x")).text == ("x" if dropped else text)


@pytest.mark.parametrize(
    ("texts", "confidences", "expected"),
    [
        (["they has gone x"], [0.9, 0.3], "they has gone x"),
        (["they has gone x"], [0.6, 0.3], "they have went x"),
        (["they has gone x", "they have gone x"], [0.9, 0.3], "they has gone x"),
        (["they has gone x", "they have gone x"], [0.3, 0.9], "they have gone x"),
        (["they has gone x", "they has went x", "they have gone x"], [0.9, 0.3], "they has went x"),
        (["they has gone x", "they have been x"], [0.7, 0.7, 0.8], "they has gone x"),
        (["they has gone x", "they have been x"], [0.6, 0.6, 0.8], "they have been x"),
        (["we have went y"], [0.9, 0.3], "we have went x"),
    ],
)
def test_edits_that_only_occur_together_stay_together(texts, confidences, expected):
    proposals = propose_edits(nbest("they have went x", *texts))
    candidates = [
        ScoredEdit(p.edit, c, tuple(p.ranks)) for p, c in zip(proposals, confidences, strict=True)
    ]
    [chosen] = choose_repairs("they have went x", candidates, [0.5])
    assert apply_edits("they have went x", [candidates[i].edit for i in chosen]) == expected


@pytest.fixture(scope="module", params=["cw", "lightgbm"])
def trained(request):
    folds = [made_up_lists(seed, 60) for seed in range(3)]
    return train_edit_classifier(folds, made_up_lists(3), learner=request.param)


def test_the_classifier_mixes_edits_of_several_hypotheses_by_their_context(trained):
    classifier, test = trained.classifier, made_up_lists(4)
    assert trained.outputs == [s.reference(0) for s in made_up_lists(3).gold]
    assert [c.text for c in select(classifier, test.lists)] == [s.reference(0) for s in test.gold]
    assert all(len(c.edits) <= 1 for c in select(classifier, test.lists, k=1))
    assert all(len(c.edits) == 3 for c in select(classifier, test.lists, threshold=0))


def test_a_classifier_that_lost_on_dev_gives_the_best_unless_given_a_threshold(trained):
    loser, lists = replace(trained.classifier, beats_best=False), made_up_lists(4).lists
    assert [c.text for c in select(loser, lists)] == [listed.best for listed in lists]
    assert select(loser, lists, threshold=0.5) == select(trained.classifier, lists, threshold=0.5)


@pytest.mark.parametrize("lists", [[], [nbest("a")], [nbest("", "")]])
def test_lists_with_no_edits_pass_through(trained, lists):
    assert [c.text for c in select(trained.classifier, lists)] == [found.source for found in lists]


@pytest.mark.parametrize("learner", ["cw", "lightgbm"])
def test_confidences_are_calibrated(learner):
    random, rates = Random(0), {"x": 0.15, "y": 0.5, "z": 0.85}

    def fold():
        words = random.choices(list(rates), k=600)
        gold = [
            AnnotatedSentence.from_references("a", [w if random.random() < rates[w] else "a"])
            for w in words
        ]
        return GoldLists([nbest("a", word) for word in words], gold)

    classifier = train_edit_classifier([fold(), fold(), fold()], learner=learner).classifier
    found = [
        edits[0].confidence
        for edits in scored_edits(classifier, [nbest("a", word) for word in rates])
    ]
    assert found == pytest.approx(list(rates.values()), abs=0.1)


def test_lists_with_nothing_to_learn_are_refused():
    gold = [AnnotatedSentence.from_references("a", ["b"])] * 5
    with pytest.raises(InputError, match="too few right and wrong edits"):
        train_edit_classifier([GoldLists([nbest("a", "b")] * 5, gold)] * 2)


def test_the_oracles_against_brute_force():
    random, metric, exact = Random(0), M2(), []
    for _ in range(60):
        source = list("abcdef")
        changed = [
            [w.upper() * random.randint(1, 2) if random.random() < 0.3 else w for w in source]
            for _ in range(4)
        ]
        reference, *texts = map(" ".join, changed)
        listed, gold = (
            nbest("a b c d e f", *texts),
            AnnotatedSentence.from_references("a b c d e f", [reference]),
        )
        edits = [proposal.edit for proposal in propose_edits(listed)]
        subsets = [
            apply_edits(listed.source, chosen)
            for size in range(len(edits) + 1)
            for chosen in combinations(edits, size)
            if not any(a.conflicts(b) for a, b in combinations(chosen, 2))
        ]
        outputs = [choose(job, (listed, gold), gold=True).text for job in ("rank", "select-edits")]
        by_list, by_edits = metric.sentence_scores(gold, outputs)
        assert by_list == max(metric.sentence_scores(gold, texts)) <= by_edits
        exact.append(by_edits == max(metric.sentence_scores(gold, subsets)))
    assert np.mean(exact) > 0.9

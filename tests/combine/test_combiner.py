import numpy as np
import pytest
from choosing import scored_edits
from made_up_systems import make_systems

from rerank import InputError, ModelError
from rerank.combine import Combination, Outputs, fit_combiner
from rerank.combine.training.labels import label_among_others
from rerank.metrics import M2
from rerank.nbest.proposals import propose_edits
from rerank.text import AnnotatedSentence, Edit, read_m2, read_sentences, retokenize

QUALITIES = {"wild": (0.6, 0.4), "wilder": (0.6, 0.5), "good": (0.8, 0.1), "idle": (0, 0)}


@pytest.fixture(scope="module")
def trained():
    return fit_combiner(*make_systems(400, QUALITIES), without=["lexical"])


def score(rows, gold, **settings):
    return M2().score([c.text for c in Combination(**settings).correct(rows)], gold)


def test_the_classifier_learns_whom_to_trust_and_says_what_each_adds(trained):
    rows, gold = make_systems(400, QUALITIES, seed=1)
    assert trained.combiner.method == "classifier"
    assert score(rows, gold, combiner=trained.combiner).score > score(rows, gold).score + 10
    assert max(trained.adds, key=trained.adds.get) == "good"
    assert abs(trained.adds["idle"]) < 2
    assert trained.methods["oracle"].precision == 100


def test_confidences_are_calibrated_on_new_sentences(trained):
    rows, _ = make_systems(1500, QUALITIES, seed=2)
    edits = [scored for found in scored_edits(trained.combiner.trained, rows) for scored in found]
    confidences = np.array([scored.confidence for scored in edits])
    right = np.array([not scored.edit.replacement.endswith("z") for scored in edits])
    for band in (confidences < 0.5, confidences >= 0.5):
        assert right[band].mean() == pytest.approx(confidences[band].mean(), abs=0.04)


def test_beta_and_the_threshold_trade_precision_for_recall(trained):
    rows, gold = make_systems(400, QUALITIES, seed=3)
    for sure, bold in [({"beta": 0.1}, {"beta": 3}), ({"threshold": 0.8}, {"threshold": 0.1})]:
        few, many = (score(rows, gold, combiner=trained.combiner, **way) for way in (sure, bold))
        assert few.precision > many.precision + 10
        assert few.recall < many.recall - 10


def test_cross_validation_cannot_remember_words():
    """Whether an edit is right depends only on its word, which occurs in one fold."""
    rows, gold = [], []
    for number in range(200):
        word, mended = f"w{number // 5}", (number // 5) % 2
        rows.append(Outputs(f"a {word} b", {"x": f"a {word}s b", "y": f"a {word} b"}))
        gold.append(
            AnnotatedSentence.from_references(rows[-1].source, [rows[-1].outputs["xy"[mended]]])
        )
    assert fit_combiner(rows, gold).methods["classifier"].score < 60


def test_if_voting_is_as_good_the_model_votes():
    rows, gold = make_systems(100, {"a": (1, 0), "b": (1, 0), "c": (0.5, 0.3)})
    combiner = fit_combiner(rows, gold).combiner
    assert (combiner.method, combiner.min_votes) == ("vote", 2)
    assert score(rows, gold, combiner=combiner).score == 100


def test_half_of_an_annotators_edit_counts_beside_its_other_half():
    gold = AnnotatedSentence.from_edits("he have went to home", {0: [Edit(1, 3, "has gone")]})
    row = Outputs(gold.source, {"a": "he has gone to home", "b": "he has gone to home !"})
    proposals = propose_edits(row)
    labels = label_among_others(proposals, gold, M2())
    effects = {proposal.edit: label for proposal, label in zip(proposals, labels, strict=True)}
    assert effects[Edit(1, 2, "has")][0] >= 1
    assert effects[Edit(5, 5, "!")] == (0, 1)


def test_other_systems_and_other_methods_are_refused(trained):
    with pytest.raises(InputError, match="combines wild, wilder, good, idle, but was given x"):
        list(Combination(combiner=trained.combiner).correct([Outputs("a", {"x": "a"})]))
    with pytest.raises(ModelError, match="trained for classifier"):
        Combination(combiner=trained.combiner, method="memt")


@pytest.mark.shared
@pytest.mark.slow
def test_the_classifier_beats_the_vote_on_unseen_sentences_of_bea_dev(data):
    gold = list(read_m2(data / "wi+locness/m2/ABCN.dev.gold.bea19.m2"))
    files = sorted((data / "systems/esc/bea-dev").iterdir())
    rows = [
        Outputs(s.source, dict(zip("abcde", retokenize(s.source, texts), strict=True)))
        for s, *texts in zip(gold, *map(read_sentences, files), strict=True)
    ]
    found, unseen = fit_combiner(rows[::2], gold[::2]), (rows[1::2], gold[1::2])
    voted = score(*unseen, method="vote").score
    assert found.combiner.method == "classifier"
    assert score(*unseen, combiner=found.combiner).score > voted + 0.5
    assert score(*unseen, method="memt").score > voted - 1

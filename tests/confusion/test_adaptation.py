from collections import Counter

import numpy as np
import pytest
from made_up_english import learner_corpus, native_text, treebank

from rerank import InputError
from rerank.combine import Correction, ScoredEdit
from rerank.confusion import (
    TASKS,
    ConfusionSettings,
    ErrorStatistics,
    Examples,
    Tagger,
    Task,
    add_noise,
    fit_confusion,
    train_tagger,
)
from rerank.confusion.bayes import count_contexts
from rerank.confusion.evaluation import mcnemar
from rerank.confusion.statistics import corpus_statistics
from rerank.metrics import M2
from rerank.nbest import NBest
from rerank.pipeline.passes import Passes, correct_by_confusion
from rerank.selection.correction import Decision
from rerank.text import Edit

ARTICLES = TASKS["articles"]
COUNTS = np.array([[9000, 700, 1000], [300, 7000, 100], [700, 100, 16000]], float) * 1000


@pytest.fixture(scope="module")
def tagger():
    return train_tagger(treebank())


@pytest.fixture(scope="module")
def trained(tagger):
    return fit_confusion(learner_corpus(), native_text(), tagger)


def test_both_matrices_worked_on_paper():
    errors = ErrorStatistics(ARTICLES, COUNTS)
    assert errors.written_given_right()[0] == pytest.approx([0.9, 0.03, 0.07], abs=1e-5)
    assert errors.right_given_written()[1] == pytest.approx(np.array([3, 70, 1]) / 74, abs=1e-5)
    assert errors.inflated(0.8)[0] == pytest.approx([0.72, 0.084, 0.196], abs=1e-5)


@pytest.mark.parametrize(
    ("inflation", "percent"), [(1, 7.20), (0.9, 16.48), (0.8, 25.76), (0.5, 53.60)]
)
def test_inflation_gives_the_papers_table_4(inflation, percent):
    errors = ErrorStatistics(Task.of_words("ab"), np.array([[928, 72], [72, 928]]) * 1000.0)
    written = errors.corrupt(np.zeros(200_000, np.uint8), inflation, np.random.default_rng(0))
    assert 100 * written.mean() == pytest.approx(percent, abs=0.3)


def test_the_distance_gives_the_papers_table_17():
    """Its Table 16 has the distributions, for Greek and for Russian."""

    def of(*shares):
        counts = np.zeros((3, 3))
        counts[[0, 0, 2, 1, 1, 2], [2, 1, 0, 0, 2, 1]] = np.array(shares) * 100
        return ErrorStatistics(ARTICLES, counts)

    greek = of(27.50, 30.50, 30.50, 7.50, 1.00, 3.00).distance(
        of(37.35, 25.11, 19.94, 8.07, 5.21, 4.32)
    )
    russian = of(40.24, 26.43, 11.43, 9.05, 7.14, 5.71).distance(
        of(37.09, 24.51, 22.11, 7.97, 4.51, 3.81)
    )
    assert (greek, russian) == pytest.approx((83.55, 43.37), abs=0.05)


def test_a_small_sample_rules_out_only_what_cannot_be_confused():
    matrix = ErrorStatistics(TASKS["agreement"], np.diag([3.0, 0, 0, 0])).written_given_right()
    assert (matrix > 0).tolist() == [[True, True, False, False]] * 2 + [
        [False, False, True, True]
    ] * 2
    assert matrix.sum(axis=1) == pytest.approx(1)


def test_mcnemar_worked_on_paper():
    labels = np.zeros(8, np.uint8)
    examples = Examples(None, ARTICLES, labels, labels, labels)
    assert mcnemar(labels, np.array([1] * 5 + [0] * 3), examples) == pytest.approx(2 / 32)


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"learners": ["perceptron"]},
        {"learners": ["naive-bayes"]},
        {"regime": "native"},
        {"regime": "learner"},
    ],
)
def test_every_regime_mends_new_sentences(tagger, settings):
    confusion = fit_confusion(
        learner_corpus(), native_text(), tagger, ConfusionSettings(**settings)
    )
    gold = learner_corpus(200, seed=3)
    found = correct_by_confusion(confusion, [NBest(sentence.source) for sentence in gold])
    assert M2().score((each.correction.text for each in found), gold).score > 85


def test_a_first_language_moves_the_odds_towards_its_own_errors(trained, caplog):
    def odds(l1):
        found = trained.for_l1(l1).suggest(["The dog waits for apple ."])
        return {each.edit.replacement: each.log_odds for own in found for each in own}

    assert odds("RU")["an"] > odds(None)["an"] > odds("es")["an"]
    assert not caplog.text
    with pytest.raises(InputError, match=r"no writers of xx; .* one of es, ru"):
        odds("xx")


def test_a_sample_with_no_errors_gives_the_unadapted_model(tagger, caplog):
    corpus = [sentence for sentence in learner_corpus() if sentence.l1 == "ru"]
    confusion = fit_confusion(corpus, native_text(), tagger)
    assert [bool(each.errors) for each in confusion.classifiers] == [True, False, False]
    assert "no errors of prepositions, so that classifier is not adapted" in caplog.text
    [(correction, *_)] = correct_by_confusion(confusion, [NBest("The dog waits at an apple .")])
    assert correction.text == "The dog waits for an apple ."


def test_counts_of_ngrams_give_what_their_text_gives(write):
    task, counts = TASKS["prepositions"], Counter()
    for words in (["<S>"] * 3 + sentence.split() + ["</S>"] * 3 for sentence in native_text()):
        counts.update(
            " ".join(words[at : at + n]) for n in range(1, 6) for at in range(len(words) - n + 1)
        )
    file = write("counts", "".join(f"{ngram}\t{count}\n" for ngram, count in counts.items()))
    examples = Examples.find(Tagger().read(native_text()), task)
    from_text, none = count_contexts(task, examples), examples.select(slice(0))
    for ours, theirs in zip(from_text, count_contexts(task, none, [file]), strict=True):
        assert ours.tolist() == theirs.tolist()
    with pytest.raises(InputError, match="bad, line 2: expected words and then their count"):
        count_contexts(task, none, [write("bad", "a b\t1\na b\n")])


def test_noise_has_the_errors_of_its_sample(tagger):
    errors = corpus_statistics(learner_corpus(2000), tagger, list(TASKS.values()))
    noisy = list(add_noise(native_text(3000), tagger, errors))
    assert [sentence.reference(0) for sentence in noisy] == native_text(3000)
    for wanted, made in zip(
        errors, corpus_statistics(noisy, tagger, list(TASKS.values())), strict=True
    ):
        common = wanted.counts.sum(axis=0) > 300
        assert made.written_given_right()[common] == pytest.approx(
            wanted.written_given_right()[common], abs=0.05
        )


def test_their_edits_join_another_systems_before_it_or_after(trained):
    source, expected = "Teh big dog waits in an apple", "The dog waits for an apple ."

    def one_pass(batch):
        [nbest] = batch
        end = len(nbest.source.split())
        edits = (ScoredEdit(edit, 1.0, (0,)) for edit in (Edit(0, 2, "The"), Edit(end, end, ".")))
        return [Decision(Correction(nbest.source, tuple(edits)), nbest)]

    for stage in ("before", "after"):
        [(correction, *_)] = Passes(confusion=trained, stage=stage).run(one_pass, [NBest(source)])
        assert (correction.source, correction.text) == (source, expected)
    made = Correction("The dog waits at an apple .", (ScoredEdit(Edit(3, 4, "in"), 1.0, (0,)),))
    decided = [Decision(made, NBest(made.source, ()))]
    after = Passes(confusion=trained, stage="after")
    assert after.run(lambda _: [*decided], [decided[0].nbest]) == decided

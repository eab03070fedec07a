import numpy as np
import pytest

from rerank import InputError
from rerank.decoder import Fold, Tuning, tune
from rerank.decoder.untuned import untuned_decoder
from rerank.decoder.weights import Weights
from rerank.metrics import M2, Bleu, Gleu, IMeasure
from rerank.system import DecoderSettings, Model, TrainingData
from rerank.text import read_corpus


@pytest.fixture(scope="module")
def dev(examples):
    return list(read_corpus(examples / "dev.tsv"))


@pytest.fixture(scope="module")
def training(examples):
    return TrainingData(list(read_corpus(examples / "train.tsv")))


@pytest.fixture(scope="module")
def timid(example_model):
    trained = Model(example_model).decoder
    decoder = untuned_decoder(
        trained.table, trained.language_models, ["word-penalty", "word-distance"]
    )
    return decoder.with_weights(-1 if "distance" in name else 0.01 for name in decoder.weights)


def score(decoder, dev, metric):
    return metric.score((nbest.best for nbest in decoder.nbest([s.source for s in dev], 1)), dev)


@pytest.mark.parametrize("optimizer", ["risk", "mert", "mira", "pro"])
@pytest.mark.parametrize("metric", [M2(), Gleu(), IMeasure(), Bleu()], ids=lambda m: m.name)
def test_tuning_recovers_from_weights_that_change_nothing(timid, dev, optimizer, metric):
    tuned = tune(timid, dev, Tuning(optimizer=optimizer, metric=metric))
    assert score(timid, dev, M2()).proposed == 0
    held_out = tuned.held_out.dev_lists(timid, dev, 1)
    assert tuned.score == metric.score((nbest.best for nbest in held_out), dev)
    assert score(tuned.decoder, dev, M2()).score > (50 if optimizer == "pro" else 80)


def test_runs_differ_and_are_averaged(timid, dev):
    tuned = tune(timid, dev, Tuning(optimizer="mert", runs=3))
    runs = [list(weights.dense.values()) for weights in tuned.runs]
    assert len({tuple(run) for run in runs}) == 3
    assert list(tuned.decoder.weights.values()) == pytest.approx(np.mean(runs, axis=0))
    assert len(tuned.run_scores) == 3


def test_algorithm_1_averages_the_weights_of_each_fold(training, dev):
    folds, settings = (
        training.decoders(DecoderSettings(folds=3))[1],
        Tuning(separate_folds=True, adapt=False),
    )
    tuned = tune(
        training.decoders(DecoderSettings(folds=0))[0], dev, settings, folds=folds, hold_out=True
    )
    alone = [Weights.of(tune(fold.decoder, fold.gold).decoder) for fold in folds]
    for found, parts in [(Weights.of(tuned.decoder), alone), (tuned.held_out.folds[0], alone[1:])]:
        assert found.dense == pytest.approx(
            {n: np.mean([w.dense[n] for w in parts]) for n in found.dense}
        )
        assert np.allclose(found.sparse, np.mean([w.sparse for w in parts], axis=0), atol=1e-6)
        assert found.sparse.any()


def test_a_folds_decoder_has_not_seen_it(training):
    folds = training.decoders(DecoderSettings(folds=3))[1]
    assert [s for fold in folds for s in fold.gold] == training.corpus
    for decoder, gold in folds:
        others = {w for s in training.corpus if s not in gold for w in s.references()[0].split()}
        own = {word for sentence in gold for word in sentence.references()[0].split()} - others
        assert own
        assert not any(word in decoder.language_models["lm"] for word in own)
        assert not any(decoder.suggesters[0].words.count(word) for word in own)


def test_held_out_weights_do_not_follow_their_own_folds_gold(training, dev):
    first, *others = training.decoders(DecoderSettings(folds=3))[1]
    contrary = [type(s).from_references(s.source, [s.source]) for s in first.gold]
    settings = Tuning(adapt=False, rounds=1)
    one, two = (
        tune(
            training.decoders(DecoderSettings(folds=0))[0],
            dev,
            settings,
            folds=[fold, *others],
            hold_out=True,
        ).held_out.folds
        for fold in (first, Fold(first.decoder, contrary))
    )
    own, other = (np.abs(one[at].sparse - two[at].sparse).max() for at in (0, 1))
    assert own < other / 5


def test_mert_scales_sparse_sets_without_changing_their_shape(example_model, dev):
    decoder = Model(example_model).decoder
    worse = decoder.with_weights(
        -3 if n in decoder.sparse.sets else w for n, w in decoder.weights.items()
    )
    tuned = tune(worse, dev, Tuning(optimizer="mert"))
    assert score(tuned.decoder, dev, M2()).score > score(worse, dev, M2()).score
    for old, new in zip(
        *(d.sparse.values.reshape(3, -1) for d in (decoder, tuned.decoder)), strict=True
    ):
        assert abs(np.corrcoef(old, new)[0, 1]) == pytest.approx(1)


@pytest.mark.parametrize("options", [{"optimizer": "sgd"}, {"runs": 0}, {"k": 1}, {"rounds": 0}])
def test_senseless_settings_are_refused(options):
    with pytest.raises(InputError):
        Tuning(**options)

from rerank.decoder import tune, untuned_decoder
from rerank.metrics import M2
from rerank.system import Model
from rerank.text import read_corpus


def test_tuning_recovers_from_weights_that_change_nothing(example_model, examples):
    dev = list(read_corpus(examples / "dev.tsv"))
    trained = Model(example_model).decoder
    decoder = untuned_decoder(
        trained.table, trained.language_models, ["word-penalty", "edit-counts"]
    )
    edits = ("deletions", "insertions", "substitutions")
    timid = decoder.with_weights(-1 if name in edits else 0.01 for name in decoder.weights)

    def score(decoder):
        lists = decoder.nbest(sentence.source for sentence in dev)
        return M2().score((nbest.hypotheses[0].text for nbest in lists), dev)

    tuned, reported = tune(timid, dev)
    assert score(timid).proposed == 0
    assert reported == score(tuned)
    assert reported.score > 85

import kenlm
import pytest

from rerank.decoder import load_moses
from rerank.system import Model


def test_an_exported_model_gives_the_same_lists(rerank, examples, write, tmp_path):
    corpus = write("train.tsv", (examples / "train.tsv").read_text() + "a | b\ta | c\n")
    options = ["--dev", examples / "dev.tsv", "--features", "plain,edit-counts,character-distance"]
    rerank("train", "decoder", corpus, *options, "-o", tmp_path / "model")
    result = rerank("export", tmp_path / "model", "-o", tmp_path / "moses")
    assert (result.status, "left out" in result.err) == (0, True)
    sources = rerank("convert", examples / "test.tsv", "--to", "source").out.splitlines()
    ours, theirs = Model(tmp_path / "model").decoder, load_moses(tmp_path / "moses/moses.ini")
    for own, other in zip(
        ours.nbest(sources, 5, beam=0), theirs.nbest(sources, 5, beam=0), strict=True
    ):
        assert own.best == other.best
        assert [h.score for h in own.hypotheses] == pytest.approx(
            [h.score for h in other.hypotheses], abs=1e-3
        )
    by_kenlm = kenlm.Model(str(tmp_path / "moses/lm0.arpa")).score(own.best)
    assert by_kenlm * 2.302585 == pytest.approx(own.hypotheses[0].features["lm"], abs=1e-3)


def test_features_that_moses_lacks_are_named(rerank, example_model, tmp_path):
    result = rerank("export", example_model, "-o", tmp_path / "moses")
    assert (result.status, "class-lm" in result.err, list(tmp_path.iterdir())) == (1, True, [])
    assert rerank("export", "-m", example_model, "-o", tmp_path / "moses", "--partly").status == 0
    assert rerank("export", "-o", tmp_path / "moses").status == 2
    assert next(load_moses(tmp_path / "moses/moses.ini").nbest(["He go ."])).hypotheses

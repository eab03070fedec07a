"""Programs that follow the first release's manual must keep working.

`manual/` has the examples of its pages, as they stood at commit ddaca2a. Never edit those files.
The other tests here make the calls that its pages mention in prose.
"""

import os
import re
import subprocess
import sys
from importlib.resources import files
from pathlib import Path

import numpy as np
import pytest
from made_up_encoder import agreement_lists, save_corrector
from made_up_systems import make_systems

import rerank
from rerank.combine import Combination, fit_combiner
from rerank.decoder import Tuning, tune
from rerank.features import Batch
from rerank.metrics import M2, Gleu, IMeasure, Metric
from rerank.nbest import NBest, clean_lists, read_nbest
from rerank.pipeline import build_pipeline
from rerank.system import Model, Plugins, SelectionSettings, train_combiner, train_ranker
from rerank.text import read_corpus

SOURCE, OUTPUTS = "he go home", ["He goes home", "he goes home.", "He go home"]


def examples_of(page):
    return (
        Path(__file__).with_name("manual").joinpath(f"{page}.txt").read_text().split("# %%\n")[1:]
    )


@pytest.mark.usefixtures("manual_folder")
@pytest.mark.parametrize("page", ["python", "combination"])
def test_the_examples_print_what_their_comments_say(page, capfd):
    for code in (code for code in examples_of(page) if "transformers" not in code):
        exec(code, {})
        said = re.findall(r"^\s*print\(.*\)  # (.*)", code, re.MULTILINE)
        assert capfd.readouterr().out.splitlines() == said != []


def test_the_example_with_a_hugging_face_model(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    save_corrector("gec-t5")
    [code] = [code for code in examples_of("python") if "transformers" in code]
    exec(code, {})
    assert capfd.readouterr().out == "She has two dogs.\n"


def test_the_example_of_a_plugin(tmp_path, write):
    code, entry_points = examples_of("plugins")
    write("mine.py", code)
    (tmp_path / "mine-1.dist-info").mkdir()
    write("mine-1.dist-info/METADATA", "Metadata-Version: 2.1\nName: mine\nVersion: 1\n")
    section = entry_points.replace("project.entry-points.", "").replace('"', "")
    write("mine-1.dist-info/entry_points.txt", section)
    source, output = "freind and I go", "friend and I went"
    for name, text in [("source", source), ("a", output), ("b", source)]:
        write(name, f"{text}\n")
    path = os.pathsep.join(filter(None, [str(tmp_path), os.environ.get("PYTHONPATH")]))

    def python(*arguments):
        environment = os.environ | {"PYTHONPATH": path}
        command = [sys.executable, *arguments]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)

    for command in ("select-edits a", "combine a b"):
        words = ["-m", "rerank", *command.split(), "--source", "source", "--method", "spelling"]
        assert python(*words) == "friend and I go\n"
        assert python(*words, "--threshold", "0") == f"{output}\n"
    call = f"rerank.Corrector().select_edits({source!r}, [{output!r}], method='spelling')"
    assert python("-c", f"import rerank; print({call})") == "friend and I go\n"
    described = " ".join(python("-m", "rerank", "select-edits", "--help").split())
    assert "The edits whose new words are spelt like the old ones." in described


def test_what_a_scorer_and_a_feature_function_are_given(example_model, examples, tmp_path):
    batch = Batch([nbest := NBest(SOURCE, tuple(map(rerank.Hypothesis, OUTPUTS)))])
    [goes] = [proposal for proposal in batch.proposals if proposal.edit.replacement == "goes"]
    assert (goes.original, goes.nbest, list(goes.ranks)) == ("go", nbest, [0, 1])

    lasts = []

    def lengths(nbest):
        lasts.append((nbest.source, nbest.hypotheses[-1]))
        return {"letters": [len(hypothesis.text) for hypothesis in nbest.hypotheses]}

    gold = list(read_corpus(examples / "dev.tsv"))
    lists = list(build_pipeline("nbest", example_model, k=2).run(s.source for s in gold))
    settings = SelectionSettings(plugins=Plugins(parser="none", functions={"lengths": lengths}))
    assert "own" in train_ranker(lists, gold, tmp_path / "m", selection=settings).ranker.families
    assert any((last.text, last.score, last.features) == (s, None, {}) for s, last in lasts)


def test_each_job_has_a_form_for_many():
    corrector, rows = rerank.Corrector(jobs=1), [(SOURCE, OUTPUTS)] * 2
    for job in ("rank", "select_edits", "combine"):
        one = getattr(corrector, job)(*rows[0])
        assert list(getattr(corrector, f"{job}_many")(iter(rows))) == [one, one]
    for job in ("correct", "nbest"):
        one = getattr(corrector, job)("He go home.")
        assert list(getattr(corrector, f"{job}_many")(iter(["He go home."] * 2))) == [one, one]


def test_the_ways_to_give_hypotheses():
    select, texts = rerank.Corrector().select_edits, ["he went", "he goes", "he goes"]
    assert select("he go", [("he went", -1.0), ("he goes", -2.0)]).text == "he went"
    assert select("he go", texts, sampled=True).text == "he goes"
    samples = rerank.NBest("he go", tuple(map(rerank.Hypothesis, texts)), sampled=True)
    corrected = select("he go", samples)
    assert (isinstance(corrected, rerank.CorrectedText), corrected.text) == (True, "he goes")
    assert "title=" in corrected._repr_html_()


def test_cleaning_in_memory():
    source, answer = "He go home today .", "Corrected sentence: He goes home today ."
    [cleaned] = clean_lists([NBest(source, (rerank.Hypothesis(answer),))])
    assert [hypothesis.text for hypothesis in cleaned.hypotheses] == ["He goes home today ."]
    assert rerank.Corrector().rank(source, [answer]).text == "He goes home today ."
    assert rerank.Corrector().rank(source, [answer], clean=False).text.startswith("Corrected")


def test_errors_warnings_and_types(example_model, tmp_path, caplog):
    with pytest.raises(rerank.InputError):
        rerank.Corrector().correct(None)
    with pytest.raises(rerank.ModelError):
        rerank.Corrector(tmp_path / "nowhere")
    # The changelog has the upgrade step for a model that lacks a part, which was once a warning.
    with pytest.raises(rerank.ModelError):
        rerank.Corrector(example_model).combine(SOURCE, OUTPUTS)
    rerank.Corrector().rank(SOURCE, [f"Corrected sentence: {OUTPUTS[0]}"])
    assert [(record.name, record.levelname) for record in caplog.records] == [("rerank", "WARNING")]
    assert all((files("rerank") / name).is_file() for name in ("py.typed", "_native.pyi"))


def test_the_options_of_a_whole_model(example_model):
    options = dict.fromkeys(["parser", "neural", "functions", "l1", "scheduler"])
    corrector = rerank.Corrector(example_model, language="en", jobs=1, **options)
    assert corrector.correct("He go home.").text == "He goes home."


def test_a_verifier_by_its_path_or_loaded(verifier_model):
    lists, gold = agreement_lists(1, 60)
    verifier, select = Model(verifier_model).verifier, rerank.Corrector().select_edits_many
    by_path = list(select(lists, verifier=verifier_model))
    assert list(select(lists, judge=verifier)) == by_path
    assert np.mean([c.text == s.reference(0) for c, s in zip(by_path, gold, strict=True)]) > 0.9

    source = next(s.source for s in gold if s.source != s.reference(0))
    [chances] = verifier.suggest([(source, [])])
    assert max(chances, key=chances.get).replacement in ("go", "goes")
    assert all(0 <= chance <= 1 for chance in chances.values())


@pytest.mark.parametrize("job", ["rank", "select-edits"])
def test_an_oracle_runs_on_pairs(job, write):
    lists = read_nbest(
        write("l.jsonl", '{"source": "he go", "hypotheses": ["he went", "he goes"]}')
    )
    pairs = zip(lists, read_corpus(write("gold.tsv", "he go\the goes\n")), strict=True)
    assert [c.text for c in build_pipeline(job, gold=True).run(pairs)] == ["he goes"]


def test_a_combination_votes_unless_it_is_given_a_method():
    assert Combination().method == Combination(method=None).method == "vote"


def test_combiners_are_trained_in_memory_or_stored(tmp_path):
    rows, gold = make_systems(200, {"a": (0.6, 0.4), "b": (0.6, 0.5), "c": (0.9, 0.05)})

    def texts(**options):
        return [correction.text for correction in Combination(**options).correct(rows)]

    assert texts() == texts(method="vote") != texts(method="reliability")
    assert [c.text for c in rerank.Corrector().combine_many(rows)] == texts(method="reliability")
    trained = texts(combiner=fit_combiner(rows, gold).combiner)
    assert M2().score(trained, gold).score > M2().score(texts(), gold).score + 10
    train_combiner(rows, gold, tmp_path / "model")
    assert [c.text for c in rerank.Corrector(tmp_path / "model").combine_many(rows)] == trained


@pytest.mark.parametrize("metric", [M2(), Gleu(), IMeasure()], ids=lambda metric: metric.name)
def test_the_methods_of_a_metric(metric, write):
    [sentence] = gold = list(
        read_corpus(write("gold.tsv", "he go to the park\the goes to the park"))
    )
    right, wrong = texts = [sentence.reference(0), "he go to a park"]
    assert isinstance(metric, Metric)
    assert metric.score([right], gold).score == pytest.approx(100)
    statistics = metric.statistics(sentence, texts)
    scores = [metric.summarize(total).score for total in statistics]
    assert scores == pytest.approx([100, metric.score([wrong], gold).score])
    assert metric.evaluate(np.array(statistics, float)) == pytest.approx(scores)
    first, second = metric.sentence_scores(sentence, texts)
    assert first > second


def test_tuning_towards_a_metric(example_model, examples):
    decoder, dev = Model(example_model).decoder, list(read_corpus(examples / "dev.tsv"))
    tuned = tune(decoder, dev, Tuning(metric=Gleu())).decoder
    sources = [sentence.source for sentence in dev]
    texts = [nbest.best for nbest in tuned.nbest(sources, 1)]
    assert Gleu().score(texts, dev).score > Gleu().score(sources, dev).score + 20


def test_a_sentence_that_nobody_could_correct_has_no_annotations(write):
    rows = "1\t他跑的很快。\t他跑得很快。\n2\t天气是的很吗。\t无法标注\n"
    corpus = read_corpus(write("gold.tsv", rows), raw=True)
    assert [bool(sentence.annotations) for sentence in corpus] == [True, False]

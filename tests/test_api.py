import inspect
from dataclasses import fields, replace
from itertools import count, islice

import pytest
from choosing import start_processes_early
from made_up_systems import make_systems
from typer.main import get_command

import rerank
from rerank.cli.app import build_app
from rerank.combine import EditClassifier
from rerank.combine.by_threshold import ByThreshold
from rerank.nbest import Hypothesis, ListOptions, NBest
from rerank.pipeline.loop import correct_lists
from rerank.pipeline.options import job_settings
from rerank.registry import JOBS
from rerank.system import train_combiner


def test_a_trained_model_ranks_and_selects_its_own_lists(example_model):
    corrector = rerank.Corrector(example_model)
    nbest = corrector.nbest("He go  to school.")
    for choose in (corrector.rank, corrector.select_edits):
        assert choose(nbest.source, nbest).text == "He goes  to school."


def test_a_ranker_with_no_sure_gain_warns_and_can_be_insisted_on(example_model, caplog):
    corrector = rerank.Corrector(example_model)
    ranker, nbest = corrector.model.ranker, corrector.nbest("He go to school.")
    never_first = ranker.tilt._replace(first=-1e6)
    corrector.model.ranker = replace(ranker, beats_best=False, tilt=never_first)
    assert corrector.rank(nbest.source, nbest).text == nbest.best
    assert "no sure gain" in caplog.text
    assert corrector.rank(nbest.source, nbest, method="model").text != nbest.best


def test_offsets_count_through_the_whole_text():
    corrected = rerank.Corrector().correct("Fine.\n\nHe go. She have it.")
    assert [corrected.source[e.start : e.end] for e in corrected.edits] == ["go", "have"]
    assert corrected.text == "Fine.\n\nHe goes. She has it."


def test_a_notebook_shows_edits_and_no_markup_of_the_text():
    shown = rerank.Corrector().combine("a < b go", ["a < b goes"] * 2)._repr_html_()
    assert "a &lt; b " in shown
    assert ">go</del>" in shown
    assert ">goes</ins>" in shown


def test_a_pipelines_dictionaries_are_hypotheses():
    assert rerank.Corrector().rank("he go", [{"generated_text": "he goes"}]).text == "he goes"


def test_score_worked_on_paper():
    found = rerank.score(
        ["He goes home!", "Ok"], ["he go home.", "Ok"], [["He go home.", "He goes home."], "Ok"]
    )
    assert (found.correct, found.proposed, found.gold) == (2, 3, 2)


@pytest.mark.parametrize(
    "call",
    [
        lambda: rerank.Corrector().correct(["a"]),
        lambda: rerank.Corrector().rank("a", "one string"),
        lambda: rerank.Corrector().rank("a", ["b"], method="model"),
        lambda: rerank.Corrector().combine("a", ["a", "b"], method="best"),
        lambda: rerank.Corrector().rank("a", [(0.5, "b")]),
        lambda: rerank.Corrector().select_edits("a", ["b"], threshold=80),
        lambda: rerank.Corrector().correct("\ud800"),
        lambda: rerank.score(["a"], ["a"], [[]]),
        lambda: rerank.score(["a"], ["a", "b"], ["a"]),
    ],
)
def test_misuse_is_an_input_error(call):
    with pytest.raises(rerank.InputError):
        call()


def test_a_lists_own_word_that_it_is_samples_is_kept():
    texts = tuple(map(Hypothesis, ["he went", "he goes", "he goes"]))
    for choose in (rerank.Corrector().select_edits, rerank.Corrector().rank):
        assert choose("he go", NBest("he go", texts, sampled=True)).text == "he goes"
        assert choose("he go", NBest("he go", texts)).text == "he went"


def test_correct_scores_each_list_once(example_model, monkeypatch):
    scored, columns = [], EditClassifier.columns

    def counted(self, batch):
        scored.extend(nbest.source for nbest in batch.lists)
        return columns(self, batch)

    monkeypatch.setattr(EditClassifier, "columns", counted)
    monkeypatch.setattr("rerank.storage.part.DefaultPart.load", lambda *_: "edits")
    corrected = rerank.Corrector(example_model).correct("He go to school. She have two dogs.")
    assert corrected.edits
    assert scored[:2] == ["He go to school .", "She have two dogs ."]
    assert len(set(scored)) == len(scored)


@pytest.mark.parametrize(
    ("job", "options"),
    [("rank", {}), ("select_edits", {"threshold": 0.8}), ("select_edits", {}), ("combine", {})],
)
def test_what_a_model_was_not_trained_for_is_done_untrained_with_one_warning(
    example_model, caplog, job, options
):
    given = "he go home", ["He goes home", "he goes home.", "He go home"]
    expected = getattr(rerank.Corrector(), job)(*given, **options)
    trained = getattr(rerank.Corrector(example_model), job)
    assert [trained(*given, **options) for _ in range(3)] == [expected] * 3
    [warning] = caplog.messages
    assert "untrained method" in warning or "no sure gain" in warning


def test_a_list_that_falls_back_takes_no_others_with_it(example_model):
    corrector = rerank.Corrector(example_model)
    lists = [corrector.nbest("He go to school."), ("he go", ["he went"]), corrector.nbest("I is.")]
    alone = [next(corrector.select_edits_many([one], threshold=0.3)) for one in lists]
    assert list(corrector.select_edits_many(lists, threshold=0.3)) == alone
    assert alone[0].edits[0].confidence < 1 == alone[1].edits[0].confidence


@pytest.mark.parametrize("job", ["correct", "nbest", "rank", "select_edits", "combine"])
def test_many_are_taken_lazily(example_model, job):
    sources = (f"He go to school {number} times." for number in count())
    items = sources if job in ("correct", "nbest") else ((s, [s, s]) for s in sources)
    found = islice(getattr(rerank.Corrector(example_model), f"{job}_many")(items), 3)
    assert [each.source.split()[4] for each in found] == ["0", "1", "2"]


def test_other_processes_give_the_same(example_model, monkeypatch):
    used = start_processes_early(monkeypatch)
    monkeypatch.setattr("rerank.pipeline.loop.LISTS_A_BATCH", 3)
    texts = [f"He go to school {number} times.\n\nShe have it." for number in range(30)]
    one, two = (list(rerank.Corrector(example_model, jobs=n).correct_many(texts)) for n in (1, 2))
    assert (one, used) == (two, [2])
    assert [each.source for each in two] == texts


@pytest.mark.parametrize("job", JOBS)
def test_every_option_of_a_command_is_there_unless_it_is_about_files(job):
    flags = {own.name for own in get_command(build_app([job])).commands[job].params}
    about_files = {"output", "to", "text", "source", "systems", "as_beam", "text_column"}
    about_files |= {own.name for own in fields(ListOptions)}
    about_files |= {"nbest"} if job != "combine" else set()  # There it is an option, not a file.
    taken = {*job_settings(job)}
    taken |= {*inspect.signature(rerank.Corrector).parameters}
    assert flags - about_files - taken <= {"feature_function"}  # It is `functions`.


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"treshold": 0.5}, "no option named 'treshold'"),
        ({"threshold": "0.5"}, "finite number from 0 to 1"),
        ({"k": 1.5}, "whole number from 1 up"),
    ],
)
def test_a_wrong_option_is_named(options, message):
    with pytest.raises(rerank.InputError, match=message):
        rerank.Corrector().select_edits("a", ["b"], **options)


def test_an_oracles_metric_may_be_a_name():
    found = rerank.Corrector().rank("he go", ["he went", "he goes"], gold="he goes", metric="gleu")
    assert found.text == "he goes"


def test_a_model_with_no_decoder_corrects_with_the_starter_and_warns_once_a_part(tmp_path, caplog):
    train_combiner(*make_systems(60, {"a": (0.9, 0.1), "b": (0.7, 0.2)}), tmp_path / "model")
    corrector = rerank.Corrector(tmp_path / "model")
    caplog.clear()
    for threshold in (0.3, 0.4):
        assert corrector.correct("He go home.").text == "He goes home."
        assert corrector.select_edits("a", ["b"], threshold=threshold).text == "b"
    assert len([record for record in caplog.records if record.levelname == "WARNING"]) == 2


def test_a_sweep_of_a_classifiers_thresholds_may_pass_one(example_model):
    model = rerank.Corrector(example_model).model
    lists = model.decoder.nbest(["He go to school ."])
    method = ByThreshold(scorer=model.edit_classifier, threshold=1.1)
    assert [c.edits for c in correct_lists(method, lists)] == [()]

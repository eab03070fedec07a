from dataclasses import replace

import pytest

import rerank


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

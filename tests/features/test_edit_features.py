from random import Random

import numpy as np
import pytest
from random_text import sentence

from rerank import InputError, ModelError
from rerank.features import EDIT_FAMILIES, Batch, Resources
from rerank.features.encoding import Encoding, compact
from rerank.features.family import compute_families
from rerank.lm import KenLanguageModel, train_language_model
from rerank.nbest import Hypothesis, NBest

NBEST = NBest(
    "he go school",
    (
        Hypothesis("he goes to school", -1.0, {"tm": 7}),
        Hypothesis("he goes school", -1.5, {"tm": 5}),
        Hypothesis("He went school", -4.0, {"tm": 1}),
    ),
)


def test_words_get_the_same_hashes_whether_or_not_they_are_spelt_out():
    batch = Batch([NBEST, NBest("É a b , ой", (Hypothesis("é , b a"), Hypothesis("x y É a b")))])
    spelt, unspelt = (
        compact(
            compute_families(
                EDIT_FAMILIES, ["lexical", "neighbours"], batch, Resources(), to_hash=own
            )
        )
        for own in (False, True)
    )
    assert len(spelt) == 8
    np.testing.assert_equal(unspelt, spelt)
    shape = compute_families(EDIT_FAMILIES, ["shape"], batch, Resources())
    assert shape["letters-removed"].tolist() == [len(text) for text in batch.originals]
    assert shape["capital"].tolist() == [text[:1].isupper() for text in batch.originals]


def test_features_as_worked_on_paper():
    model = train_language_model(["he goes to school", "we go home"], order=3)
    families = [
        "rank",
        "margin",
        "decoder",
        "votes",
        "agreement",
        "lexical",
        "shape",
        "neighbours",
        "fluency",
    ]
    resources = Resources(language_models={"lm": model}, list_features=["tm"])
    batch = Batch([NBest("", ()), NBest("x", (Hypothesis("x", 0, {"tm": 0}),)), NBEST])
    columns = compute_families(EDIT_FAMILIES, families, batch, resources)
    assert columns["source+hypothesis"] == ["go\tgoes", "\tto", "he\tHe", "go\twent"]
    assert columns["before+hypothesis"] == ["he\tgoes", "go\tto", "\tHe", "he\twent"]
    assert columns["source+after"] == ["go\tschool", "\tschool", "he\tgo", "go\tschool"]
    expected = {
        "rank": [0, 0, 2, 2],
        "margin": [3, 0.5, -3, -3],
        "decoder:tm": [6, 2, -6, -6],
        "votes": [2 / 3, 1 / 3, 1 / 3, 1 / 3],
        "support": [6 / 7, 4 / 7, 1 / 7, 1 / 7],
        "support:rivals": [1 / 7, 0, 0, 6 / 7],
        "support:before": [1 / 7, 1, 0, 1 / 7],
        "support:after": [4 / 7, 0, 1, 4 / 7],
        "company:rival": [0, 1, 0, 0],
        "tokens-after": [1, 1, 2, 1],
        "letters-added": [4, 2, 2, 4],
        "lm:phrase+after:hypothesis": model.score(
            ["goes school", "to school", "He go", "went school"], start=False, end=False
        ),
    }
    for name, values in expected.items():
        assert columns[name] == pytest.approx(values), name


@pytest.mark.parametrize("seed", range(3))
def test_rescoring_only_what_an_edit_changes_agrees_with_kenlm(seed, tmp_path):
    random, words = Random(seed), list("abcd")
    model = train_language_model([sentence(random, words, 9, 1) for _ in range(80)], order=4)
    model.save_arpa(tmp_path / "arpa")
    texts = [[sentence(random, [*words, "new"], 8) for _ in range(4)] for _ in range(40)]
    batch = Batch([NBest(source, tuple(map(Hypothesis, rest))) for source, *rest in texts])
    ours, theirs = (
        compute_families(EDIT_FAMILIES, ["fluency"], batch, Resources(language_models={"lm": each}))
        for each in (model, KenLanguageModel(tmp_path / "arpa"))
    )
    assert len(ours) == 12
    assert np.array(list(ours.values())) == pytest.approx(np.array(list(theirs.values())), abs=1e-4)


def test_the_syntax_features_of_the_papers_example(spacy_parser):
    source = "He carries a gun into his pocket and walk into the bar ."
    nbest = NBest(
        source, (Hypothesis(source.replace("into his", "in his").replace("walk", "walked")),)
    )
    columns = compute_families(
        EDIT_FAMILIES, ["tags", "heads"], Batch([nbest]), Resources(parser=spacy_parser)
    )
    assert columns["tags:source+hypothesis"][0] == "IN\tIN"
    assert columns["tags:hypothesis"][1] == "VBD"
    assert columns["noun-left+source"] == ["gun\tinto", "pocket\twalk"]
    assert columns["noun-right+hypothesis"] == ["pocket\tin", "bar\twalked"]
    assert columns["verb-left+hypothesis"] == ["carries\tin", "carries\twalked"]
    assert columns["verb-right+source"] == ["walk\tinto", "\twalk"]


@pytest.mark.parametrize(("family", "message"), [("margin", "score"), ("decoder", "feature tm")])
def test_what_a_list_lacks_is_refused_by_name_and_not_taken_as_zero(family, message):
    batch = Batch([NBEST, NBest("a", (Hypothesis("b"),))])
    with pytest.raises(
        InputError, match=f"each hypothesis's {message}, but the list for .a. lacks"
    ):
        compute_families(EDIT_FAMILIES, [family], batch, Resources(list_features=["tm"]))


def test_syntax_features_do_not_run_without_a_parser():
    with pytest.raises(ModelError, match="need the parser"):
        compute_families(EDIT_FAMILIES, ["heads"], Batch([NBEST]), Resources())


def test_numbers_are_interpolated_and_unseen_categories_count_for_nothing():
    seen = compact({"word": ["a", "b"], "other": ["a", "a"]})
    encoding = Encoding(Encoding.fit(seen).categories, {"x": [0.0, 1.0, 5.0]})
    assert encoding.dimensions == 1 + 3 + 3
    columns = {"word": ["a", "new", "b"], "other": ["a", "b", "b"], "x": np.array([-9, 0.25, 4])}
    rows = encoding.encode(compact(columns))
    assert rows.dot(np.array([0, 1, 1, 1, 0, 0, 0.0])).tolist() == [2, 0, 1]
    assert rows.dot(np.array([100, 0, 0, 0, 10, 20, 60.0])).tolist() == [110, 112.5, 150]

import numpy as np
import pytest

from rerank import InputError
from rerank.features.edits import edit_features
from rerank.features.encoding import Encoding, compact
from rerank.lm import train_language_model
from rerank.nbest import Hypothesis, NBest
from rerank.nbest.proposals import propose_edits

NBEST = NBest(
    "he go school",
    (
        Hypothesis("he goes to school", -1.0),
        Hypothesis("he goes school", -1.5),
        Hypothesis("He go school", -4.0),
    ),
)


def test_features_as_worked_on_paper():
    model = train_language_model(["he goes to school", "we go home"], order=3)
    families = ["rank", "margin", "votes", "lexical", "neighbours", "fluency"]
    columns = edit_features(propose_edits(NBEST), families, {"lm": model})
    assert columns["source+hypothesis"] == ["go\tgoes", "\tto", "he\tHe"]
    assert columns["before+hypothesis"] == ["he\tgoes", "go\tto", "\tHe"]
    assert columns["source+after"] == ["go\tschool", "\tschool", "he\tgo"]
    assert columns["rank"].tolist() == [0, 0, 2]
    assert columns["margin"].tolist() == [3, 0.5, -3]
    assert columns["votes"] == pytest.approx([2 / 3, 1 / 3, 1 / 3])
    alone = model.score(["he goes school", "he go to school", "He go school"])
    assert columns["lm:sentence:gain"] == pytest.approx(alone - model.score([NBEST.source]))
    assert columns["lm:phrase+after:hypothesis"] == pytest.approx(
        model.score(["goes school", "to school", "He go"], start=False, end=False)
    )


def test_missing_scores_are_refused_not_taken_as_zero():
    with pytest.raises(InputError, match="needs each hypothesis's score"):
        edit_features(propose_edits(NBest("a", (Hypothesis("b"),))), ["margin"], {})


def test_numbers_are_interpolated_and_unseen_categories_count_for_nothing():
    seen = compact({"word": ["a", "b"], "other": ["a", "a"]})
    encoding = Encoding(Encoding.fit(seen).categories, {"x": [0.0, 1.0, 5.0]})
    assert encoding.dimensions == 1 + 3 + 3
    columns = {"word": ["a", "new", "b"], "other": ["a", "b", "b"], "x": np.array([-9, 0.25, 4])}
    rows = encoding.encode(compact(columns))
    assert rows.dot(np.array([0, 1, 1, 1, 0, 0, 0.0])).tolist() == [2, 0, 1]
    assert rows.dot(np.array([100, 0, 0, 0, 10, 20, 60.0])).tolist() == [110, 112.5, 150]

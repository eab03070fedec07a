import math
from random import Random

import pytest
from rapidfuzz.distance import OSA

from rerank.lm import train_language_model
from rerank.suggest import ErrorModel, Speller, WordList, train_speller

COUNTS = {"receive": 500, "relieve": 500, "a": 900, "lot": 400, "every": 300, "day": 300}
COUNTS |= {"everyday": 20, "English": 200, "Marty": 90, "form": 80, "from": 9000, "zeugma": 2}
COUNTS |= {"привіт": 70, "colour": 25, "color": 60}


def targets(text, errors=()):
    speller = Speller(WordList.from_counts(COUNTS), ErrorModel.train(errors))
    return [suggestion.edit.replacement for suggestion in speller.suggest(text)]


@pytest.mark.parametrize("seed", range(5))
def test_near_words_are_those_that_rapidfuzz_finds(seed):
    random = Random(seed)

    def word():
        return "".join(random.choices("abéŧ", k=random.randint(1, 8)))

    listed = {word() for _ in range(400)}
    words = WordList.from_counts(dict.fromkeys(sorted(listed), 5))
    for typed in [word() for _ in range(40)]:
        for edits in range(4):
            expected = {
                other: distance
                for other in listed
                if (distance := OSA.distance(typed, other))
                <= min(edits, 2 + (typed[0] == other[0]))
            }
            assert dict(words._native.near(typed.upper(), edits)) == expected


def test_a_word_is_found_in_its_usual_case():
    words = WordList.from_counts({"However": 40, "however": 10, "Paris": 90, "paris": 3})
    near = words._native.near
    assert dict(near("HOWEVER", 0) + near("paris", 0)) == {"however": 0, "Paris": 0}


def test_a_word_list_counts_the_different_words_that_follow():
    corrected = train_language_model(["x y"])
    native = train_language_model(["a b", "a c", "a c", "b a", "x 1", "x 2", "1 a", "1 b"])
    words = WordList.from_models(corrected, [native])
    assert [words.count(word) for word in "abcxy1"] == [3, 2, 0, 5, 3, 0]


def test_the_error_model_matches_a_case_worked_on_paper():
    errors = ErrorModel.train([("bell", "bel")] * 4)._native
    # "el" and "ll" each occur 4 times, and each time become shorter. 10 is added to the 4.
    assert errors.score("tell", "tel") == pytest.approx(math.log(3.5 / 14))
    assert errors.score("Tell", "tell") == 0
    # A letter or a boundary occurs 6 times on average.
    unseen = math.log(0.1 / 16)
    assert errors.score("tell", "etll") == pytest.approx(unseen)
    assert errors.score("tell", "xtel") == pytest.approx(unseen + math.log(3.5 / 14))


def test_learners_habits_order_the_suggestions():
    assert targets("recieve", [("deceive", "decieve")] * 3) == ["receive", "relieve"]
    assert targets("recieve", [("belie", "becie")] * 3) == ["relieve", "receive"]


def test_only_misspellings_teach_the_error_model():
    words = WordList.from_counts(COUNTS)
    speller = train_speller([("I recieve a form", "I receive a from")] * 3, words)
    untaught = train_speller([("every lot", "a lot"), ("color", "colour")], words)
    errors = speller.errors._native
    assert errors.score("ceiling", "cieling") > errors.score("ceiling", "ceilign")
    assert untaught.errors.to_bytes() == ErrorModel.train([]).to_bytes()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("alot", ["lot", "a lot"]),
        ("every day", ["everyday"]),
        ("english", ["English"]),
        ('" Recieev', ["Receive", "Relieve"]),
        ("прівіт", ["привіт"]),
        ("a Marta", []),
        ("a ? Recieev", ["Receive", "Relieve"]),
        ("RECIEVE", []),
        ("recieve2", []),
        ("form", []),
        ("colour", []),
        ("zeugme", []),
        ("x" * 1000, []),
        ("", []),
    ],
)
def test_what_is_suggested_and_what_is_left_alone(text, expected):
    assert targets(text) == expected

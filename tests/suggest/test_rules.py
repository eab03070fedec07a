import math

import pytest

from rerank.lm import WordClasses
from rerank.suggest import WordList, train_edit_rules

SEEN, UNSEEN = ["cat", "кіт", *(f"{a}o{b}" for a in "bcdfg" for b in "bdglnprt")], ["hat", "ŧop"]
NOUNS = SEEN + UNSEEN
WORDS = WordList.from_counts({form: 9 for n in NOUNS for form in (n, n + "s", n.capitalize())})
CLASSES = WordClasses.from_tags(dict.fromkeys(NOUNS, "N") | {w: w for w in ["two", "one", "see"]})


def odds(pairs, text):
    found = train_edit_rules(pairs, WORDS, CLASSES).suggest(text)
    return {edit: features["rule-odds"] for edit, features in found}


def test_an_ending_carries_over_to_unseen_words_and_depends_on_the_context():
    pairs = [(f"two {n}", f"two {n}s") for n in SEEN] + [(f"one {n}",) * 2 for n in SEEN]
    found = odds(pairs, "two ŧop")
    assert list(found) == [(1, 2, "ŧops")]
    assert found[1, 2, "ŧops"] > 0 > odds(pairs, "one ŧop").get((1, 2, "ŧops"), -math.inf)
    assert odds(pairs, "two sheep") == {}


def test_an_ending_needs_three_different_words():
    assert odds([(f"two {n}", f"two {n}s") for n in SEEN[:2]] * 20, "two hat") == {}


@pytest.mark.parametrize(
    ("source", "target", "expected", "kind"),
    [
        ("see {}", "see a {}", (1, 2, "a hat"), "insert"),
        ("see {}", "see {} .", (1, 2, "hat ."), "insert"),
        ("see to {}", "see {}", (1, 2, ""), "delete"),
        ("in {}", "on {}", (0, 1, "on"), "replace"),
        ("see , {}", "see . {1}", (1, 3, ". Hat"), "replace"),
        ("see {}", "see . {1}", (1, 2, ". Hat"), "insert"),
        ("{} see", "{1} see", (0, 1, "Hat"), "case"),
    ],
)
def test_each_kind_of_rule_applies_in_a_new_context(source, target, expected, kind):
    pairs = [(source.format(n), target.format(n, n.capitalize())) for n in SEEN]
    found = train_edit_rules(pairs, WORDS, CLASSES).suggest(source.format("hat"))
    edit, features = max(found, key=lambda suggestion: suggestion.features["rule-odds"])
    assert edit == expected
    assert {name for name, value in features.items() if value} == {f"rule-{kind}", "rule-odds"}


def test_the_odds_approach_the_observed_frequency():
    pairs = [("in cat", "on cat")] * 100 + [("in cat", "in cat")] * 300
    assert odds(pairs, "in cat")[0, 1, "on"] == pytest.approx(math.log(1 / 3), abs=0.4)


def test_a_corpus_with_no_edits_gives_no_rules():
    assert odds([("a b", "a b")], "a b") == odds([], "") == {}

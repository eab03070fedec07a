import csv
from random import Random

import numpy as np
import pytest
from random_text import mutated, sentence

from rerank import InputError, _native
from rerank.metrics import M2, Counts
from rerank.metrics.m2 import _in_python2_order
from rerank.text import AnnotatedSentence, GoldEdit, read_m2, read_sentences


def annotated(source, *annotators):
    """Each annotator's edits are written as "0-1:x; 2-2:y/z"."""

    def parse(edit):
        span, _, corrections = edit.strip().partition(":")
        return GoldEdit(*map(int, span.split("-")), tuple(corrections.split("/")))

    edits = [tuple(map(parse, filter(None, text.split(";")))) for text in annotators]
    return AnnotatedSentence(source, dict(enumerate(edits)))


# Observed from the official scorer.
@pytest.mark.parametrize(
    ("source", "hypothesis", "gold", "options", "expected"),
    [
        ("a b", "a b", "", {}, (0, 0, 0)),
        ("a b c d", "x b c y", "", {}, (0, 1, 0)),
        ("a b c d", "x b c y", "", {"max_unchanged": 0}, (0, 2, 0)),
        ("a b c d e", "x b c d y", "", {}, (0, 2, 0)),
        ("a b c", "a x c", "0-2:a x", {}, (1, 1, 1)),
        ("a b c", "x y c", "0-1:x; 1-2:y", {}, (2, 2, 2)),
        ("a b c", "x b c", "0-2:x y", {}, (0, 1, 1)),
        ("a b", "a x y b", "1-1:x; 1-1:y", {}, (2, 2, 2)),
        ("a b", "a x b", "1-1:x; 1-1:x", {}, (2, 1, 2)),
        ("a b c", "x b y", "2-3:y; 0-1:x", {}, (1, 2, 2)),
        ("a b c", "x b y", "1-2:b", {}, (0, 2, 1)),
        ("a b", "x y a b", "0-0:x y", {}, (1, 1, 1)),
        ("a b", "", "0-1:x", {}, (0, 1, 1)),
        ("a b", "b", "0-1:x/", {}, (1, 1, 1)),
        ("a b", "A b", "0-1:A", {"ignore_case_and_spacing": True}, (0, 0, 1)),
    ],
)
def test_official_vectors(source, hypothesis, gold, options, expected):
    assert M2(**options).counts(annotated(source, gold), [hypothesis]) == [[expected]]


def test_precision_recall_and_f():
    assert M2().summarize(Counts(3, 4, 12))[:3] == pytest.approx((100 * 15 / 28, 75, 25))
    assert M2(beta=1).summarize(Counts(3, 4, 12)).score == pytest.approx(37.5)
    assert M2().summarize(Counts(0, 0, 0))[:3] == (100, 100, 100)
    assert M2().summarize(Counts(0, 0, 5))[:3] == (0, 100, 0)


def test_the_annotator_is_chosen_on_the_running_total():
    either = [Counts(1, 1, 9), Counts(0, 1, 0)]
    assert M2().add(Counts(0, 0, 0), either) == (1, 1, 9)
    assert M2().add(Counts(90, 90, 90), either) == (90, 91, 90)


@pytest.mark.parametrize("beta", [0, 0.5, 2])
def test_evaluate_agrees_with_the_scalar_score(beta):
    rows = [(3, 4, 12), (0, 0, 0), (0, 0, 5), (0, 2, 0), (2, 1, 2)]
    expected = [M2(beta=beta).summarize(Counts(*row)).score for row in rows]
    assert M2(beta=beta).evaluate(np.array(rows, float)) == pytest.approx(expected)


def test_statistics_take_the_kinder_annotator():
    gold = annotated("a b c d e", "0-1:x", "4-5:y; 2-2:z", "")
    assert M2().statistics(gold, ["x b c d e", "a b c d y", "a b c d e"]) == [
        (1, 1, 1),
        (1, 1, 2),
        (0, 0, 0),
    ]


def test_differing_lengths_are_refused():
    with pytest.raises(InputError, match="2 sentences, but the output has 1"):
        M2().score(["a"], [annotated("a", ""), annotated("b", "")])


def test_the_bounded_search_nearly_always_agrees_with_the_official_one():
    random, words = Random(0), list("abcdefgh")
    differing = 0
    for _ in range(3000):
        source = sentence(random, words, 10)
        reference = mutated(random, source, words)
        hypothesis = mutated(random, reference, words, 0.15)
        gold = [
            edit[:3]
            for edit in AnnotatedSentence.from_references(source, [reference]).annotations[0]
        ]
        exact, _ = _native.count_m2(source, [hypothesis], [gold], 2, False, Counts)
        bounded, used = _native.count_m2(source, [hypothesis], [gold], 2, False, Counts, max_arcs=0)
        assert used or source == hypothesis or not (source or hypothesis)
        differing += exact != bounded
    assert differing < 30


def test_unrelated_sentences_are_scored_with_a_warning(caplog):
    source, hypothesis = (" ".join(f"{side}{n}" for n in range(300)) for side in "ab")
    assert M2().counts(annotated(source, "150-151:b150"), [hypothesis]) == [[(1, 3, 1)]]
    assert "bounded search" in caplog.text


def table(path):
    with path.open() as stream:
        return list(csv.DictReader(stream, delimiter="\t"))


@pytest.mark.shared
def test_totals_of_real_outputs_are_the_official_ones(data):
    rows = table(data.parent / "expected/m2.tsv")
    gold = list(read_m2(data / rows[0]["gold"]))
    found = {
        r["hypothesis"]: M2().score(read_sentences(data / r["hypothesis"]), gold) for r in rows
    }
    assert len(found) == 31
    assert {name: score[3:] for name, score in found.items()} == {
        r["hypothesis"]: (int(r["correct"]), int(r["proposed"]), int(r["gold_edits"])) for r in rows
    }


@pytest.mark.shared
@pytest.mark.parametrize(
    ("name", "path"), [("AMU", "shared-task-2014/AMU"), ("T5-Large", "esc/conll14/T5-Large.txt")]
)
def test_counts_per_sentence_and_annotator_are_the_official_ones(data, name, path):
    gold = read_m2(data / "conll14/official-2014.combined.m2")
    found = [
        (line, annotator, *counts)
        for line, (s, text) in enumerate(
            zip(gold, read_sentences(data / "systems" / path), strict=True), 1
        )
        for annotator, counts in zip(sorted(s.annotations), M2().counts(s, [text])[0], strict=True)
    ]
    rows = table(data.parent / f"expected/m2-sentences.{name}.tsv")
    assert found == [tuple(map(int, list(row.values())[:5])) for row in rows]


def test_annotators_are_met_in_the_order_of_a_python_2_dictionary():
    # Observed in Python 2.7.
    assert _in_python2_order([88, 84, 119, 40, 85, 165, 5]) == [165, 40, 84, 85, 119, 88, 5]
    edit = (GoldEdit(0, 1, ("x",)),)
    assert M2().counts(AnnotatedSentence("a", {1: (), 8: edit}), ["a"]) == [[(0, 0, 1), (0, 0, 0)]]

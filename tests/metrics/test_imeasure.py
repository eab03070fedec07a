from functools import cache
from random import Random

import pytest
from random_text import mutated, sentence

from rerank import InputError, _native
from rerank.metrics import IMeasure, imeasure
from rerank.metrics.error_groups import group_errors
from rerank.text import AnnotatedSentence, Edit, TextFile, read_corpus, read_sentences


def gold(source, *references):
    return AnnotatedSentence.from_references(source, references)


# Observed from the official scorer.
@pytest.mark.parametrize(
    ("source", "hypothesis", "reference", "counts", "score"),
    [
        ("a b c", "a b c", "a b c", (0, 3, 0, 0, 0), 100),
        ("a b c", "a x c", "a x c", (1, 2, 0, 0, 0), 100),
        ("a b c", "a b c", "a x c", (0, 2, 0, 1, 0), 0),
        ("a b c", "a y c", "a x c", (0, 2, 1, 1, 1), -14.29),
        ("a b c", "a x c", "a b c", (0, 2, 1, 0, 0), -50),
        ("a b", "c", "a", (1, 0, 1, 0, 0), 0),
        ("a b c", "b a c", "a c", (1, 2, 1, 0, 0), 0),
        ("a b", "", "a x b", (0, 0, 2, 1, 0), -100),
        ("a b c d", "a x y d e", "a y d", (1, 2, 2, 1, 1), 6.67),
    ],
)
def test_official_vectors(source, hypothesis, reference, counts, score):
    found = IMeasure().score([hypothesis], [gold(source, reference)])
    assert (found[3:], found.score) == (counts, pytest.approx(score, abs=0.01))


def test_detection_credits_a_wrong_correction():
    found = IMeasure(detection=True).score(["a y c"], [gold("a b c", "a x c")])
    assert (found.score, found[3:]) == (100, (1, 2, 0, 0, 0))


def full_cube(*sentences):
    """The counts from the whole cubic table."""
    moves = [(1, 1, 1), (1, 1, 0), (1, 0, 1), (0, 1, 1), (1, 0, 0), (0, 1, 0), (0, 0, 1)]

    def steps(at):
        for move in moves:
            before = tuple(a - m for a, m in zip(at, move, strict=True))
            if min(before) >= 0:
                s, h, r = (
                    w[b] if m else None for w, b, m in zip(sentences, before, move, strict=True)
                )
                pairs = (0 if a == b else 3 if a and b else 2 for a, b in [(s, h), (s, r), (h, r)])
                yield cost(before) + sum(pairs), before, (s, h, r)

    @cache
    def cost(at):
        return min((step[0] for step in steps(at)), default=0)

    columns, at = [], tuple(map(len, sentences))
    while any(at):
        _, at, column = min(steps(at), key=lambda step: step[0])
        columns.append(column)
    kinds = [
        (s != h == r, s == h == r, s != h != r, s != r != h, len({s, h, r}) == 3)
        for s, h, r in columns
    ]
    return list(map(sum, zip(*kinds, strict=True)))


def test_the_pruned_alignment_counts_as_the_full_one():
    random, compared = Random(0), 0
    while compared < 200:
        words = "abcdefgh"[: random.randint(2, 8)]
        source = sentence(random, words, 8)
        hypothesis, reference = (mutated(random, source, words, random.random()) for _ in "hr")
        if source not in (hypothesis, reference):
            [row], _ = _native.count_columns(source, hypothesis, [reference])
            assert row[:5] == full_cube(source.split(), hypothesis.split(), reference.split())
            compared += 1


def test_overlapping_edits_are_one_error_which_is_required_if_all_saw_it():
    edits = {0: [Edit(0, 2, "x"), Edit(3, 3, "y")], 1: [Edit(1, 2, "z"), Edit(3, 4, "")]}
    assert group_errors(AnnotatedSentence.from_edits("a b c d", edits)) == [
        (((0, (Edit(0, 2, "x"),)), (1, (Edit(1, 2, "z"),))), True),
        (((0, (Edit(3, 3, "y"),)),), False),
        (((1, (Edit(3, 4, ""),)),), False),
    ]


XML = """<?xml version="1.0" encoding="UTF-8"?>
<scripts><script id="s"><sentence id="1" numann="3">
  <text> a b c &amp; e </text>
  <error-list>
    <error id="1" req="yes" type="T">
      <alt ann="0"><c start="0" end="1">x</c><c start="2" end="3">y</c></alt>
      <alt ann="1"><c start="1" end="2"/></alt>
    </error>
    <error id="2" req="no"><alt ann="1"><c start="4" end="5">z</c></alt></error>
  </error-list>
</sentence></script></scripts>
"""


def test_xml_keeps_an_alternatives_edits_together(write):
    [found] = read_corpus(write("gold.xml", XML))
    assert found.references() == ["x b y & e", "a c & z", "a b c & e"]
    texts = ["x b y & z", "a c & e", "x b c & e", "a b c & e"]
    perfect = [
        [s == 100 for s in IMeasure(mixed=m).sentence_scores(found, texts)] for m in (True, False)
    ]
    assert perfect == [[True, True, False, False], [False, False, False, True]]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("</error-list>", "", "line 11: the XML is broken"),
        ('end="5"', 'end="6"', "sentence 1: expected a number from 0 to 5 for end"),
        ("sentence", "other", "has no <sentence>"),
        ("<scripts>", '<!DOCTYPE x [<!ENTITY a "b">]><scripts>', "entities"),
    ],
)
def test_broken_xml_is_refused(write, old, new, message):
    with pytest.raises(InputError, match=message):
        list(read_corpus(write("gold.xml", XML.replace(old, new))))


def test_twenty_optional_errors_take_few_alignments(monkeypatch, caplog):
    aligned, count_columns = [], _native.count_columns
    monkeypatch.setattr(
        _native, "count_columns", lambda s, h, r: aligned.extend(r) or count_columns(s, h, r)
    )
    source, reference, hypothesis = (
        " ".join(f"w{n}{'x' * (n % step == 0)}" for n in range(1, 41)) for step in (99, 2, 4)
    )
    assert IMeasure().score([hypothesis], [gold(source, reference, source)])[3:] == (
        10,
        30,
        0,
        0,
        0,
    )
    assert len(aligned) < 100
    assert "sentence 1, " in caplog.text


def test_three_unrelated_sentences_are_scored_with_a_warning(caplog):
    source, hypothesis, reference = (
        " ".join(f"{side}{n}" for n in range(size))
        for side, size in [("s", 1500), ("h", 700), ("r", 300)]
    )
    assert IMeasure().score([hypothesis], [gold(source, reference)])[3:] == (800, 0, 700, 700, 700)
    assert "bounded search" in caplog.text


@pytest.mark.shared
@pytest.mark.parametrize(
    ("hypothesis", "annotations", "mixed", "expected"),
    [
        (
            "uedin-2019/fce-test.restricted.txt",
            "fce/m2/fce.test.gold.bea19.m2",
            True,
            (13.67, 88.77, 86.99, 2239, 37292, 1180, 3428, 335),
        ),
        (
            "shared-task-2014/AMU",
            "conll14/official-2014.combined.m2",
            False,
            (-3.30, 88.01, 91.01, 484, 27350, 888, 2287, 136),
        ),
    ],
)
def test_whole_corpora_score_as_officially(data, hypothesis, annotations, mixed, expected):
    texts = read_sentences(data / "systems" / hypothesis)
    found = IMeasure(mixed=mixed).score(texts, read_corpus(data / annotations))
    assert found == pytest.approx(expected, abs=0.005)


@pytest.mark.shared
def test_the_bounded_search_scores_nearly_as_trying_every_mixture(data, monkeypatch):
    texts = list(read_sentences(data / "systems/shared-task-2014/CAMB"))[:300]
    sentences = list(read_corpus(data / "conll14/official-2014.combined.m2"))[:300]
    exact = IMeasure().score(texts, sentences)
    monkeypatch.setattr(imeasure, "_MOST_REFERENCES", 32)
    assert IMeasure().score(texts, sentences).score == pytest.approx(exact.score, abs=0.05)


def test_xml_may_have_a_named_encoding_or_start_with_a_comment(write):
    declared = XML.replace("UTF-8", "ISO-8859-2").replace(">z<", ">ż<").encode("iso-8859-2")
    commented = "<!-- gold -->" + XML.partition("?>")[2].replace(">z<", ">ż<")
    for content in (declared, commented):
        assert (
            next(
                read_corpus(TextFile(write("gold.xml", content), encoding="iso-8859-2"))
            ).reference(1)
            == "a c & ż"
        )

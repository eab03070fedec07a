from random import Random

import pytest
from random_text import mutated, sentence

from rerank import InputError
from rerank.text import AnnotatedSentence, GoldEdit, format_m2, read_m2


def line(span, correction, annotator=0, kind="X"):
    return f"A {span}|||{kind}|||{correction}|||REQUIRED|||-NONE-|||{annotator}\n"


QUIRKS = (
    "S She go to to school .\n"
    + line("1 2", "goes || went")
    + line("3 4", "-NONE-")
    + line("-1 -1", "-NONE-", 2, "noop")
    + "\nS No A line .\n\nS \n"
    + line("0 0", "b", 1)
    + line("0 0", "a", 1)
    + "\nS a b\n"
    + line("0 1", "a", kind="UNK")
    + line("1 2", "")
)


def test_quirks(write):
    first, bare, empty, last = read_m2(write("gold", QUIRKS))
    assert first.annotations == {
        0: (GoldEdit(1, 2, ("goes", "went"), "X"), GoldEdit(3, 4, ("",), "X")),
        2: (),
    }
    assert first.references() == ["She goes to school .", "She go to to school ."]
    assert bare == AnnotatedSentence("No A line .", {0: ()})
    assert (empty.source, list(empty.annotations), empty.reference(1)) == ("", [1], "b a")
    assert last.references() == ["a"]


@pytest.mark.parametrize(
    "saved",
    [
        QUIRKS.replace("\n", "\r\n"),
        "\ufeff" + QUIRKS,
        QUIRKS.replace("\n\n", "\n \n"),
        QUIRKS.replace("\n\n", "\n\n\n") + "\n\n",
        QUIRKS.replace("\n\n", "\n"),
        QUIRKS.replace("S \n", "S\n"),
        QUIRKS.replace("She go", "She\u2028go").replace("to to", "to\u00a0to"),
    ],
    ids=["crlf", "bom", "space", "more blank lines", "no blank lines", "bare S", "odd spaces"],
)
def test_untidy_files_read_as_the_clean_one(write, saved):
    assert list(read_m2(write("untidy", saved))) == list(read_m2(write("clean", QUIRKS)))


@pytest.mark.parametrize(
    ("edits", "warning"),
    [
        (line("2 3", "x"), "line 1: an edit lies past the end"),
        (line("1 2", "x") + line("0 1", "y"), "line 1: edits are out of order"),
        (line("1 1", "x") * 2, "line 1: an edit is repeated"),
        (line("1 2", "|"), "line 2: a bar at the end of a correction is lost"),
    ],
)
def test_what_misleads_the_scorer_gets_a_warning(write, caplog, edits, warning):
    list(read_m2(write("gold", "S a b\n" + edits)))
    assert warning in caplog.text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("S a\nA 0 1|||X|||b|||REQUIRED|||-NONE-\n", "line 2: expected 'A start end"),
        ("S a\n" + line("0 x", "b"), "line 2: expected 'A start end"),
        ("S a\n\n" + line("0 1", "b"), "line 3: expected an S line"),
        ("S a\nb\n", "line 2: expected an A line"),
        ("Just a sentence .\n", "seems to be plain text"),
        ("", "seems to be an empty file"),
    ],
)
def test_broken_files_are_refused(write, content, message):
    with pytest.raises(InputError, match=message):
        list(read_m2(write("gold", content)))


def test_references_survive_a_round_trip(write):
    random, words = Random(0), ["a", "b", "|", "a|", "|b", "-NONE-", "S", "A", "é"]
    sources = [sentence(random, words) for _ in range(500)]
    references = [[mutated(random, source, words) for _ in range(2)] for source in sources]
    made = list(map(AnnotatedSentence.from_references, sources, references))
    read = list(read_m2(write("gold", "".join(map(format_m2, made)))))
    assert read == made
    assert [found.references() for found in read] == [
        [*filter(None, r)] or [""] for r in references
    ]


def test_a_correction_that_m2_cannot_hold_is_refused_by_name():
    with pytest.raises(InputError, match=r"'\|\|\|'"):
        format_m2(AnnotatedSentence.from_references("a", ["a |||"]))


@pytest.mark.shared
def test_conll_2014_has_its_published_shape(data):
    gold = list(read_m2(data / "conll14/official-2014.combined.m2"))
    assert len(gold) == 1312
    assert [sum(len(s.annotations.get(a, ())) for s in gold) for a in (0, 1)] == [2391, 3207]
    assert sum(len(s.annotations) == 2 for s in gold) == 1088

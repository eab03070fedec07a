import json
from dataclasses import replace
from random import Random

import pytest
from random_text import mutated, sentence

from rerank import InputError
from rerank.text import AnnotatedSentence, GoldEdit, read_corpus, read_parallel
from rerank.text.corpora.writing import format_corpus

PAIRS = [("He go .", ["He goes ."]), ('" Hi " , it said', ['" Hi , " it said'])]


def pairs(sentences):
    return [(found.source, found.references()) for found in sentences]


def json_lines(*records):
    return "".join(json.dumps(record) + "\n" for record in records)


@pytest.mark.parametrize(
    "content",
    [
        'He go .\tHe goes .\n" Hi " , it said\t" Hi , " it said\n',
        'He go .\tHe goes .\t\n\n""" Hi "" , it said"\t""" Hi , "" it said"\t\n',
        'Source\tTarget\nHe go .\tHe goes .\n" Hi " , it said\t" Hi , " it said\n',
        'Source\tTarget\n"He\tgo ."\tHe goes .\n""" Hi "" ,\tit said"\t""" Hi , "" it said"\n',
        'tgt\tid\tsrc\nHe goes .\tx\tHe go .\n" Hi , " it said\ty\t" Hi " , it said\n',
        '1\tHe go .\tHe goes .\n2\t" Hi " , it said\t" Hi , " it said\n',
        'a-1\tHe go .\tHe goes .\nb-2\t" Hi " , it said\t" Hi , " it said\n',
        'no\tbefore\tafter\n1\tHe go .\tHe goes .\n2\t" Hi " , it said\t" Hi , " it said\n',
        json_lines(*({"source": s, "target": r[0].split()} for s, r in PAIRS)),
        json_lines(*({"source": s, "references": r} for s, r in PAIRS)),
        json_lines(*({"input": s, "output": r[0]} for s, r in PAIRS)),
        json_lines(*({"src": s.split(), "tgt": r[0].split()} for s, r in PAIRS)),
        json.dumps([{"text": s, "corrections": r} for s, r in PAIRS]),
        json.dumps([{"original": s, "corrected": r[0]} for s, r in PAIRS], indent=2),
    ],
)
def test_the_usual_shapes_of_a_corpus(write, content):
    assert pairs(read_corpus(write("corpus", content))) == PAIRS


@pytest.mark.parametrize("cells", [('" So', 'So "', "So"), ('"So', 'So"', "So"), ('"', 'a"', "b")])
def test_a_writers_quotes_join_no_cells_of_a_wide_row(write, cells):
    rows = [*PAIRS, (cells[0], list(cells[1:]))]
    corpus = [AnnotatedSentence.from_references(*row) for row in rows]
    assert pairs(read_corpus(write("corpus", "".join(format_corpus(corpus, "tsv"))))) == rows


def test_a_blank_line_in_a_second_reference_file_means_one_reference(write):
    files = [write("one", "a x\nb y\n-NONE-\n"), write("two", "\nb z\n\n")]
    found = list(read_parallel(write("source", "a\nb\nc\n"), files))
    assert pairs(found) == [("a", ["a x"]), ("b", ["b y", "b z"]), ("c", [""])]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a\tb\nc\td\nno tab\n", "line 3: expected a source, a tab"),
        (
            '{"source": "a", "target": "b"}\n{"source": "a"}\n',
            "line 2: expected .* the keys source",
        ),
        ('{"source": "a", "target": 3}\n', "line 1: expected a string for target"),
        ('{"source": "a", "target": null}\n', "holds no correction"),
        ('{"source": "a", "hypotheses": []}\n', "found an n-best list"),
        ('{"source": "a", "target": "b"}\n\n{"source": "a", "tar', "line 3: the JSON"),
        ('{"source": "a", "target": "\\ud800"}\n', "line 1: the JSON cannot be read"),
        ('{"text": "a", "edits": [[0, [[0, 5, "b"]]]]}\n', "offsets inside the text"),
    ],
)
def test_broken_corpora_are_refused_by_line(write, content, message):
    with pytest.raises(InputError, match=message):
        list(read_corpus(write("corpus", content)))


@pytest.mark.parametrize(
    "row",
    [
        "He go home.\tHe goes home.",
        "He go home .\tHe goes home.",
        "He go ho@@ me .\tHe go@@ es home .",
    ],
)
def test_a_corpus_is_read_into_plain_tokens(write, row):
    path = write("corpus", (row + "\n") * 3)
    assert pairs(read_corpus(path)) == [("He go home .", ["He goes home ."])] * 3
    assert next(read_corpus(path, raw=True)).source == row.partition("\t")[0]


def test_a_column_of_remarks_is_no_annotator(write):
    path = write("corpus", "He go home .\tHe goes home .\twritten at the level B2\n" * 5)
    with pytest.raises(InputError, match="correction 2: 5 of 5 sentences are unlike"):
        list(read_corpus(path))


def test_bea_offsets_become_token_edits(write):
    text = "Dear Sir\n\nI dont like well-knwon  places. So we left.It\u2019s odd"

    def change(old, new, kind="X"):
        return [text.index(old), text.index(old) + len(old), new, kind]

    edits = [
        [8, 8, ",", "MP"],
        change("dont", "don't"),
        change("wo", "ow"),
        [text.index(" places"), text.index(" places"), "old", "MJ"],
        change(". So", ", so"),
        change("odd", None),
    ]
    record = {"text": text, "id": "essay", "l1": "pt", "edits": [[0, edits], [1, []]]}
    first, second, third = read_corpus(write("essays", json_lines(record)))
    assert first == AnnotatedSentence(
        "Dear Sir", {0: (GoldEdit(2, 2, (",",), "MP"),), 1: ()}, "essay", "pt"
    )
    assert second.source == "I dont like well - knwon places . So we left ."
    assert [edit[:3] for edit in second.annotations[0]] == [
        (1, 2, ("do n't",)),
        (5, 6, ("known",)),
        (6, 6, ("old",)),
        (7, 9, (", so",)),
    ]
    assert (third.source, third.annotations[0]) == ("It 's odd", (GoldEdit(2, 3, ("odd",), "UNK"),))


@pytest.mark.parametrize("to", ["m2", "tsv", "jsonl", "bea"])
def test_a_corpus_survives_a_round_trip(write, to):
    random = Random(0)
    words = ["a", "A", "é", "|", '"', ",", "1", '""', '"a"', "\\", "<s>", "{", "a-b", "."]
    corpus = []
    for _ in range(500):
        source = sentence(random, words, shortest=to == "bea")
        references = [mutated(random, source, words) or "a" for _ in range(random.randint(1, 3))]
        if to != "bea" and len(references) == 3:
            references[random.randrange(3)] = ""
        found = AnnotatedSentence.from_references(source, references)
        corpus.append(replace(found, document=str(len(corpus))) if to == "bea" else found)
    expected = [found.matchable() if to == "m2" else found for found in corpus]
    assert list(read_corpus(write("corpus", "".join(format_corpus(corpus, to))))) == expected


def test_json_lines_keep_what_only_m2_can_say(write):
    edits = (
        GoldEdit(0, 2, ("x", "y z"), "Wci", "OPTIONAL", "a note"),
        GoldEdit(2, 3, ("c",), "UNK"),
    )
    corpus = [AnnotatedSentence("a b c", {3: edits, 1: ()}, "essay", "de")]
    text = "".join(format_corpus(corpus, "jsonl"))
    assert list(read_corpus(write("corpus", text))) == corpus
    assert pairs(read_corpus(write("changed", text.replace('"x c"', '"w c"'))))[0][1][1] == "w c"


@pytest.mark.shared
def test_fce_from_json_agrees_with_the_released_m2(data):
    ours = list(read_corpus(data / "fce/json/fce.dev.json"))
    released = list(read_corpus(data / "fce/m2/fce.dev.gold.bea19.m2"))
    references = {found.source: found.reference(0) for found in ours}
    shared = [found for found in released if found.source in references]
    assert len(shared) > 0.9 * len(released)
    assert sum(references[s.source] == s.reference(0) for s in shared) > 0.98 * len(shared)
    languages = {
        row.split("\t")[3] for row in (data / "fce/fce.dev.meta.tsv").read_text().splitlines()[1:]
    }
    assert {found.l1 for found in ours} == languages


def test_an_annotator_id_too_long_for_json_is_refused():
    with pytest.raises(InputError, match="cannot be written as JSON"):
        list(format_corpus([AnnotatedSentence("a", {10**30: ()})], "bea"))

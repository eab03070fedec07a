"""Tables as Python's csv module, polars and XlsxWriter save them."""

import csv
import io

import polars
import pytest
import xlsxwriter

from rerank.errors import InputError
from rerank.nbest import ListOptions, read_nbest
from rerank.text import read_corpus, read_sentences

PAIRS = [
    ("He go home , and eat .", "He goes home , and eats ."),
    ('She said " no " ; I leaved .', 'She said " no " ; I left .'),
    ("The café are open .", "The café is open ."),
]
SOURCES = [source for source, _ in PAIRS]
LISTS = [
    (at, source, text, score)
    for at, (source, right) in enumerate(PAIRS)
    for text, score in [(right, -0.5), (source, -2.25)]
]


def delimited(separator, encoding="utf-8", suffix="csv", start="", **options):
    def save(rows, folder):
        width = max(map(len, rows))
        padded = ([*row, *[""] * (width - len(row))] for row in rows)
        csv.writer(text := io.StringIO(), delimiter=separator, **options).writerows(padded)
        (path := folder / f"table.{suffix}").write_bytes((start + text.getvalue()).encode(encoding))
        return path

    return save


def excel(rows, folder):
    with xlsxwriter.Workbook(path := folder / "table.xlsx") as book:
        book.add_worksheet("Notes").write(0, 0, "Exported today")
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return path


SAVERS = {
    "csv": delimited(","),
    "excel utf-8": delimited(",", "utf-8-sig"),
    "european": delimited(";"),
    "declared": delimited(";", start="sep=;\r\n"),
    "all quoted": delimited(",", quoting=csv.QUOTE_ALL),
    "bars": delimited("|"),
    "unicode text": delimited("\t", "utf-16", "txt"),
    "xlsx": excel,
}
saved = pytest.mark.parametrize("save", SAVERS.values(), ids=SAVERS)


@saved
@pytest.mark.parametrize(
    "rows",
    [
        PAIRS,
        [("source", "target"), *PAIRS],
        [("CORRECTED SENTENCE", "Student's original text"), *(pair[::-1] for pair in PAIRS)],
        [("Class 3, autumn",), (), ("Original", "Correction"), PAIRS[0], (), *PAIRS[1:], ()],
        [("", "srcText", "ref_1"), *((at, *pair) for at, pair in enumerate(PAIRS))],
        [
            ("Timestamp", "Your sentence", "Corrected sentence"),
            *(("3/1/2024 10:00:00", *pair) for pair in PAIRS),
        ],
        [("source", "text", "corrections"), *(("Class 3", a, str([b])) for a, b in PAIRS)],
        [("source", "target", "GPT correction"), *((a, b, a) for a, b in PAIRS)],
        [("", 0, 1), *((at, *pair) for at, pair in enumerate(PAIRS))],
        [(f"s-{at}", *pair, "B2") for at, pair in enumerate(PAIRS)],
        [
            ("Sentence ID", "Sentence", "Error type", "Gold", "Model output"),
            *((7, a, "Verb form", b, a) for a, b in PAIRS),
        ],
        [
            ("input", "output"),
            *((a.replace(" ", "\n", 2), b.replace(" ", "\r\n", 1)) for a, b in PAIRS),
        ],
    ],
)
def test_a_corpus(save, rows, tmp_path):
    assert [(own.source, *own.references()) for own in read_corpus(save(rows, tmp_path))] == PAIRS


@saved
@pytest.mark.parametrize(
    "rows",
    [
        LISTS,
        [(at + 1, text, score) for at, _, text, score in LISTS],
        [("Source", "Hypothesis", "Log prob"), *(row[1:] for row in LISTS)],
        [
            ("", "sent_id", "pred", "loss"),
            *((n, at, t, -s) for n, (at, _, t, s) in enumerate(LISTS)),
        ],
        [
            ("id", "rank", "text"),
            *((at, 1 + (s < -1), t) for at, _, t, s in sorted(LISTS, key=lambda r: r[::3])),
        ],
        [
            ("Beams",),
            (),
            ("id", "candidate", "score"),
            *((at, t, str(s).replace(".", ",")) for at, _, t, s in LISTS),
        ],
        [
            ("source", "hyp 1", "score 1", "hyp 2", "score 2"),
            *((a, a, "-9,5", b, "-1,5") for a, b in PAIRS),
        ],
        [("source", "candidate"), *(row for a, b in PAIRS for row in [(a, b), ("", a)])],
        [("source", "hyp 1", "hyp 2"), *((a, b, a) for a, b in PAIRS)],
    ],
)
def test_lists(save, rows, tmp_path, write):
    found = read_nbest(
        save(rows, tmp_path), write("source", "\n".join(SOURCES)), ListOptions(sampled=False)
    )
    assert [tuple(h.text for h in own.hypotheses)[::-1] for own in found] == PAIRS


@saved
@pytest.mark.parametrize(
    "rows",
    [
        [("Corrected sentence",), *((b,) for _, b in PAIRS)],
        [("output",), (PAIRS[0][1],), (), *((b,) for _, b in PAIRS[1:])],
        [
            ("id", "source", "reference", "prediction"),
            *((at, a, a, b) for at, (a, b) in enumerate(PAIRS)),
        ],
        [("source", "reference", "GPT-4"), *((a, a, b) for a, b in PAIRS)],
    ],
)
def test_an_output(save, rows, tmp_path, write):
    if (path := save(rows, tmp_path)).suffix == ".txt" and len(rows[0]) == 1:
        path = path.rename(path.with_suffix(".csv"))  # Otherwise it is plain text.
    assert [own.best for own in read_nbest(path, write("source", "\n".join(SOURCES)))] == [
        b for _, b in PAIRS
    ]


def test_parquet_with_lists_in_its_cells_or_without(tmp_path):
    path = tmp_path / "table"
    for references in ([b for _, b in PAIRS], [[b] for _, b in PAIRS]):
        polars.DataFrame(
            {"id": [1, 2, 3], "source": SOURCES, "references": references}
        ).write_parquet(path)
        assert [(own.source, *own.references()) for own in read_corpus(path)] == PAIRS
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(InputError, match="truncated or damaged"):
        read_corpus(path)


def test_an_unclear_table_is_refused_with_its_columns_until_they_are_named(tmp_path, write):
    rows = [("id", "Anna", "Ben", "Cleo"), *((at, a, a, b) for at, (a, b) in enumerate(PAIRS))]
    path, source = SAVERS["csv"](rows, tmp_path), write("source", "\n".join(SOURCES))
    with pytest.raises(InputError, match=r"--source-column.* 1 'id', 2 'Anna', 3 'Ben', 4 'Cleo'"):
        read_corpus(path)
    with pytest.raises(InputError, match="--text-column"):
        list(read_nbest(path, source))
    found = read_corpus(path, source_column="ben", ref_columns=["4"])
    assert [(own.source, *own.references()) for own in found] == PAIRS
    assert next(read_nbest(path, source, ListOptions(text_key="Cleo"))).best == PAIRS[0][1]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("source,target\nHe go , and eat .,He goes .\n", "line 2: the row has 3 cells"),
        (
            'source,target\nHe go .,"He goes .\nIt are .,It is .\n',
            "line 2: a cell opens with a quote",
        ),
    ],
)
def test_a_broken_row_is_refused(write, content, message):
    with pytest.raises(InputError, match=message):
        list(read_corpus(write("table.csv", content)))


def test_rs_header_lacks_a_cell(write):
    path = write("table", '"source"\t"target"\n"1"\t"He go ."\t"He goes ."\n')
    assert [(own.source, *own.references()) for own in read_corpus(path)] == [
        ("He go .", "He goes .")
    ]


def test_a_repeated_sentence_keeps_its_row(write):
    path = write(
        "table.csv", "source,output\nThank you,Thank you\nThank you,Thank you\nHe go,He goes\n"
    )
    assert len(list(read_nbest(path))) == 3


def test_lists_that_are_sorted_by_rank_are_refused(write):
    rows = "id,rank,source,output\n1,1,a b,a c\n2,1,d e,d f\n1,2,a b,a b\n2,2,d e,d e\n"
    with pytest.raises(InputError, match="line 4: the id '1' comes back"):
        list(read_nbest(write("table.csv", rows)))


def test_a_score_that_is_no_number_is_refused(write):
    rows = "source,output,score\na b,a c,-1.5\na b,a b,#DIV/0!\n"
    with pytest.raises(InputError, match="line 3: expected a number"):
        list(read_nbest(write("table.csv", rows)))


def test_ids_out_of_order_are_put_in_order(write):
    path = write("table.csv", "id,output\n2,It is .\n1,He goes .\n")
    lists = read_nbest(path, write("source", "He go .\nIt are .\n"))
    assert [(nbest.id, nbest.best) for nbest in lists] == [("1", "He goes ."), ("2", "It is .")]


@pytest.mark.parametrize(
    "lines",
    [
        ["Well, it is late.", "Yes, it is."],
        ["1,000 people came .", "2,500 people left ."],
        ["Good text, bad text", "Right , wrong"],
        ["他很累,但是很快", "我很好,你呢"],
    ],
)
def test_sentences_with_commas_are_no_table(write, lines):
    assert list(read_sentences(write("text", "\n".join(lines)))) == lines


@pytest.mark.parametrize(
    ("content", "sampled"),
    [
        ("source,answer_1,answer_2\nHe go .,He went .,He goes .\n", True),
        ("answer_2,answer_1,sentence\nHe went .,He goes .,He go .\n", True),
        ("source,hyp_1,hyp_2\nHe go .,He went .,He goes .\n", False),
        ("source,run,LLM response\nHe go .,0,He went .\nHe go .,1,He goes .\n", True),
        ("source,sample_id,answer\nHe go .,0,He went .\nHe go .,1,He goes .\n", True),
        ("source,rank,answer\nHe go .,0,He went .\nHe go .,1,He goes .\n", False),
        ("source,score,answer\nHe go .,-0.1,He went .\nHe go .,-0.2,He goes .\n", False),
    ],
)
def test_unranked_answers_are_samples_unless_that_is_denied(write, content, sampled):
    path = write("lists.csv", content)
    [nbest] = read_nbest(path)
    assert (nbest.source, len(nbest.hypotheses), nbest.sampled) == ("He go .", 2, sampled)
    assert not next(read_nbest(path, options=ListOptions(sampled=False))).sampled

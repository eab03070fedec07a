"""What a table's columns and cells are taken for, by all of its rows."""

import polars
import pytest
import xlsxwriter
from made_up_pairs import PAIRS, RIGHT, SOURCES, as_csv, as_jsonl, as_lines

from rerank.errors import InputError
from rerank.nbest import ListOptions, read_nbest
from rerank.text import TextFile, read_corpus, read_parallel
from rerank.text.corpora.writing import format_corpus


def pairs(file, **options):
    return [(sentence.source, *sentence.references()) for sentence in read_corpus(file, **options)]


@pytest.fixture
def workbook(tmp_path):
    def save(**sheets):
        with xlsxwriter.Workbook(path := tmp_path / "book.xlsx") as book:
            for title, rows in sheets.items():
                sheet = book.add_worksheet(title)
                for number, row in rows.items() if isinstance(rows, dict) else enumerate(rows):
                    sheet.write_row(number, 0, row)
        return path

    return save


@pytest.mark.parametrize(
    "header",
    [("Richtig", "Falsch"), ("Richtiger Satz", "Falscher Satz"), ("text1", "text2"), ("B", "A")],
)
@pytest.mark.parametrize("numbered", [False, True])
def test_an_unknown_header_is_refused_until_a_column_is_named(write, header, numbered):
    rows = [header, *(pair[::-1] for pair in PAIRS)]
    rows = [(n or "Nr.", *row) for n, row in enumerate(rows)] if numbered else rows
    path = write("gold.csv", as_csv(*rows))
    with pytest.raises(InputError, match="--source-column"):
        pairs(path)
    assert pairs(path, source_column=header[1]) == PAIRS


@pytest.mark.parametrize(
    "first", [("Dear sir", "Dear Sir"), ("13th June", "13 June"), ("Hi", "Hi")]
)
def test_a_short_first_pair_is_no_header(write, first):
    assert pairs(write("gold", as_lines(map("\t".join, [first, *PAIRS])))) == [first, *PAIRS]


@pytest.mark.parametrize(
    "note", ["", "N/A", "OK", "?", "(no change)", "keine Fehler", "The sentence is correct ."]
)
@pytest.mark.parametrize(("name", "save"), [("a.csv", as_csv), ("a.jsonl", as_jsonl)])
def test_a_remark_in_place_of_a_correction_is_refused(write, note, name, save):
    rows = [("source", "correction"), *PAIRS, (RIGHT[0], note), (RIGHT[1], note)]
    lines = "8, 9" if save is as_csv else "7, 8"
    with pytest.raises(InputError, match=f"lines {lines}: the correction is"):
        pairs(write(name, save(*rows)))


def test_a_blank_deletes_only_where_programs_write_it_and_it_is_rare(write):
    rows = [*PAIRS * 20, ("Stray words .", "")]
    sources, references = (
        write(f"{n}", as_lines(texts)) for n, texts in enumerate(zip(*rows, strict=True))
    )
    assert [*read_parallel(sources, [references])][-1].references() == [""]
    assert pairs(write("bare.tsv", as_lines(map("\t".join, rows)))) == rows
    with pytest.raises(InputError, match="line 122: the correction is blank"):
        pairs(write("typed.csv", as_csv(("source", "correction"), *rows)))
    marked = as_csv(("source", "correction"), *rows[:-1], ("Stray words .", "-NONE-"))
    assert pairs(write("marked.csv", marked)) == rows


@pytest.mark.parametrize(
    "header", [("Input sentence", "Output sentence"), ("input", "result"), ("source", "answer")]
)
@pytest.mark.parametrize(("name", "save"), [("a.csv", as_csv), ("a.jsonl", as_jsonl)])
def test_a_corpus_is_never_cleaned(rerank, write, header, name, save):
    rows = [
        ("We must to use less water .", "We must use less water . There is only one planet ."),
        ("My town is small and it have a river , and old bridge too .", "My town is small and"),
        ("Him no come cause rain .", "He stayed away because it was raining ."),
    ]
    result = rerank("convert", write(name, save(header, *rows)), "--to", "reference")
    assert result.out == as_lines(row[1] for row in rows) or (result.status, result.out) == (1, "")
    assert result.status == 0 or save is as_jsonl


@pytest.mark.parametrize("last", ["Total,,", "```", "all,,"])
def test_a_row_with_no_sentence_is_refused_unless_it_has_an_id(write, last):
    table = as_csv(("id", "source", "target"), (1, *PAIRS[0]), (2, "", ""))
    assert pairs(write("a.csv", table)) == [PAIRS[0], ("", "")]
    with pytest.raises(InputError, match="line 4: the row has no sentence"):
        pairs(write("a.csv", table + last))


def test_an_empty_column_is_no_output(write):
    path = write("a.csv", as_csv(("source", "output"), *((source, "") for source in SOURCES)))
    with pytest.raises(InputError, match="none of the 6 sentences has a usable answer"):
        list(read_nbest(path, None, ListOptions(text_key="output")))


@pytest.mark.shared
@pytest.mark.parametrize("to", ["csv", "tsv"])
@pytest.mark.parametrize(
    "name",
    [
        "fce/m2/fce.train.gold.bea19.m2",
        "wi+locness/m2/ABCN.dev.gold.bea19.m2",
        "conll14/ten-annotators.m2",
        "german/fm-dev.m2",
        "czech/three/gold.m2",
        "arabic/gold.m2",
        "cweb/CWEB-G.dev.m2",
    ],
)
def test_a_real_corpus_is_read_back_from_a_table(data, write, name, to):
    corpus = list(read_corpus(data / name))
    path = write(f"corpus.{to}", "".join(format_corpus(corpus, to)))
    assert pairs(path) == [(sentence.source, *sentence.references()) for sentence in corpus]


@pytest.mark.parametrize(
    "header",
    [
        ("Sentence without errors", "Sentence with mistake"),
        ("Error-free sentence", "Sentence"),
        ("text", "noisy_text"),
    ],
)
def test_the_column_with_the_errors_is_the_source(write, header):
    table = as_csv(header, *(pair[::-1] for pair in PAIRS))
    assert pairs(write("a.csv", table * 2)) == PAIRS * 2


def test_numbered_keys_are_annotators(write):
    rows = [(a, b, a) for a, b in PAIRS]
    assert pairs(write("a.jsonl", as_jsonl(("source", "reference", "reference2"), *rows))) == rows


def test_lists_and_scores_may_start_late(write):
    rows = [(n, f"I has {n} .", f"I has {n} .", "") for n in range(300)]
    rows += [(300, "I has it .", "I has it .", -5.5), (300, "I has it .", "I have it .", -1.5)]
    for start in (0, 1):
        table = as_csv(*(row[start:] for row in [("id", "source", "hypothesis", "score"), *rows]))
        lists = list(read_nbest(write("lists.csv", table)))
        assert (len(lists), lists[-1].best) == (301, "I have it .")


def test_an_annotator_may_start_late(write):
    rows = [(*pair, "") for pair in PAIRS * 50] + [(*PAIRS[0], SOURCES[0])]
    table = as_csv(("source", "ref 1", "ref 2"), *rows)
    assert pairs(write("gold.csv", table))[-1] == rows[-1]


def test_a_sentence_that_the_gold_repeats_is_not_one_list(write):
    sources, outputs = [SOURCES[0], *SOURCES], [SOURCES[0], *RIGHT]
    table = write("out.csv", as_csv(("source", "output"), *zip(sources, outputs, strict=True)))
    assert [nbest.best for nbest in read_nbest(table, write("a", as_lines(sources)))] == outputs


@pytest.mark.parametrize(
    ("cell", "texts"),
    [
        ("['He goes .', \"It 's .\"]", ["He goes .", "It 's ."]),
        ("['He goes .'\n 'He went .']", ["He goes .", "He went ."]),
        ("['a'," + "-" * 100_000 + "1]", ["['a'," + "-" * 100_000 + "1]"]),
        ("A line .\n" * 400, [" ".join(["A line ."] * 400)]),
    ],
    ids=["pandas", "numpy", "deep", "lines"],
)
def test_what_a_cell_may_hold(write, cell, texts):
    path = write("a.csv", as_csv(("source", "hypotheses"), ("He go .", cell)))
    [nbest] = read_nbest(path, None, ListOptions(retokenize=False))
    assert list(nbest.columns.texts) == texts


def test_numbers_keep_their_type_and_digits(workbook, tmp_path):
    header, rows = ("id", "source", "hypothesis", "score"), [(7, *PAIRS[0], 3.2e-11)]
    polars.DataFrame(rows, header, orient="row").write_parquet(tmp_path / "a.parquet")
    for path in (workbook(lists=[header, *rows]), tmp_path / "a.parquet"):
        [nbest] = read_nbest(path)
        assert (nbest.id, nbest.hypotheses[0].score) == (7, 3.2e-11)


def test_bytes_deep_in_parquet_are_passed_over(tmp_path):
    columns = {"source": SOURCES, "target": RIGHT, "image": [{"bytes": b"\xff"}] * 6}
    polars.DataFrame(columns).write_parquet(tmp_path / "a.parquet")
    assert pairs(tmp_path / "a.parquet") == PAIRS


def test_an_error_cell_is_refused_by_its_row(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([("source", "target"), *PAIRS]):
            sheet.write_row(number, 0, row)
        sheet.write_formula("B3", "=- We have", None, "#NAME?")
    with pytest.raises(InputError, match=r"row 3: .* the error #NAME\?"):
        pairs(path)


def test_several_sheets_of_sentences_need_a_name(rerank, workbook):
    notes = {0: ["Made by the class"], 90: [""] * 20 + ["See the other sheet"]}
    assert pairs(workbook(notes=notes, test=PAIRS[:1])) == PAIRS[:1]
    path = workbook(notes=notes, test=PAIRS[:1], train=PAIRS)
    with pytest.raises(InputError, match="'test', 'train' have sentences; name one with --sheet"):
        pairs(path)
    assert pairs(TextFile(path, sheet="train")) == PAIRS
    assert rerank("convert", path, "--to", "source", "--sheet", "test").out == as_lines(SOURCES[:1])
    assert "no sheet 'dev'" in rerank("convert", path, "--to", "source", "--sheet", "dev").err


def test_an_open_document(tmp_path):
    from zipfile import ZipFile

    def row(cells):
        texts = (
            f'<table:table-cell office:value-type="string"><text:p>{c}</text:p></table:table-cell>'
            for c in cells
        )
        return f"<table:table-row>{''.join(texts)}</table:table-row>"

    table = f'<table:table table:name="a">{"".join(map(row, PAIRS))}</table:table>'
    with ZipFile(path := tmp_path / "a.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f"<office:spreadsheet>{table}</office:spreadsheet>")
    assert pairs(path) == PAIRS


def test_small_files_that_expand_are_refused(workbook, tmp_path):
    texts = polars.Series(["a " * 500_000], dtype=polars.Categorical).gather([0] * 3000)
    polars.DataFrame({"source": texts, "output": texts}).write_parquet(tmp_path / "a.parquet")
    for path in (tmp_path / "a.parquet", workbook(big=[["a " * 16_000] * 2] * 4000)):
        with pytest.raises(InputError, match="expands past the limit"):
            pairs(path)
    with pytest.raises(InputError, match="row 30,001 has a stray cell"):
        pairs(workbook(far={0: PAIRS[0], 30_000: ["x"]}))

import bz2
import gzip
import io
import lzma
import os
import threading
from random import Random

import pytest

from rerank import InputError
from rerank.text import read_sentences
from rerank.text.files import TextFile, decoding
from rerank.text.files.lockstep import in_lockstep

CLEAN = "the café is open .\n\n<s> ||| “ so ”\n"
SENTENCES = CLEAN.splitlines()

SAVED_AS = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16-be": ("\ufeff" + CLEAN).encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "crlf": CLEAN.replace("\n", "\r\n").encode(),
    "cr": CLEAN.replace("\n", "\r").encode(),
    "no-final-newline": CLEAN[:-1].encode(),
    "spaces": CLEAN.replace("\n", " \t\n").replace("is ", "is  ").encode(),
    "gzip": gzip.compress(CLEAN.encode()),
    "gzip-of-utf-16": gzip.compress(CLEAN.encode("utf-16")),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
}


@pytest.mark.parametrize("chunk", [2**20, 16])
@pytest.mark.parametrize("form", SAVED_AS)
def test_however_a_file_is_saved_it_reads_the_same(write, monkeypatch, form, chunk):
    monkeypatch.setattr(decoding, "_FIRST_CHUNK", chunk)
    monkeypatch.setattr(decoding, "_CHUNK", 3)
    assert list(read_sentences(write("text", SAVED_AS[form]))) == SENTENCES
    assert (
        list(read_sentences(TextFile(write("text", SAVED_AS[form]), encoding="gbk"))) == SENTENCES
    )


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("a café", "cp1252"),
        ("čerstvý řízek", "cp1250"),
        ("Я читаю", "cp1251"),
        ("dağ şu", "cp1254"),
        ("안녕 하세요", "cp949"),
        ("他跑得快", "gbk"),
        ("a café", "mac-roman"),
    ],
)
@pytest.mark.parametrize("before", [1, 300_000])
def test_another_encoding_is_refused_until_it_is_named(write, text, encoding, before):
    path = write("text", ("plain\n" * before + text).encode(encoding))
    with pytest.raises(InputError, match=f"line {before + 1}: byte .* --encoding"):
        list(read_sentences(path))
    assert list(read_sentences(TextFile(path, encoding=encoding)))[-1] == text
    as_utf8 = write("other", "plain\n" * before + text)
    assert list(read_sentences(TextFile(as_utf8, encoding=encoding)))[-1] == text


def test_utf_16_needs_its_mark_or_its_name(write):
    path = write("text", "He goes .\n".encode("utf-16-le"))
    with pytest.raises(InputError, match=r"line 1: there is a zero byte.* --encoding"):
        list(read_sentences(path))
    assert list(read_sentences(TextFile(path, encoding="utf-16-le"))) == ["He goes ."]


@pytest.mark.parametrize("inside", ["\u2028", "\u00a0", "\x85", "\x0c", "\x1e", "\r"])
def test_only_lf_ends_a_line(write, inside):
    assert list(read_sentences(write("text", f"a{inside}b\nc\n"))) == ["a b", "c"]


@pytest.mark.parametrize("form", ["bom", "gzip", "bzip2", "xz"])
def test_a_pipe_is_read_once(tmp_path, form):
    os.mkfifo(pipe := tmp_path / "pipe")
    writer = threading.Thread(target=pipe.write_bytes, args=[SAVED_AS[form]])
    writer.start()
    assert list(read_sentences(pipe)) == SENTENCES
    writer.join()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("é é\nb ".encode() + b"\xe9\n", "line 2: byte 0xE9 is not valid UTF-8"),
        (gzip.compress(b"a b\n" * 50)[:-9], "truncated or damaged"),
        (gzip.compress(b"a b\n")[:10] + b"\xff" * 20, "truncated or damaged"),
        (bz2.compress(b"a b\n" * 50)[:-20], "truncated or damaged"),
        (lzma.compress(b"a b\n" * 50)[:-20], "truncated or damaged"),
        (bytes(range(256)), "line 2: byte 0x80 is not valid UTF-8; if this is text"),
        (b"PK\x03\x04 and so on", "seems to be a zip archive"),
        ("S a b\nA 0 1|||R|||c|||REQUIRED|||-NONE-|||0\n", "seems to be an M2 file"),
        ("a\n" + "b " * 2001, "line 2: the sentence has 2,001 tokens"),
        ("a\n" + "b" * (2**24 + 1) + "\n", "line 2: the line is over the limit of 16 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 50 else "",
)
def test_unreadable_files_are_refused_by_name(write, content, message):
    path = write("text", content)
    with pytest.raises(InputError, match=message) as error:
        list(read_sentences(path))
    assert str(error.value).startswith(str(path))


def test_differing_lengths_name_both_files_and_counts():
    with pytest.raises(InputError, match="one has 3 sentences, but three has 1;"):
        list(in_lockstep([("one", "abc"), ("two", "abc"), ("three", "a")]))
    with pytest.raises(InputError, match="one has 1 sentence, but two has 3;"):
        list(in_lockstep([("one", ["a"]), ("two", ["a", "", "b", ""])]))


def test_blank_lines_at_the_end_count_only_where_the_other_file_has_a_sentence():
    rows = in_lockstep([("one", ["a", "b"]), ("two", ["a", "", "", ""])])
    assert list(rows) == [("a", "a"), ("b", "")]


def test_exact_lines_do_not_depend_on_where_chunks_end(monkeypatch):
    monkeypatch.setattr(decoding, "_FIRST_CHUNK", 12)
    monkeypatch.setattr(decoding, "_CHUNK", 3)
    draw = Random(0)
    for _ in range(300):
        content = "".join(draw.choices(["a", "é", "bcdefgh", "\n", "\r", "\r\n"], k=20)).encode()
        chunks = decoding.read_chunks(io.BytesIO(content), "text")
        lines = decoding.DecodedText(chunks, "text", None).exact_lines()
        assert [line.encode() for line in lines] == content.splitlines(keepends=True)

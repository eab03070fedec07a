import pytest

from rerank import InputError
from rerank.text import read_sentences
from rerank.text.files.writing import write_text


def failing():
    yield "new\n"
    raise InputError("bad line")


def test_a_failure_leaves_the_old_file_and_nothing_else(write, tmp_path):
    path = write("out", "old\n")
    with pytest.raises(InputError):
        write_text(path, failing())
    assert path.read_text() == "old\n"
    assert list(tmp_path.iterdir()) == [path]


def test_a_failure_prints_nothing(capfd):
    with pytest.raises(InputError):
        write_text("-", failing())
    assert capfd.readouterr().out == ""


@pytest.mark.parametrize(
    ("suffix", "magic"), [("gz", b"\x1f\x8b"), ("bz2", b"BZ"), ("xz", b"\xfd7")]
)
def test_the_name_asks_for_compression(tmp_path, suffix, magic):
    write_text(path := tmp_path / f"out.{suffix}", ["a b\n"])
    assert path.read_bytes().startswith(magic)
    assert list(read_sentences(path)) == ["a b"]


def test_a_gzip_file_holds_neither_its_name_nor_the_time(tmp_path):
    first, second = tmp_path / "first.gz", tmp_path / "second.gz"
    write_text(first, ["a b\n"])
    write_text(second, ["a b\n"])
    assert first.read_bytes() == second.read_bytes()
    assert first.read_bytes()[3:8] == bytes(5)


def test_a_link_is_followed(write, tmp_path):
    target = write("target", "old\n")
    (tmp_path / "link").symlink_to(target)
    write_text(tmp_path / "link", ["new\n"])
    assert target.read_text() == "new\n"

"""What differs on macOS and Windows, as far as Linux can be made to differ in the same way."""

import errno
import inspect
import math
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from random import Random

import pytest

from rerank import Corrector, InputError
from rerank.cli import console
from rerank.nbest import read_nbest
from rerank.storage import update

ROOT = Path(__file__).parents[1]
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it uses /proc or /dev/full")


def test_numbers_are_read_as_python_reads_them(write):
    """With libc++, this is our own parser."""
    random = Random(0)
    texts = ["1e5", "1E+5", "-.5e-3", "5.e1", "4.9e-324", "0e999", "0." + "0" * 400 + "1e400"]
    texts += [f"{random.gauss(0, 1) * 10.0 ** random.randint(-300, 25):.20e}" for _ in range(500)]
    lines = "".join(f"{n} ||| a ||| f= {text} ||| -1\n" for n, text in enumerate([*texts, "-Inf"]))
    found = [
        n.hypotheses[0].features["f"]
        for n in read_nbest(write("lists", lines), write("source", "a\n" * (len(texts) + 1)))
    ]
    assert found[:-1] == list(map(float, texts))
    assert math.isfinite(found[-1])
    assert found[-1] < -1e20


@on_linux
def test_a_model_in_use_is_retrained_where_mapped_files_are_locked(
    rerank, example_model, examples, tmp_path, monkeypatch
):
    def as_on_windows(real, target):
        def call(*paths):
            if os.path.realpath(paths[target]) in Path("/proc/self/maps").read_text():
                refused.append(paths[target])
                raise PermissionError(errno.EACCES, "Access is denied")
            return real(*paths)

        return call

    model, refused = shutil.copytree(example_model, tmp_path / "model"), []
    in_use = Corrector(model)
    before = in_use.correct("He go to school.").text
    monkeypatch.setattr(os, "replace", as_on_windows(os.replace, 1))
    monkeypatch.setattr(os, "unlink", as_on_windows(os.unlink, 0))
    for corpus in ("train.tsv", "test.tsv"):  # The same files again, and then others.
        files = [examples / corpus, "--dev", examples / "dev.tsv", "-o", model]
        assert rerank("train", "decoder", *files).status == 0
    assert refused
    assert in_use.correct("He go to school.").text == before
    assert rerank("info", model).status == 0


def test_output_is_utf8_whatever_the_locale(write, tmp_path):
    write("é.txt", "Král šel domů .\n")
    write("gold.tsv", "Kral šel domů .\tKrál šel domů .\n")
    strict = [sys.executable, "-X", "warn_default_encoding"]
    package = re.escape(os.fsencode(Path(inspect.getfile(InputError)).parent))
    for command, expected in [
        ("score é.txt --gold gold.tsv", "é.txt"),
        ("convert gold.tsv --to reference", "Král šel domů .\n"),
        ("combine é.txt x=é.txt", "domů"),
    ]:
        done = subprocess.run(
            [*strict, "-m", "rerank", *command.split()],
            cwd=tmp_path,
            env=os.environ | {"PYTHONIOENCODING": "cp437"},
            capture_output=True,
            check=True,
        )
        assert expected in done.stdout.decode()
        assert not re.search(package + rb"[/\\].+ EncodingWarning", done.stderr)


def test_wildcards_are_expanded_only_on_windows(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("b.txt", ""), write("a.txt", "")
    for windows, expected in [(False, ["*.txt"]), (True, ["a.txt", "b.txt"])]:
        monkeypatch.setattr(console, "is_windows", lambda answer=windows: answer)
        assert console.with_wildcards(["*.txt", "2 * 3"]) == [*expected, "2 * 3"]


@pytest.mark.shared
def test_recipes_run_in_spawned_processes(data, tmp_path):
    code = "import multiprocessing, runpy; multiprocessing.set_start_method('spawn');"
    code += "runpy.run_module('recipes', run_name='__main__')"
    options = ["shared-task", "--quick", "--data", data, "-o", tmp_path]
    subprocess.run([sys.executable, "-c", code, *options], cwd=ROOT, check=True)
    assert "CAMB" in (tmp_path / "README.md").read_text()


def test_no_pattern_has_a_possessive_group():
    """Python matches those wrongly before 3.11.5."""
    pattern = re.compile(r"\)[*+?]\+|\(\?>")
    assert pattern.search("(?:ab)++")
    assert [p for p in ROOT.glob("rerank/**/*.py") if pattern.search(p.read_text())] == []


@on_linux
def test_a_full_device_is_named(rerank, examples):
    result = rerank("convert", examples / "dev.tsv", "--to", "m2", "-o", "/dev/full")
    assert (result.status, result.err) == (1, "error: /dev/full: No space left on device\n")


@on_linux
def test_a_file_that_cannot_grow_is_named_and_stays_whole(examples, write):
    old = write("out.m2", "old")
    command = [sys.executable, "-Bm", "rerank", "convert", examples / "train.tsv", "--to", "m2"]
    limited = ["sh", "-c", 'ulimit -f 1; exec "$@"', "sh", *command, "-o", old]
    done = subprocess.run(limited, cwd=old.parent, capture_output=True, text=True, check=False)
    assert (done.stderr, os.listdir(old.parent)) == (f"error: {old}: File too large\n", [old.name])  # noqa: PTH208
    assert old.read_text() == "old"


def test_a_failed_training_leaves_only_what_it_can_resume_from(
    rerank, examples, tmp_path, monkeypatch
):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device", "pending.json")

    monkeypatch.setattr(update, "write_manifest", full)
    files = [examples / "train.tsv", "--dev", examples / "dev.tsv", "-o", tmp_path / "model"]
    assert rerank("train", "system", *files).status == 1
    assert not (tmp_path / "model").exists()

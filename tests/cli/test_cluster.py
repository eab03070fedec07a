"""Work in other processes, mostly those of a real Dask cluster with two workers."""

import threading
import time
from pathlib import Path

import pytest
from choosing import start_processes_early

from rerank import executor

FUNCTION = """
import os, pathlib, time

def slow(nbest):
    folder = pathlib.Path(__file__).parent
    (folder / f"working-{os.getpid()}").touch()
    while (folder / "hold").exists():
        time.sleep(0.05)
    return [len(h.text) for h in nbest.hypotheses]
"""


@pytest.fixture
def both(rerank, cluster):
    def run(*arguments):
        local, spread = rerank(*arguments), rerank(*arguments, "--scheduler", cluster.address)
        assert spread == local
        return local

    return run


@pytest.fixture
def sources(rerank, examples, write, monkeypatch, tmp_path):
    """Over a task's worth. Paths are relative to a directory that is not the workers'."""
    lines = rerank("convert", examples / "train.tsv", "--to", "source").out.splitlines()
    monkeypatch.chdir(tmp_path)
    return write("source", "".join(f"{n} {lines[n % len(lines)]}\n" for n in range(1250))).name


def test_a_cluster_gives_the_bytes_of_a_local_run(
    cluster, both, sources, example_model, write, tmp_path
):
    (tmp_path / "model").symlink_to(example_model)
    lists = write("lists", both("nbest", sources, "-m", "model", "--k", 3).out)
    assert '{"id":1249,' in lists.read_text()
    for command in (
        ["select-edits", "--threshold", 0.3, "--to", "jsonl"],
        ["select-edits", "--raw", "--to", "m2"],
        ["rank", "--method", "model"],
        ["features", "--of", "edits", "--to", "svmlight"],
    ):
        assert both(*command, lists, "-m", "model").out.count("\n") >= 1250
    plain = write("plain.jsonl", '{"source": "a b", "hypotheses": ["a c", "a b"]}\n')
    assert both("rank", plain).out == "a c\n"
    assert "lacks it" in both("select-edits", plain, "-m", "model", "--threshold", 0.5).err


def test_a_cluster_corrects_and_combines(
    rerank, both, cluster, sources, example_model, write, monkeypatch
):
    addresses, connect = [], executor._connect
    monkeypatch.setattr(executor, "_connect", lambda to: addresses.append(to) or connect(to))
    text = Path(sources).read_text()
    corrected = both("correct", sources, "-m", example_model).out
    assert (corrected.count("\n"), corrected != text) == (1250, True)
    files = [write("a", text.replace(" the ", " a ")), write("b", text.replace(" the ", " a "))]
    for method in ("--min-votes=2", "--method=mbr", "--method=memt"):
        combined = both("combine", *files, sources, "--source", sources, method)
        assert combined.out == files[0].read_text()
    assert addresses == [cluster.address] * 4
    estimating = ["combine", *files, sources, "--source", sources]
    here = rerank(*estimating, "--scheduler", cluster.address)
    assert (here.out, len(addresses)) == (rerank(*estimating).out, 4)
    assert "reliability reads its input as a whole, so it runs on this machine" in here.err


def test_tuning_on_a_cluster_gives_the_same_model(rerank, cluster, examples, tmp_path):
    files = [examples / "train.tsv", "--dev", examples / "dev.tsv"]
    for name, options in [("a", []), ("b", ["--scheduler", cluster.address])]:
        assert rerank("train", "decoder", *files, "-o", tmp_path / name, *options).status == 0
    a, b = ({f.name: f.read_bytes() for f in (tmp_path / name).iterdir()} for name in "ab")
    assert a == b


def test_a_worker_that_is_killed_midway_loses_nothing(
    rerank, cluster, sources, example_model, write, tmp_path
):
    rerank("nbest", sources, "-m", example_model, "--k", 2, "-o", "lists")
    command = ["features", "lists", "--feature-function", f"{write('own.py', FUNCTION)}:slow"]
    expected, victim = rerank(*command), cluster.workers[0]

    def kill():
        while victim.poll() is None and not (tmp_path / f"working-{victim.pid}").exists():
            time.sleep(0.05)
        victim.kill()
        hold.unlink()

    hold = write("hold", "")
    threading.Thread(target=kill, daemon=True).start()
    assert rerank(*command, "--scheduler", cluster.address) == expected
    assert (expected.status, victim.wait()) == (0, -9)


def test_a_wrong_address_is_refused_before_training(rerank, examples, tmp_path):
    files = [examples / "train.tsv", "--dev", examples / "dev.tsv", "-o", tmp_path / "model"]
    result = rerank("train", "decoder", *files, "--scheduler", "no-such-protocol://")
    assert (result.status, result.err) == (
        1,
        "error: no Dask scheduler answers at no-such-protocol://\n",
    )


@pytest.mark.parametrize("threads", [1, 2], ids=["processes", "threads"])
def test_others_take_over_a_long_input(rerank, sources, example_model, monkeypatch, threads):
    pools = start_processes_early(monkeypatch, threads)
    rerank("nbest", sources, "-m", example_model, "--k", 3, "-o", "lists")
    command = ["select-edits", "-m", example_model, "--threshold", 0.3, "--to", "jsonl", "--jobs"]
    alone = rerank(*command, 1, "lists")
    assert (alone.out.count("\n"), rerank(*command, 2, "lists")) == (1250, alone)
    assert pools == [2] * (threads == 1)
    with open("lists", "a") as lists:  # noqa: PTH123
        lists.write("{broken\n")
    assert rerank(*command, 2, "lists") == rerank(*command, 1, "lists")


@pytest.mark.parametrize("method", ["memt", "mbr", "vote"])
def test_combining_gives_the_same_on_two_cores(rerank, sources, monkeypatch, write, method):
    pools = start_processes_early(monkeypatch)
    text = Path(sources).read_text()
    files = [
        write(f"{n}.txt", text.replace(" the ", f" {w} ")) for n, w in enumerate(["a", "a", "an"])
    ]
    command = ["combine", *files, "--source", sources, "--method", method, "--jobs"]
    alone = rerank(*command, 1)
    assert (alone.out.count("\n"), rerank(*command, 2)) == (1250, alone)
    assert pools == [2] * (method != "vote")

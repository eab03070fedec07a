import io
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from rerank.cli import main

ROOT = Path(__file__).parent.parent
SHARED = Path(os.environ.get("RERANK_SHARED", ROOT.parent / "shared"))

# Tests run side by side, where OpenMP's spinning threads would starve each other.
os.environ.setdefault("OMP_WAIT_POLICY", "passive")


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    """One starter model for all the workers, away from the user's."""
    base = tmp_path_factory.getbasetemp()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("RERANK_CACHE", str((base.parent if "popen" in base.name else base) / "cache"))
        yield


def missing(reason):
    """Skips the test, or fails it where nothing may be missing."""
    (pytest.fail if os.environ.get("RERANK_REQUIRE_ALL") else pytest.skip)(reason)


def pytest_runtest_setup(item):
    if item.get_closest_marker("shared") and not (SHARED / "data").is_dir():
        missing(f"the corpora are not in {SHARED}; set RERANK_SHARED")


@pytest.fixture(scope="session")
def data():
    """Real corpora and system outputs, for tests marked `shared`."""
    return SHARED / "data"


@pytest.fixture(scope="session")
def examples():
    return ROOT / "examples"


@pytest.fixture(scope="session")
def example_model(examples, tmp_path_factory):
    """A whole system trained on the examples. Copy it before changing it."""
    from rerank.system import train_system
    from rerank.text import read_corpus

    path = tmp_path_factory.mktemp("example") / "model"
    train, dev = (list(read_corpus(examples / name)) for name in ("train.tsv", "dev.tsv"))
    train_system(train, dev, path)
    return path


@pytest.fixture(scope="session")
def tiny_encoder(tmp_path_factory):
    from made_up_encoder import save_encoder

    return save_encoder(tmp_path_factory.mktemp("encoder"))


@pytest.fixture(scope="session")
def verifier_model(tiny_encoder, tmp_path_factory):
    """It has learnt `agreement_lists(0, 400)`."""
    from made_up_encoder import agreement_lists

    from rerank.neural import VerifierSettings
    from rerank.system import train_verifier

    path = tmp_path_factory.mktemp("verifier") / "model"
    train_verifier(*agreement_lists(0, 400), path, VerifierSettings(tiny_encoder, 30), jobs=1)
    return path


@pytest.fixture(scope="session")
def on_hub():
    """Gives a model's name back, once it is known that the hub has it."""
    from rerank.errors import ModelError
    from rerank.neural.loading import find_pretrained

    def check(name):
        try:
            find_pretrained(name)
        except ModelError as error:
            missing(str(error))
        return name

    return check


@pytest.fixture(scope="session")
def spacy_model():
    """The directory of spaCy's English model, as `make test` fetches it."""
    path = Path(sys.prefix, "spacy/en_core_web_sm/en_core_web_sm-3.8.0").resolve()
    if not path.is_dir():
        missing("spaCy's English model is missing; `make test` fetches it")
    return path


@pytest.fixture(scope="session")
def spacy_parser(spacy_model):
    from rerank.syntax import load_parser

    return load_parser(f"spacy:{spacy_model}")


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


class Result(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def rerank(capfd, monkeypatch):
    """Runs the command line in this process."""

    def run(*arguments, stdin=""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
        capfd.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Result(stop.value.code or 0, *capfd.readouterr())

    return run


@pytest.fixture
def manual_folder(rerank, example_model, examples, tmp_path, monkeypatch):
    """A working directory with the files that the manual's Python examples read."""
    monkeypatch.chdir(tmp_path)
    shutil.copytree(example_model, "model")
    for part in ("dev", "test"):
        rerank("convert", examples / f"{part}.tsv", "--to", "m2", "-o", f"{part}.m2")
    rerank("nbest", "dev.m2", "-m", "model", "-o", "dev.jsonl")


@pytest.fixture(scope="module")
def browser():
    if not (program := shutil.which("chromium") or shutil.which("chromium-browser")):
        missing("no chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def open_page(browser):
    """Opens a file, offline. It must run without errors, and ask for nothing else."""
    problems, opened = [], set()
    page = browser.new_page(offline=True)
    page.on("pageerror", lambda error: problems.append(error))
    page.on("request", lambda request: request.url in opened or problems.append(request.url))

    def run(path):
        opened.add(path.as_uri())
        page.goto(path.as_uri())
        return page

    yield run
    page.close()
    assert problems == []


class Cluster(NamedTuple):
    address: str
    workers: list[subprocess.Popen]


@pytest.fixture
def cluster():
    """A Dask scheduler and two worker processes, on loopback."""
    from distributed import Client, LocalCluster

    with LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as local:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", local.scheduler_address]
        command += ["--nthreads=1", "--no-nanny", "--no-dashboard", "--host=127.0.0.1"]
        workers = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            with Client(local, set_as_default=False) as client:
                client.wait_for_workers(2, timeout=120)
            yield Cluster(local.scheduler_address, workers)
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()

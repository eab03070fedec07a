"""A plug-in that breaks its contract is named in one line, with its slip."""

import json
import sys

import numpy as np
import pytest

from rerank import registry
from rerank.generate import Generator
from rerank.language import Language
from rerank.nbest import Hypothesis, NBest

SOURCE = "She have a dog ."


class Mine(Generator):
    def nbest(self, sources, k):
        raise NotImplementedError


class Spaces(Language):
    def split(self, text):
        return text.split()


@pytest.fixture
def install(tmp_path, monkeypatch, write):
    """Add a package with this file's plug-ins, and forget it afterwards."""

    def install(package):
        (tmp_path / f"{package}-1.dist-info").mkdir()
        write(f"{package}-1.dist-info/METADATA", f"Name: {package}\nVersion: 1\n")
        write(
            f"{package}-1.dist-info/entry_points.txt",
            "[rerank.generators]\nmine = slips:Mine\n[rerank.languages]\nspaces = slips:Spaces\n",
        )
        monkeypatch.syspath_prepend(tmp_path)
        forget()

    def forget():
        for kind in (registry.GENERATORS, registry.LANGUAGES):
            vars(kind).pop("_plugins", None)

    monkeypatch.setitem(sys.modules, "slips", sys.modules[__name__])
    install("first")
    yield install
    forget()


def assert_named(result, plugin, slip):
    assert (result.status, result.out, result.err.count("\n")) == (1, "", 1)
    assert f"the {plugin} must give" in result.err
    assert slip in result.err


@pytest.mark.parametrize(
    ("lists", "slip"),
    [
        (None, "an NBest for each source"),
        ([[SOURCE]], "an NBest for each source"),
        ([], "one list for each source"),
        ([NBest(SOURCE, [f"{SOURCE}\n"])], "single spaces"),
        ([NBest(SOURCE, ["She  has"])], "single spaces"),
        ([NBest(SOURCE, ["She\thas"])], "single spaces"),
        ([NBest(SOURCE, [Hypothesis(["She", "has"])])], "as a string"),
        ([NBest(SOURCE, [Hypothesis("She", "high")])], "finite numbers"),
        ([NBest(SOURCE, [Hypothesis("She", float("nan"))])], "finite numbers"),
        ([NBest(SOURCE, [Hypothesis("She", 0, {"lm": None})])], "finite numbers"),
        ([NBest(SOURCE, [Hypothesis("She", 0, [1.0])])], "dictionary"),
        ([NBest(SOURCE, ["a", "b", "c"])], "at most 2 hypotheses"),
    ],
)
@pytest.mark.usefixtures("install")
def test_a_generators_slip(rerank, monkeypatch, lists, slip):
    monkeypatch.setattr(Mine, "nbest", lambda *_: lists)
    result = rerank("nbest", "--generator", "mine", "--k", "2", "--to", "moses", stdin=SOURCE)
    assert_named(result, "generator Mine", slip)


@pytest.mark.usefixtures("install")
def test_a_generator_may_give_numpys_numbers(rerank, monkeypatch):
    lists = [NBest(SOURCE, [Hypothesis("She has", np.float32(-0.5), {"lm": np.int64(2)})])]
    monkeypatch.setattr(Mine, "nbest", lambda *_: lists)
    [best] = json.loads(rerank("nbest", "--generator", "mine", stdin=SOURCE).out)["hypotheses"]
    assert best == {"text": "She has", "score": -0.5, "features": {"lm": 2}}


@pytest.mark.parametrize(
    ("method", "wrong", "slip"),
    [
        ("split", lambda _, text: text.lower().split(), "spelt as in the text, but gave 'she'"),
        ("split", lambda _, text: text.split()[1:], "all the words"),
        ("split", lambda _, text: ["", *text.split()], "no space around it"),
        ("split", lambda _, text: text.encode().split(), "as a string"),
        ("split", lambda _, text: text, "a list of tokens"),
        ("split", lambda _, text: None, "a list of tokens"),
        ("of", lambda _, text: "en", "a Language"),
        ("sentence_starts", lambda _, text, tokens: [99], "indices of tokens"),
        ("leanings", lambda _, tokens: [True] * len(tokens), "a pair for each token"),
        ("leanings", lambda _, tokens: [], "a pair for each token"),
    ],
)
@pytest.mark.usefixtures("install")
def test_a_languages_slip(rerank, monkeypatch, method, wrong, slip):
    monkeypatch.setattr(Mine, "nbest", lambda _, sources, k: [NBest(SOURCE, ["She has a dog ."])])
    command = ("correct", SOURCE, "--generator", "mine", "--language", "spaces")
    assert rerank(*command).out == "She has a dog .\n"
    monkeypatch.setattr(Spaces, method, wrong)
    assert_named(rerank(*command), "language spaces", slip)


def test_a_name_that_two_packages_add_is_refused(install, rerank):
    install("second")
    result = rerank("nbest", "--generator", "mine", stdin=SOURCE)
    assert result.status == 1
    assert "both first and second add the generator mine; uninstall one" in result.err

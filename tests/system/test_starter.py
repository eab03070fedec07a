import logging
import shutil
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from threading import Barrier

import pytest

from rerank import Corrector, starter
from rerank.metrics import M2
from rerank.storage import Model, open_model
from rerank.storage.starter import _ADVICE, _open_or_build
from rerank.text import read_m2, read_sentences


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("my freind lives in london", "My friend lives in London"),
        (
            "It took a hour, and an unit of an European trip.",
            "It took an hour, and a unit of a European trip.",
        ),
        ("i dont need alot of informations.", "I don't need a lot of information."),
        ("However we look forward to hear it.", "However, we look forward to hearing it."),
        ("We want to went, but she have to.", "We want to go, but she has to."),
        ("Finaly, take an other.", "Finally, take another."),
        ("They was in the the garden.", "They were in the garden."),
        ("She can goes, but I have went.", "She can go, but I have gone."),
        ("The childs goed home, which is more easier.", "The children went home, which is easier."),
    ],
)
def test_what_it_mends(text, expected):
    assert Corrector().correct(text).text == expected


@pytest.mark.parametrize(
    "text",
    [
        "Does he go there, or can she come?",
        "I can't say that that is what she had had.",
        "Wojciech Szczesny ran 5 km with an MRI, a UFO and an unusual honour.",
        "He put it down and she read it.",
        "Option a is better.",
        "Has he run off? Had she put it there? I insist that she stay.",
        "The watering can leaks, and her will states it. The shop I went to was shut.",
        "Should doctors decide? We suggested he choose one of two proprietorships.",
        "Meeting people is fun for more older people.",
        "For each row i we add 1. World War I ends here. Plan A ended.",
        "It was tested in vitro and ab initio, by rehoming the funders.",
        "Stir in 2 tbsp of ghee, then ping the sshd on Bora Bora.",
        'He wrote that "[t]hese thing[s] matter".',
        "rest of a list",
        "Set \\( j = i \\) and \\[ a i \\] in \\ref{teh fig}, for pro&shy;grams. <!-- teh -->",
        "So:\n\n$$\ni = a i\n$$\n\n\\begin{align*}\ni go goes teh\n\\end{align*}\n",
    ],
)
def test_what_it_leaves(text):
    assert Corrector().correct(text).edits == ()


@pytest.fixture
def builds(monkeypatch, example_model):
    """Stands a small decoder in for the starter, and counts its builds."""
    made = []
    monkeypatch.setattr(
        starter, "build_starter", lambda: made.append(1) or Model(example_model).decoder
    )
    return made


def test_it_is_built_and_announced_once_unless_damaged(builds, tmp_path, caplog):
    caplog.set_level(logging.INFO, "rerank")
    paths = {_open_or_build(tmp_path, _ADVICE).path for _ in range(2)}
    assert (len(paths), len(builds), caplog.text.count("rerank train system")) == (1, 1, 1)
    next(paths.pop().glob("phrases.*")).write_bytes(b"rerankPT")
    assert _open_or_build(tmp_path).decoder.table
    assert _open_or_build(tmp_path).path.parent == tmp_path
    assert len(builds) == 2


def test_a_cache_that_cannot_be_written_is_done_without(builds, write, caplog):
    model = _open_or_build(write("file", "") / "cache")
    assert model.decoder.table
    assert "set RERANK_CACHE" in caplog.text
    shutil.rmtree(model.path)


def test_two_first_uses_at_once_both_work(monkeypatch, example_model, tmp_path):
    both = Barrier(2, timeout=60)
    monkeypatch.setattr(
        starter, "build_starter", lambda: (both.wait(), Model(example_model).decoder)[1]
    )
    with ThreadPoolExecutor(2) as pool:
        models = list(pool.map(_open_or_build, [tmp_path] * 2))
    assert all(model.decoder.table for model in models)
    assert len(list(tmp_path.glob("starter-*"))) == 1


@pytest.mark.shared
def test_it_beats_a_speller_and_leaves_textbooks_alone(data):
    decoder, gold = open_model().decoder, list(read_m2(data / "fce/m2/fce.dev.gold.bea19.m2"))
    score = M2().score((n.best for n in decoder.nbest((s.source for s in gold), 1)), gold)
    assert (score.score >= 26, score.precision >= 50) == (True, True)
    sample = list(islice(read_sentences(data / "native/openstax.txt.xz"), 0, None, 50))
    assert sum(n.best != n.source for n in decoder.nbest(sample, 1)) <= 0.03 * len(sample)

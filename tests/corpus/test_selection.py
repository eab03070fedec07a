import json
from random import Random

import pytest

from rerank.text import read_corpus


def text(words, size, seed):
    random = Random(seed)
    return [" ".join(random.choices(words, k=random.randint(4, 9))) for _ in range(size)]


def test_selection_keeps_what_resembles_the_sample(rerank, write):
    near, far = text("abcde", 30, 1), text("defghijk", 270, 2)
    pool = Random(0).sample(near + far + [""], 301)
    sample = write("sample.txt", "\n".join(text("abcde", 100, 3)))

    def select(*options):
        return rerank("corpus", "select", "--like", sample, *options, stdin="\n".join([*pool, "k"]))

    best = select("--keep", 30).out.splitlines()
    assert best == [line for line in pool if line in best]
    assert len(set(best) & set(near)) >= 29
    scored = [line.split("\t") for line in select("--scores").out.splitlines()]
    assert select().out.splitlines() == [
        line for score, line in scored if line and float(score) < 0
    ]
    assert select("--keep", 3, "--scores").status == 2


def test_a_corpus_is_a_sample_by_its_corrections(rerank, write):
    corpus = write("sample.tsv", "x x x y\ta a a b\n" * 3)
    result = rerank(
        "corpus", "select", "--like", corpus, "--keep", 1, stdin="x x x y\nc d\na a a b\n"
    )
    assert result.out == "a a a b\n"
    assert "no text" in rerank("corpus", "select", "--like", corpus, stdin="").err


def test_statistics_worked_on_paper(rerank, write):
    corpus = write(
        "c.tsv",
        "he go home to it\the goes home it\nsee cat\tsee the big cat\nfine\tfine\nhe go\the goes\n",
    )
    found = json.loads(rerank("corpus", "stats", corpus, "--json", "--top", 1).out)
    assert (found["word_error_rate"], found["sentence_error_rate"]) == (5 / 11, 3 / 4)
    assert [found[name] for name in ("substitutions", "deletions", "insertions")] == [
        0.5,
        0.25,
        0.25,
    ]
    assert found["edits"] == [["go", "goes", 2]]


def test_adapting_drops_the_most_correct_sentences(rerank, write, tmp_path):
    corpus = write("c.tsv", "a b c d\ta b c d\na x\ta b\na b c x\ta b c d\n")
    result = rerank("corpus", "adapt", corpus, "--error-rate", 0.3, "-o", tmp_path / "out")
    assert [sentence.source for sentence in read_corpus(tmp_path / "out")] == ["a x", "a b c x"]
    assert "from 20.00% to 33.33%" in result.err


@pytest.mark.shared
def test_conll_2013_is_near_the_thesis(rerank, data):
    result = rerank("corpus", "stats", data / "conll13/official-preprocessed.m2", "--json")
    found = json.loads(result.out)
    names = ["word_error_rate", "sentence_error_rate", "substitutions", "deletions", "insertions"]
    assert (found["sentences"], found["tokens"]) == (1381, 29207)
    assert [found[n] for n in names] == pytest.approx(
        [0.1476, 0.8088, 0.6304, 0.2172, 0.1525], abs=0.015
    )

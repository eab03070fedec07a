"""Results on text so long that quadratic time would stall. benchmarks/limits.py has the times."""

import pickle

import pytest

from rerank.corpus.wikitext import sentences_of, split_blocks
from rerank.language.passages import split_passages
from rerank.language.raw_sentence import RawSentence
from rerank.text import Edit
from rerank.text.diff import differences
from rerank.text.scripts import clusters, match_spacing, normalize
from rerank.text.tokenization import Tokenization


def sentences(line):
    return [sentence for passage in split_passages([line]) for sentence in passage.sentences]


@pytest.mark.parametrize(
    ("opening", "unit", "times"),
    [("[it](", "a", 200_000), ("", "\\a[", 60_000), ("", "[a]", 40_000), ("", "`", 200_000)],
)
def test_markup_that_is_left_open(opening, unit, times):
    line = f"See {opening}{unit * times} and she have a dog."
    assert [sentence.text for sentence in sentences(line)] == [line]


def test_a_long_link_stays_whole():
    link = f"](data:{'QUJD' * 50_000}(1)x)"
    assert link in RawSentence(f"See [it{link} now.").source.split()


@pytest.mark.parametrize(
    ("sentence", "times"), [("他们去学校。", 20_000), ("Mr. Li ran `a. B` twice today. ", 3000)]
)
def test_the_sentences_of_a_long_line(sentence, times):
    found = sentences(sentence * times)
    assert [written.text for written in found] == [sentence.strip()] * times
    assert len(pickle.dumps(found[-1])) < 2000


def test_edits_far_into_a_long_sentence():
    text = '"' + "a\tb " * 900 + 'end" he said'
    sentence = RawSentence(text)
    edits = [Edit(index, index + 1, "c") for index in range(1, 1800, 2)]
    assert sentence.allowed(edits) == edits
    assert sentence.allowed([Edit(1001, 1003, "ab")]) == []
    assert sentence.apply([Edit(1802, 1802, ",")]) == text.replace("end", "end,")


def test_a_comma_moves_past_many_tokens():
    sentence = RawSentence("So," + "  a" * 1500 + " go")
    assert sentence.apply([Edit(1, 1502, "a " * 1500 + ",")]) == "So" + "  a" * 1500 + ", go"


def test_a_fence_that_is_never_closed():
    with pytest.raises(ValueError, match="tokens, and the limit is"):
        RawSentence("Go.").as_tokens(["`" * 200_000 + "Go."])


def test_runs_of_accents_and_flags():
    accents = "\u0301\u0316" * 200_000
    assert sorted(normalize("NFD", "é" + accents)) == sorted("e\u0301" + accents)
    flag = "\U0001f1e9\U0001f1ea"
    assert clusters(flag * 100_000) == [flag] * 100_000


def test_long_texts_are_aligned_across_windows():
    old = [str(number) for number in range(50_000)]
    new = ["x", *old[:9998], *old[10_500:], "y"]
    assert [*differences(old, new)] == [([], ["x"]), (old[9998:10_500], []), ([], ["y"])]
    source = "他们 去 学校 " * 10_000 + "了"
    assert match_spacing(source, "她" + source.replace(" ", "")[1:]) == "她" + source[1:]


def test_a_word_of_many_slashes():
    assert Tokenization(split=("slashes",)).apply("a/" * 100_000 + "a") == "a / " * 100_000 + "a"


@pytest.mark.parametrize("unit", ["<a ", "<ref>", "{{a|", "[[a|", "<!--"])
def test_wiki_markup_that_is_left_open(unit):
    assert sentences_of("It is " + unit * 50_000) == ()


def test_wiki_markup_that_is_closed():
    pytest.importorskip("mwparserfromhell")
    assert sentences_of("It is [[a]] <b>b</b>.<br><ref name=c/> " * 200) == ("It is a b .",) * 200
    assert split_blocks("[[\n" * 100_000) == ["[["] * 100_000

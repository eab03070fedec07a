import random

import pytest
from random_text import mutated

from rerank.language import not_prose
from rerank.language.raw_sentence import RawSentence
from rerank.text import Edit, apply_edits, extract_edits


def corrected(text, tokens):
    sentence = RawSentence(text)
    return sentence.apply(extract_edits(sentence.source, sentence.with_allowed_edits(tokens)))


@pytest.mark.parametrize(
    ("text", "tokens", "expected"),
    [
        ("  He  go\thome. ", "He goes home .", "  He  goes\thome. "),
        ("However he left", "However , he left .", "However, he left."),
        ("I like, the cats.", "I like cats .", "I like cats."),
        ("The people came.", "People came .", "People came."),
        ("cats sleep", "The cats sleep", "The cats sleep"),
        ("I want to\nto go", "I want to go", "I want to\ngo"),
        ("it rained\nand we left", "it rained , we left .", "it rained\nand we left."),
        ("It rained, we left.", "It rained and we left .", "It rained and we left."),
        ("It rained and we left", "It rained . We left", "It rained. We left"),
        ("He don't know", "He does n't know", "He doesn't know"),
        ("I can't go", "I can not go", "I can not go"),
        ("I do not go", "I do n't go", "I don't go"),
        (
            "He don\u2019t say its ok",
            "He does n't say it 's ok",
            "He doesn\u2019t say it\u2019s ok",
        ),
        (
            "a \u201cnice idea\u201d (apple)",
            'a " good idea " ( an apple )',
            "a \u201cgood idea\u201d (an apple)",
        ),
        ('he said "the hello" to me', 'he said " hello " to me', 'he said "hello" to me'),
        ("he said hello now", 'he said " hello " now', 'he said "hello" now'),
        ("the boys toys", "the boys ' toys", "the boys' toys"),
        ("a well known man", "a well - known man", "a well-known man"),
        ("see you (soon) there", "see you soon there", "see you soon there"),
        ("teh\U0001f600 end", "the \U0001f600 end", "the\U0001f600 end"),
        ("", "Hello !", "Hello!"),
    ],
)
def test_only_the_corrected_spans_change(text, tokens, expected):
    assert corrected(text, tokens) == expected


@pytest.mark.parametrize(
    "kept",
    [
        "https://a.example/teh?x=(1),y",
        "www.teh.example",
        "teh.o'b@mail.example",
        "`teh  code, it's`",
        '<a href="teh">',
        "\U0001f469\u200d\U0001f4bb",
        "teh_name",
        "**teh**",
        "teh.txt",
    ],
)
def test_what_is_not_prose_is_one_token_that_no_edit_touches(kept):
    assert len(RawSentence(f"see {kept}, ok").source.split()) == 4
    assert corrected(f"so see {kept}, ok", "So see that , OK") == f"So see {kept}, OK"


def test_any_edits_give_text_with_those_tokens():
    chance, words = random.Random(0), ["aa", "bb", "cc", ",", "?", "(", ")"]
    for _ in range(2000):
        pieces = chance.choices(words, k=chance.randrange(8))
        gaps = [chance.choice([" ", "  ", "\n"] + [""] * (not w.isalpha())) for w in pieces]
        sentence = RawSentence("".join(gap + w for gap, w in zip(gaps, pieces, strict=True)) + " ")
        edits = extract_edits(sentence.source, mutated(chance, sentence.source, words))
        assert RawSentence(sentence.apply(edits)).source == apply_edits(sentence.source, edits)
        assert sentence.apply([]) == sentence.text


@pytest.mark.parametrize(
    ("text", "answer", "expected"),
    [
        ("Open file_name now.", "Open the file name now!", "Open file_name now!"),
        ("Run `ls -l` now.", "Run ls -l now.", "Run `ls -l` now."),
        ("use `x` now.", "Use `y` now.", "use `x` now."),
        ("So use `x y` now", "So, use `x y` now.", "So, use `x y` now."),
        (
            "See [teh docs](http://x.org/a) now.",
            "See the docs now.",
            "See [the docs](http://x.org/a) now.",
        ),
        (
            "See [teh docs](http://x.org/a).",
            "See [the docs](http://x.org/a).",
            "See [the docs](http://x.org/a).",
        ),
        ("Run ls now.", "Run `ls` now.", "Run `ls` now."),
        ("He go home.", "``` He goes home. ```", "He goes home."),
        (
            "He dont \u201cgo\u201d.",
            "He doesn't \u201cgo\u201d.",
            "He doesn\u2019t \u201cgo\u201d.",
        ),
    ],
)
def test_a_rewriting_of_what_is_not_prose_is_dropped_whole(text, answer, expected):
    assert corrected(text, RawSentence(text).as_tokens([answer])[0]) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Yes I do ' so ' .", "Yes , I do n't ' so ' ."),
        ("Yes I do 'so ' .", "Yes , I do n't 'so ' ."),
        ("Yes I do 'so'.", "Yes, I don't 'so'."),
    ],
)
def test_new_marks_stand_apart_in_tokenised_text(text, expected):
    sentence = RawSentence(text)
    assert sentence.apply(extract_edits(sentence.source, "Yes , I do n't ' so ' .")) == expected


@pytest.mark.parametrize("between", ["is 'good' now", "ist \u201egut\u201c da", "costs  5 % now"])
def test_what_a_comma_moves_past_stays_as_it_was_written(between):
    sentence = RawSentence(f"Well it {between}, too.")
    _, *passed, _, _, _ = sentence.source.split()
    edit = Edit(1, len(passed) + 2, " ".join([",", *passed]))
    assert sentence.apply([edit]) == f"Well, it {between} too."


def test_the_quick_search_misses_nothing_that_is_kept_whole():
    pieces = [*"`<>$\\&;:[]{}()@.-#1aD \n", "www.", "://", "\r\n", "\u20e3", "→", "😀", "好", "ab"]
    draw, kept = random.Random(0), 0
    for _ in range(30_000):
        text = "".join(draw.choices(pieces, k=draw.randint(1, 5)))
        if not_prose._kept_whole(True).search(text) or not_prose._kept_whole(False).search(text):
            kept += 1
            assert not_prose._MAY_KEEP.search(text), text
    assert kept > 3000

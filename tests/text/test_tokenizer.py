from random import Random

import pytest
from random_text import mutated, sentence

from rerank.nbest import ListOptions, read_nbest
from rerank.text import extract_edits, retokenize
from rerank.text.sentences import sentence_starts, tokenize


@pytest.mark.parametrize(
    ("text", "tokens"),
    [
        ("Yes, it's John's (old) car!", "Yes , it 's John 's ( old ) car !"),
        ("I don't, can't and cannot.", "I do n't , ca n't and can not ."),
        ('"Wait..." she said--twice.', '" Wait ... " she said -- twice .'),
        (
            "Mr. J. Li of the U.S. paid $1,000.50 (5%).",
            "Mr. J. Li of the U.S. paid $ 1,000.50 ( 5 % ) .",
        ),
        ("See https://a.org/b?c=d, or a.b@c.org.", "See https://a.org/b?c=d , or a.b@c.org ."),
        ("At 10:30,go home.Then o'clock", "At 10:30 , go home . Then o'clock"),
        ("the students' well-known «книга»", "the students ' well-known « книга »"),
    ],
)
def test_tokenising(text, tokens):
    found = tokenize(text)
    assert [text[token.start : token.end] for token in found] == tokens.split()
    assert [token.text for token in tokenize(tokens)] == tokens.split()


def test_sentences_end_at_stops_and_line_breaks():
    text = 'Dear Sir\n\nMr. Li said "No." We left... and ran! Why? ok'
    tokens = tokenize(text)
    assert [tokens[at].text for at in sentence_starts(text, tokens)] == ["Mr.", "We", "Why"]


@pytest.mark.parametrize(
    ("source", "hypothesis", "expected"),
    [
        ("it is 'allowed ' here", "it is ' allowed ' here", None),
        ("a well-known man", "a well - known man", None),
        ("a well - known man", "a well-known man", None),
        ('he said " no " twice', "he said “no” twice", None),
        ("he said `` no '' twice", 'he said "no" twice', None),
        ("I do n't know , Sam .", "I don\u2019t know, Sam.", None),
        ("we can not go", "we cannot go", None),
        ("costs $ 5.50 in the U.S .", "costs $5. 50 in the U.S.", None),
        ("we run everyday .", "we run every day.", "we run every day ."),
        ("an every day thing", "an everyday thing", "an everyday thing"),
        ("a well known man", "a well-known man", "a well-known man"),
        ("a well-knwon man", "a well - known man", "a well-known man"),
        ("he do n't go", "He doesn\u2019t go, ever.", "He does n't go , ever ."),
        ("its a dog", "it's a dog", "it 's a dog"),
        ("it's a dog he dont like", "it's a dog he doesn't like", "it's a dog he doesn't like"),
        ("a student 's life", "students ' daily life", "students ' daily life"),
        ("go home.then eat", "go home. Then eat", "go home . Then eat"),
        ("I do n't go", "I don 't go", None),
        ("I do n't go", "I don ' t go", None),
        ("he do n't go", "he doesn 't go", "he does n't go"),
        ("I not go", "I don 't go", "I do n't go"),
        ("I like it it is fun", "I like it. It is fun", "I like it . It is fun"),
        ("he go", "he goes " + "!" * 2500, "he goes " + "!" * 2500),
        ("Ann'view", "Ann 's view", "Ann 's view"),
        ("red,green", "red, green", "red , green"),
        ("Äpfel usw sind gut .", "Äpfel usw. sind gut .", "Äpfel usw. sind gut ."),
    ],
)
def test_drift_is_undone_and_corrections_stay(source, hypothesis, expected):
    assert retokenize(source, [hypothesis]) == [expected or source]


def test_retokenising_changes_only_spaces_and_never_joins_or_splits_words():
    random = Random(0)
    words = [
        "a",
        "bc",
        "é",
        "3",
        "-",
        "a-bc",
        "'",
        "'a",
        "(a)",
        ".",
        "bc.",
        ",",
        "a,bc",
        '"',
        "|||",
    ]

    def letters(text):
        return "".join(c if c.isalnum() else " " for c in text).split()

    for _ in range(5000):
        source = sentence(random, words)
        hypothesis = mutated(random, source, words)
        same, restored = retokenize(source, [source, hypothesis])
        assert same == source
        assert restored.replace(" ", "") == hypothesis.replace(" ", "")
        assert restored == " ".join(restored.split())
        assert letters(restored) == letters(hypothesis)


def test_any_respacing_of_hyphens_quotes_and_brackets_is_no_edit():
    random = Random(0)
    for _ in range(2000):
        pieces = [
            random.choice(["ab", "c"] if n % 2 else "-()\"'/") for n in range(random.randint(1, 9))
        ]
        source, hypothesis = (
            "".join(p + random.choice(["", " "]) for p in pieces).strip() for _ in "12"
        )
        assert retokenize(source, [hypothesis]) == [source]


@pytest.mark.shared
def test_most_of_t5s_respacing_around_marks_is_undone(data):
    sources = data / "conll14/official-2014.combined.m2"

    def respaced(options):
        lists = read_nbest(data / "nbest/t5/conll14.5best.jsonl", sources, options)
        return sum(
            "".join(n.source.split()[start:end]) == new.replace(" ", "") and not new[:1].isalpha()
            for n in lists
            for start, end, new in extract_edits(n.source, n.best)
        )

    assert respaced(ListOptions()) < respaced(ListOptions(retokenize=False)) / 5

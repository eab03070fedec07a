"""What holds for both libraries."""

import pytest

from rerank.syntax import Parse, load_parser

TEXTS = [
    "She reads the book .",
    "the",
    "They have opened the car door . His dog is happy .",
    "don't re-read U.S. e-mails,please",
    "<s> ||| _ <PAD> <UNK> # a=b|c книга 🙂",
]


@pytest.fixture(params=["spacy", "stanza"])
def parser(request):
    return request.getfixturevalue(f"{request.param}_parser")


def roots(parse):
    return [at for at, head in enumerate(parse.heads) if at == head]


def test_each_string_is_one_sentence_of_exactly_its_tokens(parser):
    for text, parse in zip(TEXTS, parser.parse(TEXTS), strict=True):
        assert {len(parse.tags), len(parse.heads), len(parse.relations)} == {len(text.split())}
        assert len(roots(parse)) == 1


def test_tags_are_those_of_the_parse(parser):
    assert parser.tag(TEXTS) == [parse.tags for parse in parser.parse(TEXTS)]


def test_empty_input_keeps_its_place(parser):
    assert parser.parse([]) == parser.tag([]) == []
    assert parser.parse([""]) == [Parse((), (), (), (), ())]
    assert [len(tags) for tags in parser.tag(["", "the book", "", "the book"])] == [0, 2, 0, 2]


def test_a_parser_loaded_by_name_gives_alone_what_a_batch_gives(parser):
    again = load_parser(parser.name)
    assert [again.parse([text])[0] for text in TEXTS] == parser.parse(TEXTS)
    assert [again.tag([text])[0] for text in TEXTS] == parser.tag(TEXTS)


def test_the_longest_sentence_is_one_tree(parser):
    text = " ".join(["She reads the book ."] * 400)
    [parse] = parser.parse([text])
    assert len(parse.heads) == len(parser.tag([text])[0]) == 2000
    ancestors = list(parse.heads)
    for _ in range(11):
        ancestors = [ancestors[at] for at in ancestors]
    assert list(set(ancestors)) == roots(parse)
    assert len(roots(parse)) == 1

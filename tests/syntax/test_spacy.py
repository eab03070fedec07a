import pytest

from rerank.errors import ModelError
from rerank.syntax import Parse, load_parser


def test_a_parse(spacy_parser):
    assert spacy_parser.parse(["She reads the book ."]) == [
        Parse(
            tags=("PRP", "VBZ", "DT", "NN", "."),
            heads=(1, 1, 3, 1, 1),
            relations=("nsubj", "ROOT", "det", "dobj", "punct"),
            noun_heads=(0, 3),
            verb_heads=(1,),
        )
    ]


@pytest.mark.parametrize(
    ("sentence", "nouns", "verbs"),
    [
        ("He carries a gun in his pocket and walks away .", "He gun pocket", "carries walks"),
        ("People with albinism are prone to infections .", "People albinism infections", "are"),
        ("John Smith 's dog has been very happy .", "dog", "been"),
        ("The broken car door was opened .", "door", "opened"),
    ],
)
def test_phrase_heads(spacy_parser, sentence, nouns, verbs):
    [parse] = spacy_parser.parse([sentence])
    tokens = sentence.split()
    assert [tokens[at] for at in parse.noun_heads] == nouns.split()
    assert [tokens[at] for at in parse.verb_heads] == verbs.split()


def test_a_directory_is_named_by_its_absolute_path(spacy_parser, tmp_path, monkeypatch, capfd):
    spacy_parser._nlp.to_disk(tmp_path / "my:model")
    monkeypatch.chdir(tmp_path)
    parser = load_parser("spacy:my:model")
    assert parser.name == f"spacy:{tmp_path / 'my:model'}"
    assert parser.tag(["the book"]) == [("DT", "NN")]
    assert capfd.readouterr() == ("", "")


def test_the_vocabulary_does_not_grow_for_ever(spacy_parser, monkeypatch):
    monkeypatch.setattr("rerank.syntax.spacy._MOST_NEW_STRINGS", 10)
    parser = load_parser(spacy_parser.name)
    parser.tag([f"word{number}" for number in range(20)])
    assert "word0" in parser._nlp.vocab.strings
    assert parser.tag(["the book"]) == [("DT", "NN")]
    assert "word0" not in parser._nlp.vocab.strings


def test_unfit_models(tmp_path):
    import spacy

    with pytest.raises(ModelError, match=r"python -m spacy download xx_absent$"):
        load_parser("spacy:xx_absent")
    with pytest.raises(ModelError, match="no such directory"):
        load_parser(f"spacy:{tmp_path}/absent")
    with pytest.raises(ModelError, match="cannot load this model"):
        load_parser(f"spacy:{tmp_path}")
    spacy.blank("en").to_disk(tmp_path)
    with pytest.raises(ModelError, match="lacks a tagger or a parser"):
        load_parser(f"spacy:{tmp_path}")

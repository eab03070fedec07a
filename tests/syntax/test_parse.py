import pytest

from rerank.syntax.parse import Word, make_parse


@pytest.mark.parametrize(
    ("tag", "relations", "noun", "verb"),
    [
        ("NOUN", "nsubj nsubj:pass nsubjpass obj pobj nmod obl:tmod root ROOT", True, False),
        ("NOUN", "compound poss nmod:poss", False, False),
        ("PROPN", "flat flat:name", False, False),
        ("PRON", "nsubj expl", True, False),
        ("PRON", "poss det:poss", False, False),
        ("VERB", "root xcomp acl:relcl", False, True),
        ("VERB", "amod case auxpass", False, False),
        ("AUX", "cop ROOT conj", False, True),
        ("AUX", "aux aux:pass auxpass", False, False),
        ("ADJ", "root nsubj", False, False),
    ],
)
def test_phrase_heads_in_both_label_sets(tag, relations, noun, verb):
    for relation in relations.split():
        parse = make_parse([Word(tag, tag, 0, relation)])
        assert (bool(parse.noun_heads), bool(parse.verb_heads)) == (noun, verb), relation

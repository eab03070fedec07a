import pytest

from rerank import Corrector
from rerank.language import error_types
from rerank.text import Edit, extract_edits, read_m2


@pytest.mark.parametrize(
    ("source", "correction", "expected"),
    [
        ("She have a dog .", "She has a dog .", "R:VERB:SVA"),
        ("She has dog .", "She has a dog .", "M:DET"),
        ("We discussed about it .", "We discussed it .", "U:PREP"),
        ("Yesterday he goes home .", "Yesterday he went home .", "R:VERB:TENSE"),
        ("I enjoy swim a lot .", "I enjoy swimming a lot .", "R:VERB:FORM"),
        ("I want go home .", "I want to go home .", "M:VERB:FORM"),
        ("He goed home .", "He went home .", "R:VERB:INFL"),
        ("I have two cat .", "I have two cats .", "R:NOUN:NUM"),
        ("It is my friend car .", "It is my friend 's car .", "M:NOUN:POSS"),
        ("I recieved it .", "I received it .", "R:SPELL"),
        ("He runs quick .", "He runs quickly .", "R:MORPH"),
        ("Ich fahre mit den Bus .", "Ich fahre mit dem Bus .", "R:MORPH"),
        ("Ich gehe in Schule .", "Ich gehe in die Schule .", "M:OTHER"),
        ("Myslím že ano .", "Myslím , že ano .", "M:PUNCT"),
    ],
)
def test_an_edit_has_the_same_type_in_tokens_and_in_raw_text(source, correction, expected):
    assert error_types(source.split(), extract_edits(source, correction)) == [expected]
    raw = [
        text.replace(" .", ".").replace(" ,", ",").replace(" 's", "'s")
        for text in (source, correction)
    ]
    corrected = Corrector().select_edits(raw[0], raw[1:])
    assert [*map(corrected.type_of, corrected.edits)] == [expected]


def test_a_named_language_is_never_taken_for_english():
    assert error_types(["was", "war"], [Edit(1, 1, "an")], "de") == ["M:OTHER"]


@pytest.mark.shared
def test_most_types_are_errants(data):
    agreements = []
    for sentence in read_m2(data / "wi+locness/m2/ABCN.dev.gold.bea19.m2"):
        gold = [edit for edit in sentence.annotations[0] if edit.type != "UNK"]
        edits = [Edit(edit.start, edit.end, edit.corrections[0]) for edit in gold]
        pairs = zip(gold, error_types(sentence.source.split(), edits), strict=True)
        agreements += [edit.type == ours for edit, ours in pairs]
    assert sum(agreements) > 0.9 * len(agreements) > 6000

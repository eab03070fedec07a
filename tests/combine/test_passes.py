import json
from functools import partial
from random import Random

import pytest
from choosing import choose

from rerank import Corrector
from rerank.combine import Correction, ScoredEdit
from rerank.nbest import NBest
from rerank.pipeline.building import correct_by_starter
from rerank.pipeline.passes import Passes, as_one_step
from rerank.selection.correction import Decision
from rerank.system import Plugins, SelectionSettings, train_system
from rerank.text import AnnotatedSentence, Edit, extract_edits, read_corpus


def correction(source, text, confidence=0.5):
    return Correction(
        source, tuple(ScoredEdit(e, confidence, (0,)) for e in extract_edits(source, text))
    )


def one_word_at_a_time(asked):
    def one_pass(batch):
        asked.extend(nbest.source for nbest in batch)
        return [Decision(correction(n.source, n.source.replace("x", "y z", 1)), n) for n in batch]

    return one_pass


def test_two_corrections_as_one_give_the_second_text():
    random = Random(0)
    for _ in range(500):
        source, between, text = (
            " ".join(random.choices("abc", k=random.randint(0, 7))) for _ in range(3)
        )
        both = as_one_step(correction(source, between), correction(between, text))
        assert (both.source, both.text) == (source, text)


def test_only_changed_sentences_get_a_second_pass_whose_edits_are_of_the_source():
    batch = [NBest("a b"), NBest("x a b x x")]
    kept, changed = Passes(again=True).run(one_word_at_a_time(asked := []), batch)
    assert asked == ["a b", "x a b x x", "y z a b x x"]
    assert (kept.correction.edits, changed.nbest.source) == ((), "x a b x x")
    assert changed.correction.text == "y z a b y z x"
    assert {(own.edit.start > 2, own.origin) for own in changed.correction.edits} == {
        (False, (0,)),
        (True, ("second-pass",)),
    }


def test_the_starter_mends_what_a_system_leaves():
    passes = Passes(starter=partial(correct_by_starter, jobs=1))
    fine, mended = passes.run(
        one_word_at_a_time([]), [NBest("It is fine ."), NBest("She see it .")]
    )
    assert not fine.correction.edits
    assert [(e.edit, e.origin) for e in mended.correction.edits] == [
        (Edit(1, 2, "sees"), ("starter",))
    ]


@pytest.mark.parametrize(
    "text", ["He go home.", "It is a honest answer.", "They has definately won."]
)
def test_a_trained_system_mends_what_the_starter_does(rerank, example_model, text):
    expected = Corrector().correct(text).text
    assert expected != text
    assert Corrector(example_model).correct(text).text == expected
    found = choose("correct", f"{text[:-1]} .", example_model)
    assert found.text == f"{expected[:-1]} ."
    once = rerank("correct", text, "-m", example_model, "--once", "--to", "jsonl").out
    assert all(isinstance(own, int) for e in json.loads(once)["edits"] for own in e["origin"])


def test_a_pass_that_harms_dev_is_left_out(examples, tmp_path):
    """In a corpus with no capitals, the starter's are all wrong."""
    corpus, dev = (
        [
            AnnotatedSentence.from_references(s.source.lower(), [s.reference(0).lower()])
            for s in read_corpus(examples / name)
        ]
        for name in ("train.tsv", "dev.tsv")
    )
    selection = SelectionSettings(plugins=Plugins(parser="none"))
    assert not train_system(corpus, dev, tmp_path, selection=selection).passes.starter


def test_a_later_edit_that_touches_an_earlier_one_keeps_its_own_opinion():
    first = correction("However i has it", "However , so I has it", 0.9)
    both = as_one_step(first, correction(first.text, "However , so I have it", 0.4))
    assert [(e.edit.replacement, e.confidence) for e in both.edits] == [
        (", so", 0.9),
        ("I", 0.9),
        ("have", 0.4),
    ]


def test_no_pass_takes_a_sentence_past_the_limit(example_model):
    text = " ".join(["However i has infact a apple"] * 324) + "."
    assert Corrector(example_model).correct(f"{text}\n\nHe go home.").text.endswith("goes home.")

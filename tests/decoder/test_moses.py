import math
from collections import defaultdict

import pytest

from rerank import InputError
from rerank.decoder import load_moses
from rerank.lm import train_language_model
from rerank.text import read_sentences

INI = """# a comment
[distortion-limit]
0

[feature]
UnknownWordPenalty
WordPenalty
Distortion
PhraseDictionaryMemory name=TM num-features=2 path=table input-factor=0 output-factor=0
KENLM name=LM0 factor=0 path=lm.arpa order=2

[weight]
LM0= 0
WordPenalty0= -0.5
Distortion0= 0.3
TM= 1 2
UnknownWordPenalty0= 0.1
"""


@pytest.fixture
def load(write, tmp_path):
    def load(ini=INI, table="a ||| b ||| 0.5 0.25 ||| 0-0\nc d ||| e ||| 0 1\n"):
        write("table", table)
        train_language_model(["a b"], order=2).save_arpa(tmp_path / "lm.arpa.gz")
        return load_moses(write("moses.ini", ini))

    return load


def test_scores_as_worked_on_paper(load):
    known, unknown = load().nbest(["a", "c d"])
    [only] = known.hypotheses  # Moses gives a known word no identity option.
    assert list(only.features) == ["TM[0]", "TM[1]", "WordPenalty0", "LM0"]
    assert only.score == pytest.approx(math.log(0.5) + 2 * math.log(0.25) + 0.5, abs=1e-5)
    assert [h[:2] for h in unknown.hypotheses] == [("c d", -20 + 1), ("e", -100 + 0.5)]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Distortion\n", "LexicalReordering\nOpSequenceModel\n", "lacks LexicalReordering, OpSeq"),
        ("Memory", "Compact", "lacks PhraseDictionaryCompact"),
        ("limit]\n0", "limit]\n6", r"needs \[distortion-limit\] to be 0"),
        ("[distortion-limit]\n0", "", "monotone"),
        ("LM0 factor=0", "LM0 factor=1", "lacks factor=1"),
        ("TM= 1 2", "TM= 1", "2 numbers for TM"),
        ("path=table", "path=absent", "TM needs absent"),
        pytest.param("path=table", "path=" + "x" * 5000, "TM needs", id="a name too long"),
        ("# a comment", "[minimum-bayes-risk]", r"needs \[minimum-bayes-risk\] to be 0"),
        ("# a comment", "[mark-unknown]\ntrue", r"needs \[mark-unknown\] to be 0"),
        ("# a comment", "[weight-file]\nsparse", r"lacks \[weight-file\]"),
        ("# a comment", "[weight-overwrite]\nTN= 1 1", "names TN, which is no feature"),
        (
            "KENLM name=LM0 factor=0 path=lm.arpa order=2",
            "SRILM name=LM0 path=lm.arpa order=1",
            "below its order of 2",
        ),
    ],
)
def test_what_it_cannot_do_is_refused_by_name(load, old, new, message):
    with pytest.raises(InputError, match=message):
        load(INI.replace(old, new))


def test_overwritten_weights_and_the_longest_phrase_are_honoured(load):
    decoder = load(INI + "[weight-overwrite]\nTM= 3 4 WordPenalty0= 1\n[max-phrase-length]\n1\n")
    known, unknown = decoder.nbest(["a", "c d"])
    assert known.hypotheses[0].score == pytest.approx(3 * math.log(0.5) + 4 * math.log(0.25) - 1)
    assert [h.text for h in unknown.hypotheses] == ["c d"]


def test_settings_with_no_effect_are_named(load, caplog):
    load(INI + "[threads]\n4\n[drop-unknown]\nfalse\n")
    assert not caplog.text
    load(INI + "[stack]\n10\n[cube-pruning-pop-limit]\n5\n")
    assert "no effect here: [stack], [cube-pruning-pop-limit]" in caplog.text


def test_an_unknown_setting_is_refused_since_it_may_change_the_scores(load):
    with pytest.raises(InputError, match="lacks smooth= of LM0; remove it"):
        load(INI.replace("order=2", "order=2 smooth=1"))
    with pytest.raises(InputError, match=r"lacks \[max-trans-opt-per-coverage\]; remove it"):
        load(INI + "[max-trans-opt-per-coverage]\n1\n")


@pytest.mark.parametrize("line", ["a ||| b ||| 1", "a ||| b ||| 1 1 1", "a b", "a ||| b ||| 1 -1"])
def test_a_broken_table_names_its_line(load, line):
    with pytest.raises(InputError, match=r"table, line 2: expected .* 2 scores"):
        load(table=f"a ||| a ||| 1 1\n{line}\n")


@pytest.mark.shared
def test_lists_are_those_of_an_exhaustive_search(data):
    folder = data / "moses/small"
    expected = defaultdict(list)
    for line in (folder / "exact.10best").read_text().splitlines():
        number, text, features, total = line.split("|||")
        lm, words, phrases, *table = (float(f) for f in features.split() if not f.endswith("="))
        expected[int(number)].append((text.strip(), float(total), [*table, words, phrases, lm]))
    decoder = load_moses(folder / "moses.ini")
    lists = list(decoder.nbest(read_sentences(folder / "source.txt"), 10, beam=0))
    assert len(lists) == len(expected) == 200
    for nbest, exact in zip(lists, expected.values(), strict=True):
        for found, (text, total, features) in zip(nbest.hypotheses, exact, strict=True):
            assert (found.text, found.score) == (text, pytest.approx(total, abs=0.001))
            assert list(found.features.values()) == pytest.approx(features, abs=0.002)

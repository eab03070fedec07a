import gzip
import math
from random import Random

import kenlm
import pytest
from random_text import sentence

from rerank import InputError, ModelError
from rerank.lm import LanguageModel, train_language_model

WORDS = [f"w{n}" for n in range(1, 80) for _ in range(80 // n)]
TEXT = [sentence(Random(seed), WORDS, 12, 1) for seed in range(500)]
QUERIES = [*TEXT[:30], *(sentence(Random(-seed), [*WORDS, "new"]) for seed in range(500, 600))]

ARPA = """
\\data\\
ngram 1=4
ngram 2=3
ngram 3=1

\\1-grams:
-99\t<s>\t-0.5
-1\t</s>
-0.7\ta\t-0.25
-0.9\tb\t-0.125

\\2-grams:
-0.3\t<s> a\t-0.2
-0.4\ta </s>
-0.6\tb a\t-0.1

\\3-grams:
-0.05\t<s> a b

\\end\\
"""


def assert_scores_as_kenlm(model, arpa, queries):
    oracle = kenlm.Model(str(arpa))
    for start, end in [(True, True), (False, False), (True, False)]:
        expected = [oracle.score(text, bos=start, eos=end) * math.log(10) for text in queries]
        assert model.score(queries, start=start, end=end) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("order", [2, 3, 5, 6])
@pytest.mark.parametrize("prune", [(), (0, 1, 2)])
def test_kenlm_reads_our_arpa_and_gives_our_scores(tmp_path, order, prune):
    model = train_language_model(TEXT, order=order, prune=prune)
    model.save_arpa(tmp_path / "lm.arpa")
    assert_scores_as_kenlm(model, tmp_path / "lm.arpa", QUERIES)


@pytest.mark.shared
def test_a_model_from_lmplz_scores_as_in_kenlm(data, write):
    path = data / "moses/small/lm.arpa.gz"
    plain = write("lm.arpa", gzip.decompress(path.read_bytes()))
    queries = (data / "moses/small/source.txt").read_text().splitlines()
    assert_scores_as_kenlm(LanguageModel.load(path), plain, queries)


@pytest.mark.parametrize(
    ("text", "log10"),
    [
        ("a", -0.3 + (-0.2 - 0.4)),
        # "a b" is not listed, though "<s> a b" is; "b a" has a weight, though nothing extends it.
        ("a b a", -0.3 - 0.05 - 0.6 + (-0.1 - 0.4)),
        ("new", (-0.5 - 100) - 1),
    ],
)
def test_backing_off_as_worked_on_paper(write, text, log10):
    model = LanguageModel.load(write("lm", ARPA))
    assert model.score([text])[0] == pytest.approx(log10 * math.log(10), abs=1e-4)


@pytest.mark.parametrize("order", [1, 4, 9])
def test_both_forms_give_back_the_same_model(tmp_path, order):
    model = train_language_model([*TEXT, "<s> \\<s> </s> <unk> \\end\\"], order=order)
    model.save(tmp_path / "binary")
    model.save_arpa(tmp_path / "arpa.gz")
    for name in ("binary", "arpa.gz"):
        assert LanguageModel.load(tmp_path / name).to_bytes() == model.to_bytes()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("\\end\\", "", "truncated"),
        ("ngram 2=3", "ngram 2=4", "promises 4 2-grams, but there are 3"),
        ("-0.4\t", "oops\t", "line 15: expected a base-10 logarithm"),
        ("-0.4\t", "nan\t", "line 15: expected a base-10 logarithm"),
        ("b a\t", "c a\t", "line 16: expected only words that are listed"),
        ("<s> a b", "a a b", "line 19: expected an n-gram whose context"),
        ("b a\t", "<s> a\t", "listed twice"),
        ("\\data\\", "text", "seems to be"),
    ],
)
def test_broken_arpa_files_are_refused(write, old, new, message):
    with pytest.raises(InputError, match=message):
        LanguageModel.load(write("lm", ARPA.replace(old, new)))


def test_any_damage_to_a_binary_model_is_refused(write):
    whole = bytes(train_language_model(TEXT[:2], order=2).to_bytes())
    for at in range(8, len(whole), 5):
        altered = whole[:at] + bytes([whole[at] ^ 0x10]) + whole[at + 1 :]
        with pytest.raises(ModelError, match=r"damaged|truncated|newer"):
            LanguageModel.load(write("altered", altered))
        with pytest.raises(ModelError, match="cut: the file is truncated"):
            LanguageModel.load(write("cut", whole[:at]))

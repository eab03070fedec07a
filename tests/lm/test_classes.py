import math
from collections import Counter
from itertools import pairwise
from random import Random

import pytest
from random_text import sentence

from rerank import InputError
from rerank.lm import WordClasses, train_class_model, train_language_model
from rerank.text.corpora.tag_table import read_tag_table


def likelihood(sentences, classes):
    pairs = Counter(p for s in sentences for p in pairwise(["", *map(classes.get, s.split()), ""]))
    sizes = Counter(classes[word] for text in sentences for word in text.split())
    return sum(n * math.log(n) for n in pairs.values()) - 2 * sum(
        n * math.log(n) for n in sizes.values()
    )


@pytest.mark.parametrize("seed", range(8))
def test_no_word_would_do_better_in_another_class(seed):
    random, words = Random(seed), list("abcdefghij")
    sentences = [sentence(random, words, 6, 1) for _ in range(40)]
    induced = WordClasses.induce(sentences, 3)
    classes = {word: induced[word] for word in words}
    moved = [likelihood(sentences, classes | {word: other}) for word in words for other in range(3)]
    assert max(moved) == pytest.approx(likelihood(sentences, classes))


def test_the_classes_of_a_small_grammar_are_found():
    random = Random(0)
    groups = [["a", "the", "my"], ["cat", "dog", "pen", "hat"], ["runs", "sits"]]
    classes = WordClasses.induce([" ".join(map(random.choice, groups)) for _ in range(200)], 3)
    assert sorted([*{classes[word] for word in group}] for group in groups) == [[0], [1], [2]]


def test_an_unlisted_word_takes_the_class_of_its_shape_and_ending():
    stems = ["walk", "talk", "jump", "look", "cook", "kick"]
    tags = {f"{stem}ing": "G" for stem in stems} | {f"{stem}ed": "D" for stem in stems}
    tags |= {stem.capitalize(): "N" for stem in stems} | {str(n): "C" for n in range(6)}
    classes = WordClasses.from_tags(tags)
    words = ["99th", "zoomed", "zooming", "Zooming", "WALKED"]
    assert ["CDGN"[classes[word]] for word in words] == ["C", "D", "G", "N", "D"]


def test_a_class_model_is_a_word_model_of_the_class_numbers():
    random = Random(0)
    sentences = [sentence(random, list("abc"), 12, 1) for _ in range(300)]
    numbered = [text.translate(str.maketrans("abc", "001")) for text in sentences]
    model = train_class_model(sentences, WordClasses.from_tags({"a": "X", "b": "X", "c": "Y"}))
    expected = train_language_model(numbered, order=9, prune=(0, 0, 1, 2, 4))
    assert model.model.order == 9
    assert model.score(sentences) == pytest.approx(expected.score(numbered))


def test_tags_are_read_from_conllu_and_from_two_columns(write):
    rows = [("1-2", "isn't", "_", "_"), ("1", "is", "AUX", "VBZ"), ("2", "#", "SYM", "_")]
    conllu = "# text = x\n" + "".join(
        f"{n}\t{w}\t_\t{u}\t{x}" + "\t_" * 5 + "\n" for n, w, u, x in rows
    )
    assert read_tag_table(write("a", conllu + "\n")) == {"is": "VBZ", "#": "SYM"}
    assert read_tag_table(write("b", "run\tN\nrun V\n#\tX\nrun\tV\n")) == {"run": "V", "#": "X"}
    assert read_tag_table(write("c", '"a"\t"D"\n""""\t"P"\n')) == {"a": "D", '"': "P"}


@pytest.mark.parametrize(("text", "message"), [("a\tN\nb c d\n", "line 2"), ("\n", "no tagged")])
def test_what_is_not_a_tag_table_is_refused(write, text, message):
    with pytest.raises(InputError, match=message):
        read_tag_table(write("tags", text))

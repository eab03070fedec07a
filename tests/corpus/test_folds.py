from dataclasses import replace
from random import Random

import pytest

from rerank import InputError
from rerank.corpus import error_rate, raise_error_rate, split_folds
from rerank.text import AnnotatedSentence

CLEAN = AnnotatedSentence.from_references("a b c d", ["a b c d"])
ONE = AnnotatedSentence.from_references("a b c x", ["a b c d"])
TWO = AnnotatedSentence.from_references("a x c", ["a b c d"])


def test_the_error_rate_is_per_corrected_word_and_averages_annotators():
    assert error_rate([CLEAN, ONE, TWO]) == 3 / 12
    assert error_rate([AnnotatedSentence.from_references("a", ["a", "a b c"])]) == 1 / 2


@pytest.mark.parametrize(
    ("target", "expected"),
    [(0.1, [ONE, CLEAN, TWO, CLEAN]), (0.3, [ONE, TWO]), (0.5, [TWO])],
)
def test_the_most_correct_sentences_go_first(target, expected):
    assert raise_error_rate([ONE, CLEAN, TWO, CLEAN], target) == expected


def test_a_rate_out_of_reach_is_refused():
    with pytest.raises(InputError, match=r"0\.6"):
        raise_error_rate([ONE, TWO], 0.6)


@pytest.mark.parametrize("seed", range(5))
def test_a_document_stays_in_one_fold_even_if_it_is_scattered(seed):
    random = Random(seed)
    corpus = [replace(CLEAN, document=str(random.randrange(40))) for _ in range(400)]
    folds = split_folds(corpus, 4)
    assert sorted(at for fold in folds for at in fold) == list(range(400))
    assert sum(len({corpus[at].document for at in fold}) for fold in folds) == 40
    assert all(80 < len(fold) < 120 for fold in folds)


@pytest.mark.parametrize("document", [None, "all"])
def test_without_documents_folds_are_runs(document):
    corpus = [replace(CLEAN, document=document)] * 6
    assert split_folds(corpus, 3) == [[0, 1], [2, 3], [4, 5]]
    assert split_folds(corpus[:2], 5) == [[0], [1]]

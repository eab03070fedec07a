import pytest

from rerank.batching import map_by_length
from rerank.caching import TextCache


def test_each_text_is_computed_once_until_it_is_the_least_recently_used():
    asked = []

    def compute(texts):
        asked.append("".join(texts))
        return map(str.upper, texts)

    cache = TextCache(compute, 70)  # Room for two letters.
    for letters in ["aba", "a", "c", "a", "b", "defg", "fg", "d"]:
        assert cache(list(letters)) == list(letters.upper())
    assert asked == ["ab", "c", "b", "defg", "d"]


def test_a_failure_leaves_the_cache_usable():
    cache = TextCache(lambda texts: map(int, texts), 1000)
    with pytest.raises(ValueError, match="invalid literal"):
        cache(["1", "x"])
    assert cache(["1", "2"]) == [1, 2]


def test_batches_are_of_like_length_and_bounded_with_their_padding():
    batches = []

    def work(rows):
        batches.append([len(row) for row in rows])
        return batches[-1]

    lengths = [9, 1, 3, 2, 3, 1]
    assert map_by_length(work, [[0] * length for length in lengths], 6) == lengths
    assert batches == [[1, 1, 2], [3, 3], [9]]

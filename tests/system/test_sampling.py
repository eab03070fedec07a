from collections import Counter

from rerank.nbest import Hypothesis, NBest
from rerank.nbest.sampling import sample_lists

LISTS = [NBest(str(n), (Hypothesis("a"),) * (1 + n % 4), number=n) for n in range(40)]


def test_few_lists_are_all_kept(caplog):
    assert sample_lists(iter(LISTS), 100, 0) == LISTS
    assert not caplog.text


def test_a_sample_fits_keeps_its_order_and_favours_no_place(caplog):
    drawn = Counter()
    for seed in range(300):
        sample = sample_lists(iter(LISTS), 50, seed)
        numbers = [nbest.number for nbest in sample]
        assert numbers == sorted(numbers)
        assert 46 < sum(len(nbest.hypotheses) for nbest in sample) <= 50
        drawn.update(numbers)
    assert all(110 < drawn[number] < 190 for number in range(40))
    assert "of the 40 lists" in caplog.text

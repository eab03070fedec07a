import itertools

import loky
import pytest

from rerank.executor import count_jobs, overlapped, stream_threads


def test_the_jobs_are_those_asked_for_or_else_the_cores_that_may_be_used():
    assert (count_jobs(None), count_jobs(5)) == (loky.cpu_count(), 5)


@pytest.mark.parametrize("stream", [stream_threads, overlapped])
@pytest.mark.parametrize("jobs", [1, 3])
def test_a_stream_keeps_its_order_and_reads_only_a_little_ahead(stream, jobs):
    numbers = itertools.count()
    assert list(itertools.islice(stream(str, numbers, jobs), 50)) == list(map(str, range(50)))
    assert next(numbers) < 60


@pytest.mark.parametrize("stream", [stream_threads, overlapped])
def test_a_fault_in_reading_comes_after_the_results_before_it(stream):
    found = []
    with pytest.raises(ZeroDivisionError):
        found.extend(stream(str, (6 // n for n in (1, 2, 3, 0)), 2))
    assert found == ["6", "3", "2"]

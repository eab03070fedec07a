import itertools

import pytest

from rerank import parallel


@pytest.mark.parametrize(
    ("groups", "files", "jobs"),
    [
        ("0::/", {"cpu.max": "150000 100000"}, 2),
        ("0::/", {"cpu.max": "max 100000"}, 8),
        ("0::/a/b", {"a/cpu.max": "300000 100000", "a/b/cpu.max": "max 100000"}, 3),
        ("0::/a", {"b/cpu.max": "100000 100000"}, 8),
        ("1:cpu,cpuacct:/docker/x", {"cpu/cpu.cfs_quota_us": "50000"}, 1),
        ("1:cpu:/a", {"cpu/a/cpu.cfs_quota_us": "-1"}, 8),
        ("nonsense", {}, 8),
    ],
)
def test_a_containers_quota_limits_the_threads(tmp_path, monkeypatch, groups, files, jobs):
    files = files | {name.replace("quota", "period"): "100000" for name in files if "cfs" in name}
    texts = {"proc/self/cgroup": groups, **{f"sys/fs/cgroup/{k}": v for k, v in files.items()}}
    for name, text in texts.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    monkeypatch.setattr(parallel, "_ROOT", tmp_path)
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(8), raising=False)
    assert (parallel.count_jobs(None), parallel.count_jobs(5)) == (jobs, 5)


@pytest.mark.parametrize("stream", [parallel.stream_threads, parallel.overlapped])
@pytest.mark.parametrize("jobs", [1, 3])
def test_a_stream_keeps_its_order_and_reads_only_a_little_ahead(stream, jobs):
    numbers = itertools.count()
    assert list(itertools.islice(stream(str, numbers, jobs), 50)) == list(map(str, range(50)))
    assert next(numbers) < 60


@pytest.mark.parametrize("stream", [parallel.stream_threads, parallel.overlapped])
def test_a_fault_in_reading_comes_after_the_results_before_it(stream):
    found = []
    with pytest.raises(ZeroDivisionError):
        found.extend(stream(str, (6 // n for n in (1, 2, 3, 0)), 2))
    assert found == ["6", "3", "2"]

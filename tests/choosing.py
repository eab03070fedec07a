"""Short ways to send lists through a pipeline."""

from rerank.combine import Outputs
from rerank.pipeline import build_pipeline


def run(job, lists, model=None, **options):
    return list(build_pipeline(job, model, **options).run(lists))


def choose(job, item, model=None, **options):
    [result] = run(job, [item], model, **options)
    return result


def vote(source, outputs, **options):
    return choose("combine", Outputs(source, outputs), method="vote", **options)


def select(classifier, lists, **options):
    return run("select-edits", lists, {"edits": classifier}, **options)


def rank(ranker, lists, **options):
    return run("rank", lists, {"ranker": ranker}, **options)


def scored_edits(scorer, lists):
    """Return every edit of each list, with the confidence that a classifier or ranker gives it."""
    return [scored.edits() for scored in scorer.score([scorer.prepare(n, None) for n in lists])]


def start_processes_early(monkeypatch, threads=1):
    """Make a short run count as long. The list that is returned gets the size of each pool."""
    from rerank.pipeline import workers

    pools, map_processes = [], workers.map_processes
    monkeypatch.setattr(
        workers, "map_processes", lambda *a: pools.append(a[2]) or map_processes(*a)
    )
    monkeypatch.setattr(workers, "_WORTH_PROCESSES", 0)
    monkeypatch.setattr(workers, "_LEAST_BATCHES", 1)
    monkeypatch.setattr(workers, "MOST_THREADS", threads)
    return pools

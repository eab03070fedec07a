"""Sharing a run's batches among threads or processes, as far as its steps allow."""

import time
from collections.abc import Callable, Iterator
from itertools import chain, islice
from typing import NamedTuple, TypeVar

from rerank import language as languages, storage
from rerank.errors import log
from rerank.executor import count_jobs, map_processes, stream_threads
from rerank.pipeline.options import Options
from rerank.registry import COMBINE, DECODER, GENERATORS, METHODS, VERIFIER
from rerank.selection.method import Method
from rerank.settings import settings_of

T = TypeVar("T")
R = TypeVar("R")

MOST_THREADS = 3
"""More would only wait for Python's lock."""
_MOST_PROCESSES = 6
"""More would only wait for this one, which reads for them all."""
_WORTH_PROCESSES = 1.0
"""The seconds of work that other processes take to start."""
_LEAST_BATCHES = 12
"""With fewer left, processes are not started."""


class Workers(NamedTuple):
    """The most of each that may share a run. None is as many as there are cores."""

    threads: int | None = 1
    processes: int | None = 1
    scheduler: str | None = None

    def map(
        self,
        here: Callable[[T], R],
        elsewhere: Callable[[T], R],
        batches: Iterator[T],
        logged: set[str],
    ) -> Iterator[R]:
        """Yield the results in order, from one function or the other."""
        if self.scheduler:
            return map_processes(elsewhere, batches, 1, self.scheduler, logged)
        if self.threads == self.processes == 1:
            return map(here, batches)
        return self._as_needed(here, elsewhere, batches, logged)

    def _as_needed(
        self,
        here: Callable[[T], R],
        elsewhere: Callable[[T], R],
        batches: Iterator[T],
        logged: set[str],
    ) -> Iterator[R]:
        """Begin in this process, and start others only for a run that has proved long."""
        yield from map(here, islice(batches, 1))  # It loads the models, before threads could race.
        threads = min(count_jobs(self.threads), MOST_THREADS)
        early = self._until_long(batches, threads)
        yield from map(here, early) if threads == 1 else stream_threads(here, early, threads)
        ahead = list(islice(batches, _LEAST_BATCHES))
        if len(ahead) < _LEAST_BATCHES:
            yield from map(here, ahead)
            return
        processes = min(count_jobs(self.processes), _MOST_PROCESSES)
        yield from map_processes(elsewhere, chain(ahead, batches), processes, None, logged)

    def _until_long(self, batches: Iterator[T], threads: int) -> Iterator[T]:
        """Yield all the batches, unless there could be more processes than threads."""
        # This counts CPU time, since a slow writer of the input is no reason for more workers.
        deadline = time.process_time() + threads * _WORTH_PROCESSES
        for batch in batches:
            yield batch
            if time.process_time() >= deadline and count_jobs(self.processes) > threads:
                return


def choose_workers(
    options: Options, method: Method | None, language: object, model: "storage.Model | None"
) -> Workers:
    """Use threads for a model's own parts, which are mostly native code, and else processes."""
    if method and method.adapts:  # It must see the whole run as one.
        if options.scheduler:
            log.info("%s reads its input as a whole, so it runs on this machine", method.name)
        return Workers()
    decodes = not options.generates or options.generator == DECODER
    parts = model.parts if model and method else {}
    is_plugged = any({"parser", "neural", "functions"} & p.settings.keys() for p in parts.values())
    # A verifier's threads share one network, so it needs no more of either.
    verifies = any(VERIFIER in part.settings for part in parts.values())
    is_ours = (not method or method.name in METHODS.built_in) and not (
        language and isinstance(language, languages.CheckedLanguage)
    )
    in_threads = model and decodes and is_ours and not (is_plugged or verifies)
    threads = options.jobs if in_threads and options.job != COMBINE else 1

    generator = str(options.generator).partition(":")[0]
    if not method or verifies or (not decodes and settings_of(GENERATORS.load(generator))):
        processes: int | None = 1  # Their `jobs` are threads, or requests at once.
    elif not (options.generates or method.suits_processes):
        processes = 1
    elif is_plugged or (options.generates and generator != DECODER):
        processes = options.jobs or 1  # Each would load a network of its own, or run a user's code.
    else:
        processes = options.jobs
    return Workers(threads, processes, options.scheduler)

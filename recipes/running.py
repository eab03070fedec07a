"""Running recipes side by side, each in a process of its own, and gathering their tables."""

import gc
import importlib
import json
import logging
import multiprocessing
import signal
import sys
import time
import traceback
from collections.abc import Sequence
from multiprocessing.connection import wait
from pathlib import Path

from recipes.bench import Bench, write_whole
from recipes.catalogue import NATIVE_MINUTES, RECIPES
from recipes.datasets import Data, how_to_get
from rerank import RerankError, __version__

_MOST_AT_ONCE = 2
"""Each can take 6 GB. Further cores go to their threads."""
_SHARED_IMPORTS = (
    "lightgbm",
    "scipy.optimize",
    "scipy.signal",
    "scipy.stats",
    "sklearn.linear_model",
)
"""They take seconds, which forked processes then save."""


def run_recipes(names: Sequence[str], data: Data, output: Path, jobs: int) -> bool:
    """Whether they all have their tables."""
    started = time.monotonic()
    bench = Bench(data, output / ("quick-work" if data.quick else "work"), jobs)
    for missing in dict.fromkeys(n for name in names for n in _lacking(name, data)):
        skipped = ", ".join(name for name in names if missing in _lacking(name, data))
        _say(f"{how_to_get(missing)}. Skipping {skipped}.")
    waiting = [name for name in names if not _lacking(name, data) and not _done(name, bench)]
    waiting.sort(key=lambda name: -RECIPES[name].minutes)
    at_once = max(1, min(jobs, len(waiting), _MOST_AT_ONCE))
    native = any("native" in RECIPES[name].needs for name in waiting)
    if waiting and not data.quick:
        minutes = [RECIPES[name].minutes for name in waiting]
        total = NATIVE_MINUTES * native + max(minutes[0], sum(minutes) // at_once)
        _say(f"To do: {', '.join(f'{n} ({RECIPES[n].minutes})' for n in waiting)}.")
        longer = ", and far longer with NUCLE or Lang-8" * bool(data.present("nucle", "lang8"))
        _say(f"That is up to about {total} minutes{longer}. Logs are in {bench.work / 'logs'}.")
    for module in _SHARED_IMPORTS if waiting else ():
        importlib.import_module(module)
    if not native or _side_by_side([None], bench, output, 1):
        _side_by_side(waiting, Bench(data, bench.work, jobs // at_once), output, at_once)
    if pages := [found for name in RECIPES if (found := _done(name, bench))]:
        warning = "These are from a slice of the data, and mean nothing.\n" * data.quick
        write_whole(output / "README.md", "\n".join([f"# Tables\n{warning}", *pages]))
        _say(f"After {(time.monotonic() - started) / 60:.1f} minutes: {output / 'README.md'}")
    return all(_done(name, bench) for name in names)


def _side_by_side(names: Sequence[str | None], bench: Bench, output: Path, at_once: int) -> bool:
    """No name stands for the models of native text, which the recipes share."""
    waiting, running, good = list(names), {}, True
    try:
        while waiting or running:
            while waiting and len(running) < at_once:
                name = waiting.pop(0)
                process = multiprocessing.Process(target=_run, args=(name, bench, output))
                process.start()
                running[process.sentinel] = name, process, time.monotonic()
            for sentinel in wait(running):
                name, process, started = running.pop(sentinel)
                process.join()
                good &= not process.exitcode
                outcome = "failed" if process.exitcode else "done"
                _say(f"{name or 'native text'}: {outcome} in {time.monotonic() - started:.0f} s")
    finally:
        for _, process, _ in running.values():
            process.kill()
    return good


def _run(name: str | None, bench: Bench, output: Path) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent ends this process.
    gc.set_threshold(100_000)  # Corpora and lists are many objects, and have no cycles.
    (logs := bench.work / "logs").mkdir(parents=True, exist_ok=True)
    form = "%(asctime)s %(message)s"
    logging.basicConfig(filename=logs / f"{name or 'native'}.log", format=form, force=True)
    logging.getLogger("rerank").setLevel(logging.INFO)
    try:
        if name is None:
            logging.getLogger("rerank").info("models: %s", ", ".join(bench.native.word_models))
            return
        pages = [result.write(output) for result in RECIPES[name].tables(bench)]
    except (RerankError, OSError) as error:
        logging.error("%s", traceback.format_exc())
        sys.exit(f"{name or 'native text'}: {error}")
    record = {"stamp": _stamp(name, bench.data), "page": "\n".join(pages)}
    write_whole(bench.work / "done" / f"{name}.json", json.dumps(record))


def _done(name: str, bench: Bench) -> str | None:
    """Its tables, if it has finished on the data that there is now."""
    path = bench.work / "done" / f"{name}.json"
    record = json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
    return record["page"] if record.get("stamp") == _stamp(name, bench.data) else None


def _stamp(name: str, data: Data) -> str:
    return __version__ + data.stamp(*RECIPES[name].needs, *RECIPES[name].optional)


def _lacking(name: str, data: Data) -> list[str]:
    return [needed for needed in RECIPES[name].needs if not data.files(needed)]


def _say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)

"""Time the main commands beside an earlier release, on two cores, and on ten times the input.

The release trains the model, and both then use it. Runs alternate, and the quickest of each counts,
since whatever else a machine is doing only adds time.
"""

import argparse
import filecmp
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from pathlib import Path
from typing import TypeAlias

from measure import DATA, RERANK, Cost, Row, measure

Command: TypeAlias = Sequence[str | Path]

PARTS = ("training", "use", "cores", "busy")
TRAIN, DEV = (DATA / f"fce/m2/fce.{part}.gold.bea19.m2" for part in ("train", "dev"))
NATIVE = [part for path in sorted(DATA.glob("native/*.xz")) for part in ("--native", path)]
SYSTEMS = sorted((DATA / "systems/pillars/bea-dev").iterdir())


class Bench:
    def __init__(self, scratch: Path, release: Command, model: Path | None, runs: int) -> None:
        self.scratch, self.release, self.runs = scratch, release, runs
        self.model = model or scratch / "model"

    def training(self) -> Iterator[object]:
        theirs = self._train(self.release, "model", 1, NATIVE)
        ours = self._train(RERANK, "one", 1, NATIVE)
        yield Row("train system", ours, "release", theirs)
        two = self._train(RERANK, "two", 2, NATIVE)
        yield f"  on two cores{two}, {ours.seconds / two.seconds:.2f} times as fast"
        one, other = (self.scratch / name / "manifest.json" for name in ("one", "two"))
        yield f"  the two models are {'the same' if filecmp.cmp(one, other) else 'DIFFERENT'}"

    def use(self) -> Iterator[object]:
        for name, command in self._jobs(1).items():
            calls = [[*program, *command, "--jobs", "1"] for program in (RERANK, self.release)]
            ours, theirs = self._alternately(calls)
            yield f"{Row(name, ours, 'release', theirs)}   {self._difference()}"

    def cores(self) -> Iterator[object]:
        """Cores that share a cache slow each other, so a gain can be less than the cores in use."""
        yield f"{'':24}{'CPU s':>9}{'MB':>7}{'10 times':>9}{'MB':>7}{'2 cores':>9}{'in use':>9}"
        for (name, usual), long in zip(self._jobs(1).items(), self._jobs(10).values(), strict=True):
            [short] = self._alternately([[*RERANK, *usual, "--jobs", "1"]])
            one, two = self._alternately([[*RERANK, *long, "--jobs", n] for n in "12"])
            gains = f"{one.seconds / two.seconds:9.2f}{two.cpu_seconds / two.seconds:9.2f}"
            yield f"{name:24}{short}{one}{gains}   {self._difference()}"

    def busy(self) -> Iterator[object]:
        """Training at low priority while another process takes a core."""
        idle = self._train(RERANK, "idle", 2, [])
        with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as other:
            try:
                busy = self._train(["nice", *RERANK], "busy", 2, [])
            finally:
                other.kill()
        yield Row("train system, idle", idle, "busy", busy)

    def _train(self, program: Command, name: str, jobs: int, native: Command) -> Cost:
        options = ["--dev", DEV, *native, "--parser", "none", "--jobs", str(jobs)]
        return measure(
            [*program, "train", "system", TRAIN, *options, "-o", self.scratch / name], 1, quiet=True
        )

    def _jobs(self, copies: int) -> dict[str, Command]:
        text, lists = self.scratch / "text", self.scratch / "lists"
        if not self.model.exists():
            self._train(self.release, "model", 2, NATIVE)
        if not lists.exists():
            corpus = DATA / "wi+locness/m2/B.train.gold.bea19.m2"
            measure([*RERANK, "-q", "convert", corpus, "--to", "source", "-o", text], 1, quiet=True)
            measure([*RERANK, "nbest", text, "-m", self.model, "-o", lists], 1)
        originals = [text, lists, DATA / "wi+locness/dev.source.txt", *SYSTEMS]
        text, lists, source, *systems = (self._repeated(file, copies) for file in originals)
        return {
            "nbest": ["nbest", text, "-m", self.model, "--k", "10"],
            "select-edits": ["select-edits", lists, "-m", self.model],
            "rank": ["rank", lists, "-m", self.model],
            "correct": ["correct", text, "-m", self.model],
            "combine, vote": ["combine", *systems, "--source", source, "--method", "vote"],
            "combine, memt": ["combine", *systems, "--source", source, "--method", "memt"],
        }

    def _repeated(self, file: Path, copies: int) -> Path:
        (copy := self.scratch / str(copies) / file.name).parent.mkdir(exist_ok=True)
        copy.write_bytes(file.read_bytes() * copies)
        return copy

    def _alternately(self, commands: Sequence[Command]) -> list[Cost]:
        named = [[*own, "-o", self.scratch / f"output{at}"] for at, own in enumerate(commands)]
        rounds = [[measure(own, 1, quiet=True) for own in named] for _ in range(self.runs)]
        return [*map(min, zip(*rounds, strict=True))]

    def _difference(self) -> str:
        """Between the outputs of the last two commands."""
        with (self.scratch / "output0").open("rb") as a, (self.scratch / "output1").open("rb") as b:
            same = [first == second for first, second in zip_longest(a, b)]
        return "the same" if all(same) else f"{same.count(False):,} of {len(same):,} lines differ"


def main(scratch: Path) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("release", help="its command, such as old/.venv/bin/rerank")
    parser.add_argument("--model", type=Path, help="from its `train system`, to save training one")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--runs", type=int, default=5, metavar="N")
    options = parser.parse_args()
    bench = Bench(scratch, shlex.split(options.release), options.model, options.runs)
    print(Row.HEADING, flush=True)
    for name in options.only:
        for row in getattr(bench, name)():
            print(row, flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as directory:
        main(Path(directory))

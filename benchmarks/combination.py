"""Time combining seven systems' outputs of BEA dev, and of ten copies of it, on one core."""

import tempfile
from pathlib import Path

from measure import DATA, RERANK, measure

GOLD = DATA / "wi+locness/m2/ABCN.dev.gold.bea19.m2"


def report(job: str, sentences: int, command: list[str | Path], runs: int) -> None:
    seconds, peak, _ = measure([*RERANK, "-q", *command], runs, quiet=True)
    print(f"{job:20}{sentences:8,} sentences{seconds:8.2f} s{peak:7.0f} MB", flush=True)


def main(scratch: Path) -> None:
    originals = sorted((DATA / "systems/pillars/bea-dev").iterdir())
    source, model = scratch / "source", scratch / "model"
    text = (DATA / "wi+locness/dev.source.txt").read_bytes()
    size = text.count(b"\n")
    for method in ("memt", "classifier"):
        options = ["--gold", GOLD, "--method", method, "--jobs", "1", "-o", model]
        report(f"train {method}", size, ["train", "combiner", *originals, *options], 1)
    for copies in (1, 10):
        source.write_bytes(text * copies)
        files = [scratch / file.name for file in originals]
        for file, original in zip(files, originals, strict=True):
            file.write_bytes(original.read_bytes() * copies)
        for method in ("reliability", "classifier", "memt", "mbr"):
            options = [
                "--source",
                source,
                "--jobs",
                "1",
                "--method",
                method,
                *["-m", model] * (method == "classifier"),
            ]
            report(method, size * copies, ["combine", *files, *options], 7 if copies == 1 else 1)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as directory:
        main(Path(directory))

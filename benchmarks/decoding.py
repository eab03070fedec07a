"""Time the main job on FCE, on one core. Usage: decoding.py [MODEL]; with none, one is trained.

That one has the default features, and language models of the corpus and of the native text.
"""

import sys
import tempfile
from pathlib import Path

from measure import DATA, RERANK, Cost, measure


def show(job: str, cost: Cost, note: str = "") -> None:
    print(f"{job:24}{cost.cpu_seconds:8.2f} s{cost.peak_mb:7.0f} MB  {note}", flush=True)


def main(scratch: Path, model: Path | None) -> None:
    train, dev, test = (DATA / f"fce/m2/fce.{n}.gold.bea19.m2" for n in ("train", "dev", "test"))
    source, lists = scratch / "source", scratch / "lists"
    if model is None:
        model = scratch / "model"
        native = [part for path in sorted(DATA.glob("native/*.xz")) for part in ("--native", path)]
        options = ["--dev", dev, *native, "-o", model, "--jobs", "1"]
        training = [*RERANK, "-q", "train", "system", train, *options]
        show("train system", measure(training, runs=1))
    measure([*RERANK, "convert", test, "--to", "source", "-o", source], runs=1)
    sentences = len(source.read_text().splitlines())
    (nothing := scratch / "nothing").touch()
    show("opening the model", measure([*RERANK, "nbest", nothing, "-m", model]), "start included")
    for k in (1, 10):
        cost = measure(
            [*RERANK, "nbest", source, "-m", model, "--k", str(k), "--jobs", "1", "-o", lists]
        )
        show(
            f"nbest --k {k}",
            cost,
            f"{sentences / cost.cpu_seconds:,.0f} a second",
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as directory:
        main(Path(directory), Path(sys.argv[1]) if sys.argv[1:] else None)

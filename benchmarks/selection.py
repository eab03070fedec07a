"""Time features and selection for 10-best lists, on one core. Usage: selection.py MODEL

The model is from `train system`, with no parser. The lists are of FCE test, and then of FCE train,
which is ten times as long.
"""

import sys
import tempfile
from pathlib import Path

from measure import DATA, RERANK, measure


def main(scratch: Path, model: str) -> None:
    lists = scratch / "lists"
    for part in ("test", "train"):
        corpus = DATA / f"fce/m2/fce.{part}.gold.bea19.m2"
        measure([*RERANK, "nbest", corpus, "-m", model, "-o", lists], runs=1)
        sentences = lists.read_bytes().count(b"\n")
        # A threshold makes the classifier run even if it lost on dev.
        for command in (["select-edits", "--threshold", "0.4"], ["rank"]):
            seconds, peak, _ = measure(
                [*RERANK, *command, lists, "-m", model, "--jobs", "1"],
                runs=3 if part == "test" else 1,
            )
            speed = f"{sentences / seconds:,.0f} a second"
            print(f"{command[0]:14}{sentences:8,} lists{seconds:8.2f} s{peak:7.0f} MB  {speed}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as directory:
        main(Path(directory), sys.argv[1])

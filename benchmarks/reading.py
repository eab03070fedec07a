"""Time the n-best readers, and show that their memory does not grow with the file.

The lists are Moses's 10-best for FCE test, with seven dense features, repeated under new ids.
"""

import gzip
import sys
import tempfile
from collections.abc import Iterator
from itertools import count, islice
from pathlib import Path

from measure import DATA, RERANK, measure

READ = "import sys, rerank.nbest as n; any(0 for _ in n.read_nbest(*sys.argv[1:]))"


def repeated(lines: list[str], sentences: int) -> Iterator[tuple[int, str]]:
    for copy in count():
        for line in lines:
            number, rest = line.split(" ", 1)
            yield copy * sentences + int(number), rest


def main(scratch: Path) -> None:
    gold = (DATA / "fce/m2/fce.test.gold.bea19.m2").read_text().splitlines(keepends=True)
    sources = [line[2:] for line in gold if line.startswith("S ")]
    with gzip.open(DATA / "moses/outputs/fce-test.10best.gz", "rt") as stream:
        lines = list(stream)
    source, moses, fairseq, jsonl = (scratch / n for n in ("source", "moses", "fairseq", "jsonl"))
    for size in (100_000, 1_000_000):
        with moses.open("w") as first, fairseq.open("w") as second:
            for number, rest in islice(repeated(lines, len(sources)), size):
                _, text, _, score = rest.split("|||")
                first.write(f"{number} {rest}")
                second.write(f"H-{number}\t{score.strip()}\t{text.strip()}\n")
        with source.open("w") as stream:
            stream.writelines(sources[at % len(sources)] for at in range(number + 1))
        measure(
            [*RERANK, "convert", moses, "--source", source, "--to", "jsonl", "-o", jsonl], runs=1
        )
        for lists in (moses, fairseq, jsonl):
            seconds, peak = measure([sys.executable, "-c", READ, lists, source], runs=3)
            print(
                f"{lists.name:8}{size:10,} hypotheses{size / seconds:10,.0f} a second{peak:6.0f} MB"
            )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as directory:
        main(Path(directory))

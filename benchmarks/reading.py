"""Time the n-best readers, and show that their memory does not grow with the file.

The lists are real ones with seven dense features, repeated under new ids. Part of the cost is for
each list, so the rate depends on their length: Moses's own "10-best" have 4.4 entries on average.
"""

import sys
import tempfile
from itertools import count, islice
from pathlib import Path

from measure import DATA, RERANK, measure

from rerank.text.corpora.sources import Sources
from rerank.text.files.inputs import TextFile

READ = "import sys, rerank.nbest as n; any(0 for _ in n.read_nbest(*sys.argv[1:]))"
SHORT = DATA / "moses/outputs/fce-test.10best.gz", DATA / "fce/m2/fce.test.gold.bea19.m2"
FULL = DATA / "moses/small/exact.10best", DATA / "moses/small/source.txt"


def write_repeated(lists: Path, source: Path, size: int, scratch: Path) -> None:
    """So many hypotheses in each format, and their sources."""
    sources = list(Sources.read(source))
    lines = [line.split(" ", 1) for line in TextFile(lists).lines()]
    repeated = ((n * len(sources) + int(at), rest) for n in count() for at, rest in lines)
    with (scratch / "moses").open("w") as moses, (scratch / "fairseq").open("w") as fairseq:
        for number, rest in islice(repeated, size):
            _, text, _, score = rest.split("|||")
            moses.write(f"{number} {rest}\n")
            fairseq.write(f"H-{number}\t{score.strip()}\t{text.strip()}\n")
    with (scratch / "source").open("w") as stream:
        stream.writelines(sources[at % len(sources)] + "\n" for at in range(number + 1))
    convert = ["convert", scratch / "moses", "--source", scratch / "source", "--to", "jsonl"]
    measure([*RERANK, *convert, "-o", scratch / "jsonl"], runs=1)


def main(scratch: Path) -> None:
    for length, files, size in [
        ("short", SHORT, 10**5),
        ("short", SHORT, 10**6),
        ("full", FULL, 10**6),
    ]:
        write_repeated(*files, size, scratch)
        for name in ("moses", "fairseq", "jsonl"):
            command = [sys.executable, "-c", READ, scratch / name, scratch / "source"]
            seconds, peak, _ = measure(command, runs=5 if name == "moses" else 1)
            rate = f"{size / seconds:10,.0f} a second{peak:6.0f} MB"
            print(f"{name:8}{size:10,} hypotheses in {length:5} lists{rate}", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as directory:
        main(Path(directory))

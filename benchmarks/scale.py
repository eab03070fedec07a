"""Time each kind of training at its usual size and at ten times that, on one core.

Larger inputs are varied, not repeated. Pairs are native sentences with FCE's edits undone at their
own rates, and more text is native text with words swapped for others about as frequent.
"""

import argparse
import lzma
import shlex
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice
from pathlib import Path
from random import Random

import numpy as np
from measure import DATA, RERANK, measure

from rerank.text import extract_edits, read_corpus

TRAIN, DEV = (DATA / f"fce/m2/fce.{part}.gold.bea19.m2" for part in ("train", "dev"))
PARTS = ("training", "lm", "tuning", "ranker")


def native_lines() -> Iterator[str]:
    for path in sorted(DATA.glob("native/*.xz")):
        with lzma.open(path, "rt") as lines:
            yield from lines


def made_up_pairs(size: int) -> Iterator[str]:
    """A word becomes whatever one of its occurrences in FCE's corrections came from."""
    origins = defaultdict(list)
    for sentence in read_corpus(TRAIN):
        correct = sentence.references()[0]
        written = correct.split()
        for start, end, replacement in extract_edits(correct, sentence.source):
            if start < end:
                written[start:end] = [replacement, *[""] * (end - start - 1)]
            elif start < len(written):
                written[start] = f"{replacement} {written[start]}"
        for word, origin in zip(correct.split(), written, strict=True):
            origins[word].append(origin)
    random = Random(0)
    lines = (line for line in islice(native_lines(), 0, None, 3) if 2 < line.count(" ") < 35)
    for line in islice(lines, size):
        words = (random.choice(origins.get(word) or [word]) for word in line.split())
        yield f"{' '.join(filter(None, words)) or 'the'}\t{line}"


def write_varied_text(path: Path, copies: int) -> None:
    text = "".join(native_lines())
    counts = Counter(word for line in native_lines() for word in line.split())
    words = np.array(["\n", *(word + " " for word, _ in counts.most_common())], object)
    numbers = {word.strip(): at for at, word in enumerate(words)}
    ids = np.fromiter(
        (numbers[w] for line in native_lines() for w in (*line.split(), "")), np.int32
    )
    random = np.random.default_rng(0)
    with path.open("w") as stream:
        stream.write(text)
        for some in np.array_split(ids, 50) * (copies - 1):
            near = (some * random.uniform(0.8, 1.25, len(some))).astype(int).clip(1, len(words) - 1)
            stream.write(
                "".join(words[np.where((random.random(len(some)) < 0.3) & (some > 0), near, some)])
            )


def show(job: str, size: str, command: Sequence[str | Path]) -> None:
    print(f"{job:24}{size:>18}{measure([*RERANK, '-q', *command], 1)}", flush=True)


def training(scratch: Path, times: int) -> None:
    (corpus := scratch / "train.tsv").write_text("".join(pairs := [*made_up_pairs(60_000 * times)]))
    options = ["--dev", DEV, "--jobs", "1", "-o", scratch / "decoder"]
    show("train decoder", f"{len(pairs):,} pairs", ["train", "decoder", corpus, *options])


def lm(scratch: Path, times: int) -> None:
    write_varied_text(text := scratch / "text", times)
    command = ["train", "lm", text, "--prune", "0,0,1", "--memory", "2G", "-o", scratch / "lm"]
    show("train lm --memory 2G", f"{54 * times}M tokens", command)


def tuning(scratch: Path, times: int, model: Path) -> None:
    (corpus := scratch / "dev.tsv").write_text("".join(made_up_pairs(13_000)))
    script = Path(__file__).with_name("replayed_tuning.py")
    cost = measure([sys.executable, script, model, corpus, str(4 * times)], 1)
    print(f"{'tuning':24}{f'{52_000 * times:,} sentences':>18}{cost}", flush=True)


def ranker(scratch: Path, times: int, model: Path) -> None:
    """The lists repeat, for the same reason as in tuning."""
    corpus, lists, gold = (scratch / name for name in ("part.tsv", "lists", "gold.tsv"))
    corpus.write_text("".join(made_up_pairs(20_500)))
    measure([*RERANK, "nbest", corpus, "-m", model, "-o", lists], 1)
    gold.write_text(corpus.read_text() * (copies := 10 * times))
    train = [*RERANK, "-q", "train", "ranker", "--gold", gold, "--parser", "none", "--jobs", "1"]
    pipe = shlex.join(["cat", *[str(lists)] * copies]) + ' | "$@"'
    cost = measure(["sh", "-c", pipe, "sh", *train, "-o", scratch / "ranker"], 1)
    print(f"{'train ranker':24}{f'{20_500 * copies:,} lists':>18}{cost}", flush=True)


def main(scratch: Path) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", type=Path, help="from `train system`, with no parser")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--times", nargs="+", type=int, default=[1, 10])
    options = parser.parse_args()
    jobs = {"training": training, "lm": lm}
    jobs |= {job.__name__: partial(job, model=options.model) for job in (tuning, ranker)}
    print(f"{'CPU s':>51}{'MB':>7}")
    for name in options.only:
        for times in options.times:
            jobs[name](scratch, times)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as directory:
        main(Path(directory))

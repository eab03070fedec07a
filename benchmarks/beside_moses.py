"""Decoding with the plain FCE model, and training it, beside Moses."""

import shlex
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

import numpy as np
from measure import DATA, RERANK, Cost, Row, measure, typical, working

from rerank.metrics import M2
from rerank.system import Model
from rerank.text import read_corpus

TRAIN, DEV, TEST = (DATA / f"fce/m2/fce.{part}.gold.bea19.m2" for part in ("train", "dev", "test"))
EARLIER = {(1, "moses2"): Cost(17, 90), (10, "moses"): Cost(74, 168)}
EARLIER_TRAINING = Cost(24 + 67 + 250, 157)
"""Alignment, extraction, and the quickest of the runs of MERT."""

PIPELINE = """
set -e; cd {work}
paste corpus.src corpus.cor | sed 's/\t/ ||| /' > pairs
{aligner}/fast_align -i pairs -d -o -v > forward
{aligner}/fast_align -i pairs -d -o -v -r > reverse
mkdir -p model
{aligner}/atools -i forward -j reverse -c grow-diag-final-and > model/aligned.grow-diag-final-and
{kenlm}/lmplz -o 5 -S 200M --text corpus.cor --arpa lm.arpa
{kenlm}/build_binary lm.arpa lm.bin
{moses}/scripts/training/train-model.perl -first-step 4 -root-dir . -corpus corpus -f src -e cor \
  -alignment grow-diag-final-and -lm 0:5:$PWD/lm.bin:8 -distortion-limit 0 -cores 1
{moses}/scripts/training/mert-moses.pl $PWD/dev.src $PWD/dev.m2 {moses}/bin/moses \
  $PWD/model/moses.ini \
  --mertdir {moses}/bin --mertargs '--sctype M2SCORER --scconfig truecase:true' --nbest 30 \
  --decoder-flags '-s 20' --maximum-iterations 6 --predictable-seeds
"""


@cache
def train_plain(scratch: Path) -> Cost:
    options = ["--dev", DEV, "--features", "plain", "--jobs", "1", "-o", scratch / "plain"]
    return measure([*RERANK, "-q", "train", "decoder", TRAIN, *options], 1)


@cache
def prepare(scratch: Path) -> tuple[Path, Path, Path]:
    """The model, its moses.ini, and the sources in its tokens, which Moses would not convert."""
    train_plain(scratch)
    measure([*RERANK, "export", scratch / "plain", "-o", scratch / "moses"], 1)
    convert = Model(scratch / "plain").decoder.tokenization.apply
    (scratch / "source").write_text("".join(convert(s.source) + "\n" for s in read_corpus(TEST)))
    return scratch / "plain", scratch / "moses/moses.ini", scratch / "source"


def decoding(scratch: Path, moses: Path | None) -> Iterator[Row]:
    model, ini, source = prepare(scratch)
    lists = ["-n-best-list", scratch / "lists", "10", "distinct"]
    for k, peer, options in [(1, "moses2", []), (10, "moses2", lists), (10, "moses", lists)]:
        command = [*RERANK, "nbest", "-m", model, "--k", str(k), "--jobs", "1"]
        if not (moses and (moses / "bin" / peer).exists()):
            if (k, peer) in EARLIER:
                ours, _ = working(command, source, 7)
                yield Row(f"{k}-best", ours, peer, EARLIER[k, peer], earlier=True)
            continue
        # Ours runs again and again while the peer does, so that both meet the same machine.
        with ThreadPoolExecutor(1) as pool:
            theirs = pool.submit(
                working, [moses / "bin" / peer, "-f", ini, "-threads", "1", *options], source, 1
            )
            runs = [working(command, source, 1) for _ in iter(theirs.done, True)]
        for name, own, other in zip(
            (f"{k}-best", "  with loading"), zip(*runs, strict=True), theirs.result(), strict=True
        ):
            yield Row(name, typical(own), peer, other)


def search_quality(scratch: Path, moses: Path | None) -> Iterator[str]:
    model, ini, source = prepare(scratch)
    decoder, gold = Model(model).decoder, list(read_corpus(TEST))
    sources = [sentence.source for sentence in gold]
    usual, wide = (decoder.decode(sources, 1, beam=beam) for beam in (None, 1000))
    rivals = {"a beam of 1,000": wide.scores}
    if moses:
        program = moses / ("bin/moses" if (moses / "bin/moses").exists() else "bin/moses2")
        command = [program, "-f", ini, "-n-best-list", lists := scratch / "best", "1"]
        measure(command, 1, stdin=source, quiet=True)
        totals = [line.rpartition("|||")[2] for line in lists.read_text().splitlines()]
        rivals[program.name] = np.array(totals, float)
    for name, scores in rivals.items():
        below, above = (np.mean(sign * (usual.scores - scores) > 0.002) for sign in (-1, 1))
        yield f"the 1-best's score is below that of {name} in {below:.2%}, and above in {above:.2%}"
    usual_score, wide_score = (
        M2().score((t[0] for t in d.texts), gold).score for d in (usual, wide)
    )
    yield f"F0.5 is {usual_score:.2f}, and {wide_score:.2f} with a beam of 1,000"

    def seconds(jobs: int) -> float:
        start = time.perf_counter()
        decoder.decode(sources, 10, jobs=jobs)
        return time.perf_counter() - start

    gain = np.median([seconds(1) / seconds(2) for _ in range(7)])
    yield f"two threads find 10-best lists {gain:.2f} times as fast as one"


def training(
    scratch: Path, ours: Cost, moses: Path | None, kenlm: Path | None, aligner: Path | None
) -> Row:
    if not (moses and (moses / "bin/moses").exists() and kenlm and aligner):
        return Row("train decoder", ours, "Moses", EARLIER_TRAINING, earlier=True)
    (work := scratch / "training").mkdir()
    pairs = [(s.source, s.references()[0]) for s in read_corpus(TRAIN)]
    pairs = [pair for pair in pairs if all(pair) and not set("|[]<>") & set("".join(pair))]
    for name, lines in zip(("src", "cor"), zip(*pairs, strict=True), strict=True):
        (work / f"corpus.{name}").write_text("".join(line + "\n" for line in lines))
    (work / "dev.src").write_text("".join(sentence.source + "\n" for sentence in read_corpus(DEV)))
    (work / "dev.m2").write_bytes(DEV.read_bytes())
    paths = {"work": work, "moses": moses, "kenlm": kenlm, "aligner": aligner}
    script = PIPELINE.format_map({name: shlex.quote(str(path)) for name, path in paths.items()})
    peer = measure(["env", "OMP_NUM_THREADS=1", "sh", "-c", script], 1, quiet=True)
    return Row("train decoder", ours, "Moses", peer)

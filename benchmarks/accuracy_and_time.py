"""Plot F0.5 on FCE test against the CPU time of correcting it, loading included."""

import argparse
import math
import shlex
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from beside_moses import TEST, prepare
from measure import RERANK, measure

from rerank.metrics import M2
from rerank.report.plots import _framed, _text
from rerank.text import read_corpus, retokenize

WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 720, 400, 55, 20, 15, 45
SECONDS, SCORES = (0.3, 1, 3, 10, 30, 100, 300), range(25, 61, 5)


class Point(NamedTuple):
    name: str
    seconds: float
    score: float


def commands(scratch: Path, options: argparse.Namespace) -> Iterator[tuple[str, str, Path]]:
    plain, ini, split = prepare(scratch)
    (source := scratch / "sources").write_text("".join(f"{s.source}\n" for s in read_corpus(TEST)))

    def ours(command: str, model: Path | None, *more: str) -> str:
        return shlex.join(
            [*RERANK, command, "--jobs", "1", *(["-m", str(model)] if model else []), *more]
        )

    best = f" | {shlex.join(RERANK)} convert --to best"
    yield "Starter", ours("correct", None), source
    yield "Plain model", ours("nbest", plain, "--k", "1") + best, source
    yield "FCE system, 1-best", ours("nbest", options.model, "--k", "1") + best, source
    yield "FCE system, correct", ours("correct", options.model), source
    if options.verified:
        yield "With the verifier", ours("correct", options.verified), source
    for peer in ("moses", "moses2") if options.moses else ():
        program = [str(options.moses / "bin" / peer), "-f", str(ini), "-threads", "1"]
        yield f"{peer}, plain model", shlex.join(program), split


def measured(name: str, command: str, source: Path) -> Point:
    output, gold = source.with_name("output"), list(read_corpus(TEST))
    cost = measure(
        ["sh", "-c", f'{command} > "$0"', output],
        1 if name.startswith("moses") else 3,
        stdin=source,
        quiet=True,
    )
    pairs = zip(gold, output.read_text().splitlines(), strict=True)
    score = (
        M2().score([retokenize(own.source, [line.strip()])[0] for own, line in pairs], gold).score
    )
    print(f"{name:24}{cost.cpu_seconds:8.2f} s{score:8.2f}", flush=True)
    return Point(name, cost.cpu_seconds, score)


def plot(points: list[Point]) -> str:
    def x(seconds: float) -> int:
        share = math.log(seconds / SECONDS[0], SECONDS[-1] / SECONDS[0])
        return round(LEFT + share * (WIDTH - LEFT - RIGHT))

    def y(score: float) -> int:
        return round(
            TOP + (SCORES[-1] - score) / (SCORES[-1] - SCORES[0]) * (HEIGHT - TOP - BOTTOM)
        )

    parts = [f'<path d="M{LEFT} {y(own)}H{WIDTH - RIGHT}" stroke="#ddd"/>' for own in SCORES]
    parts += [_text(LEFT - 6, y(own) + 4, str(own), "end") for own in SCORES]
    parts += [_text(x(own), HEIGHT - BOTTOM + 16, f"{own:g}") for own in SECONDS]
    parts.append(_text(WIDTH / 2, HEIGHT - 8, "CPU seconds for FCE test, loading included"))
    parts.append(f'<g transform="rotate(-90)">{_text(-HEIGHT / 2, 16, "F0.5")}</g>')
    for at, (name, seconds, score) in enumerate(points):
        colour = "#c4560b" if name.startswith("moses") else "#0b62c4"
        parts.append(f'<circle cx="{x(seconds)}" cy="{y(score)}" r="5" fill="{colour}"/>')
        parts.append(_text(x(seconds), y(score) + (-10 if at % 2 else 19), name))
    return _framed(parts, WIDTH, HEIGHT)


def main(scratch: Path) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", type=Path, help="the FCE system, from `train system`")
    parser.add_argument("--verified", type=Path, metavar="MODEL", help="the same with a verifier")
    parser.add_argument("--moses", type=Path, metavar="DIR", help="with bin/moses and bin/moses2")
    parser.add_argument("-o", "--output", type=Path, default=Path("docs/accuracy-and-time.svg"))
    options = parser.parse_args()
    options.output.write_text(plot([measured(*own) for own in commands(scratch, options)]))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as directory:
        main(Path(directory))

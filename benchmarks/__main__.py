"""Time rerank beside Moses, fast_align and KenLM, on one core, with the same model and input.

Run it as `python benchmarks`. For a peer that is not given, figures from an earlier run on another
machine stand in, and are marked. With all of them, it takes about half an hour.
"""

import argparse
import tempfile
from pathlib import Path

from beside_kenlm import language_models
from beside_moses import decoding, search_quality, train_plain, training
from measure import RERANK, Row, measure

PARTS = ("start", "decoding", "search", "training", "lm")


def start(scratch: Path) -> list[Row]:
    (text := scratch / "one.txt").write_text("He goes .\n")
    (gold := scratch / "one.m2").write_text("S He go .\nA 1 2|||V|||goes|||REQUIRED|||-NONE-|||0\n")
    return [
        Row("--help", measure([*RERANK, "--help"], 9)),
        Row("scoring one sentence", measure([*RERANK, "score", text, "--gold", gold], 9)),
    ]


def main(scratch: Path) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--moses", type=Path, metavar="DIR", help="with bin/ and scripts/")
    parser.add_argument("--kenlm", type=Path, metavar="DIR", help="with lmplz, build_binary, query")
    parser.add_argument("--fast-align", type=Path, metavar="DIR", help="with fast_align and atools")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    options = parser.parse_args()
    moses, kenlm, aligner = (
        path and path.absolute() for path in (options.moses, options.kenlm, options.fast_align)
    )
    print(Row.HEADING, flush=True)
    jobs = {
        "start": lambda: start(scratch),
        "decoding": lambda: decoding(scratch, moses),
        "search": lambda: search_quality(scratch, moses),
        "training": lambda: [training(scratch, train_plain(scratch), moses, kenlm, aligner)],
        "lm": lambda: language_models(scratch, kenlm),
    }
    for name in options.only:
        for row in jobs[name]():
            print(row, flush=True)


with tempfile.TemporaryDirectory() as directory:
    main(Path(directory))

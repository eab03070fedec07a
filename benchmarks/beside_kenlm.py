"""Estimating and querying a 5-gram model of the native text, beside KenLM."""

import lzma
import sys
from collections.abc import Iterator
from pathlib import Path

from measure import DATA, RERANK, Cost, Row, measure, working

from rerank.text import read_corpus

EARLIER_LMPLZ = Cost(87, 2750)
QUERY = """
import sys
from rerank.lm import LanguageModel
from rerank.batching import batched
model = LanguageModel.load(sys.argv[1])
print(sum(model.score(lines).sum() for lines in batched(sys.stdin, 10_000)))
"""


def language_models(scratch: Path, kenlm: Path | None) -> Iterator[Row]:
    text, ours, arpa, theirs = (scratch / name for name in ("text", "lm", "arpa", "probing"))
    with text.open("wb") as stream:
        stream.writelines(lzma.decompress(f.read_bytes()) for f in sorted(DATA.glob("native/*.xz")))
    train = [*RERANK, "-q", "train", "lm", text, "--prune", "0,0,1", "-o", ours]
    peer = EARLIER_LMPLZ
    if kenlm:
        options = ["-o", "5", "--prune", "0", "0", "1", "-S", "2G", "--skip_symbols"]
        peer = measure([kenlm / "lmplz", *options, "--text", text, "--arpa", arpa], 1, quiet=True)
    yield Row("5-gram model", measure(train, 1), "lmplz", peer, earlier=not kenlm)

    corpora = [*DATA.glob("fce/m2/*.m2"), *DATA.glob("wi+locness/m2/*.m2")]
    sentences = [sentence for path in sorted(corpora) for sentence in read_corpus(path)]
    lines = [s.source for s in sentences] + [s.references()[0] for s in sentences]
    (queries := scratch / "queries").write_text("".join(line + "\n" for line in lines) * 2)
    own, _ = working([sys.executable, "-c", QUERY, ours], queries)
    if not kenlm:
        yield Row("queries", own)
        return
    measure([kenlm / "build_binary", "probing", arpa, theirs], 1, quiet=True)
    yield Row(
        "queries", own, "probing", working([kenlm / "query", "-v", "summary", theirs], queries)[0]
    )

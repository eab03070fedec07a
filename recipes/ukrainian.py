"""Train and score a decoder on Ukrainian: UA-GEC's grammar-only track (Syvokon et al. 2023).

Usage: pip install ua-gec; ukrainian.py [DOCUMENTS]

DOCUMENTS limits the training documents. Every twentieth is the development set. There is no native
text. Gold edits are extracted from the corrections, so the score is not that of the shared task.
"""

import logging
import sys
from importlib.metadata import distribution
from pathlib import Path

from rerank.metrics import M2
from rerank.report import Table
from rerank.system import DecoderSettings, TrainingData, choose_features
from rerank.text import AnnotatedSentence, read_sentences


def read_documents(part: str, limit: int | None = None) -> list[list[AnnotatedSentence]]:
    """Those whose corrections have as many lines as their source."""
    root = Path(str(distribution("ua-gec").locate_file(f"ua_gec/data/gec-only/{part}")))
    documents = []
    for path in sorted((root / "source-sentences-tokenized").iterdir())[:limit]:
        targets = sorted((root / "target-sentences-tokenized").glob(path.name.replace("src", "*")))
        sources, *references = (list(read_sentences(file)) for file in (path, *targets))
        if all(len(lines) == len(sources) for lines in references):
            rows = zip(sources, *references, strict=True)
            documents.append([AnnotatedSentence.from_references(s, rest) for s, *rest in rows])
    return documents


def run(limit: int | None) -> Table:
    documents = read_documents("train", limit)
    train = [s for at, document in enumerate(documents) if at % 20 for s in document]
    dev = [sentence for document in documents[::20] for sentence in document]
    test = [sentence for document in read_documents("test") for sentence in document]
    data, rows = TrainingData(train), []
    for features in ("plain", "default"):
        decoder = data.tuned(dev, DecoderSettings(features=choose_features(features))).decoder
        score = M2().score((n.best for n in decoder.nbest((s.source for s in test), 1)), test)
        rows.append([features, *(f"{v:.2f}" for v in (score.precision, score.recall, score.score))])
    sizes = f"Sentences: {len(train):,} to train, {len(dev):,} to tune and {len(test):,} to test."
    return Table(["features", "precision", "recall", "F0.5"], rows, notes=[sizes])


if __name__ == "__main__":
    if not all(map(str.isdecimal, sys.argv[1:])) or len(sys.argv) > 2:
        sys.exit(__doc__)
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    print(run(int(sys.argv[1]) if sys.argv[1:] else None).as_text(), end="")

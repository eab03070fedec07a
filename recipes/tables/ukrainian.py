"""A decoder for Ukrainian: UA-GEC's grammar-only track (Syvokon et al. 2023)."""

from collections.abc import Iterator
from importlib.metadata import PackageNotFoundError, distribution
from pathlib import Path

from recipes.bench import Bench
from recipes.results import Cell, Result
from rerank import RerankError
from rerank.metrics import M2
from rerank.system import DecoderSettings, TrainingData, choose_features
from rerank.text import AnnotatedSentence, read_sentences


def read_documents(part: str, limit: int | None) -> list[list[AnnotatedSentence]]:
    """Those whose corrections have as many lines as their source."""
    try:
        root = Path(str(distribution("ua-gec").locate_file(f"ua_gec/data/gec-only/{part}")))
    except PackageNotFoundError:
        raise RerankError("UA-GEC is missing: pip install ua-gec") from None
    documents = []
    for path in sorted((root / "source-sentences-tokenized").iterdir())[:limit]:
        targets = sorted((root / "target-sentences-tokenized").glob(path.name.replace("src", "*")))
        sources, *references = (list(read_sentences(file)) for file in (path, *targets))
        if all(len(lines) == len(sources) for lines in references):
            rows = zip(sources, *references, strict=True)
            documents.append([AnnotatedSentence.from_references(s, rest) for s, *rest in rows])
    return documents


def tables(bench: Bench) -> Iterator[Result]:
    limit = 21 if bench.data.quick else None
    documents = read_documents("train", limit)
    train = [s for at, document in enumerate(documents) if at % 20 for s in document]
    dev = [sentence for document in documents[::20] for sentence in document]
    test = [sentence for document in read_documents("test", limit) for sentence in document]
    data = TrainingData(train, jobs=bench.jobs)
    rows: list[list[Cell]] = []
    for features in ("plain", "default"):
        decoder = data.tuned(dev, DecoderSettings(features=choose_features(features))).decoder
        lists = decoder.nbest((sentence.source for sentence in test), 1, jobs=bench.jobs)
        score = M2().score((nbest.best for nbest in lists), test)
        rows.append([features, score.precision, score.recall, score.score])
    yield Result(
        "ukrainian",
        "A decoder for Ukrainian",
        ["features", "P", "R", "F0.5"],
        rows,
        f"UA-GEC, with {len(train):,} sentences to train, {len(dev):,} to tune and {len(test):,} to"
        " test, and no native text",
        notes=["Gold edits are extracted from the corrections, so this is not the task's score."],
    )

import logging
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rerank.cli.confusion_options import Treebank
from rerank.cli.decoder_options import builds_decoder
from rerank.cli.feature_options import trains_both, trains_edits, trains_ranker
from rerank.cli.list_options import reads_lists
from rerank.cli.options import (
    STANDARD,
    Dev,
    Gold,
    Jobs,
    Lists,
    Memory,
    ModelOutput,
    Native,
    Objective,
    References,
    Scheduler,
    Seed,
    Source,
    Towards,
    check_standard_input,
    make_metric,
)
from rerank.cli.train_combiner import combiner
from rerank.cli.train_confusion import confusion

if TYPE_CHECKING:
    from rerank.nbest import ListOptions, NBest
    from rerank.system import DecoderSettings, SelectionSettings
    from rerank.text import AnnotatedSentence

log = logging.getLogger(__name__)

app = typer.Typer(
    help="Train a corrector, or one of its parts.\n\n"
    "Example: rerank train system train.m2 --dev dev.m2 -o model",
    no_args_is_help=True,
)

Corpora = Annotated[
    list[str] | None,
    typer.Argument(metavar="CORPUS...", help="M2, TSV or JSON files to learn from."),
]
FillUp = Annotated[
    list[str] | None,
    typer.Option(
        metavar="CORPUS", help="Pairs of another domain, for the phrases that are missing."
    ),
]
LearntK = Annotated[
    int | None,
    typer.Option("--k", min=1, metavar="K", help="Learn from the K best only. Default: all."),
]
MostHypotheses = Annotated[
    int,
    typer.Option(min=10_000, metavar="N", help="Of more, learn from a sample. 4 GB a million."),
]
Tags = Annotated[
    str | None,
    typer.Option(metavar="FILE", help="Tagged words, as CoNLL-U or two columns. Adds tag-lm."),
]


@app.command()
@builds_decoder
@trains_both
def system(
    settings: "DecoderSettings",
    selection: "SelectionSettings",
    dev: Dev,
    output: ModelOutput,
    corpora: Corpora = None,
    source: Source = None,
    references: References = None,
    native: Native = None,
    tags: Tags = None,
    fill_up: FillUp = None,
    treebank: Treebank = None,
    seed: Seed = 0,
    jobs: Jobs = None,
    memory: Memory = None,
    scheduler: Scheduler = None,
) -> None:
    """Train a whole corrector: a tuned decoder, and an edit classifier and a ranker for its lists.

    Example: rerank train system train.m2 --dev dev.m2 -o model
    """
    from rerank.cli.corpora import read_fill_up, read_training_data
    from rerank.system import train_system

    data = read_training_data(
        corpora or [],
        source,
        references or [],
        dev,
        [*(native or []), *(fill_up or []), tags, treebank],
    )
    train_system(
        *data,
        output,
        native=native or [],
        tags=tags,
        fill_up=read_fill_up(fill_up or []),
        treebank=treebank,
        settings=settings,
        selection=selection,
        seed=seed,
        jobs=jobs,
        memory=memory,
        scheduler=scheduler,
    )


@app.command()
@builds_decoder
def decoder(
    settings: "DecoderSettings",
    dev: Dev,
    output: ModelOutput,
    corpora: Corpora = None,
    source: Source = None,
    references: References = None,
    native: Native = None,
    tags: Tags = None,
    fill_up: FillUp = None,
    seed: Seed = 0,
    jobs: Jobs = None,
    memory: Memory = None,
    scheduler: Scheduler = None,
) -> None:
    """Train a phrase-based decoder, and tune it.

    Example: rerank train decoder train.m2 --dev dev.m2 --native wiki.txt.xz -o model
    """
    from rerank.cli.corpora import read_fill_up, read_training_data
    from rerank.system import train_decoder

    data = read_training_data(
        corpora or [], source, references or [], dev, [*(native or []), *(fill_up or []), tags]
    )
    train_decoder(
        *data,
        output,
        native=native or [],
        tags=tags,
        fill_up=read_fill_up(fill_up or []),
        settings=settings,
        seed=seed,
        jobs=jobs,
        memory=memory,
        scheduler=scheduler,
    )


@app.command()
@reads_lists()
@trains_edits
def edits(
    reading: "ListOptions",
    selection: "SelectionSettings",
    gold: Gold,
    output: ModelOutput,
    nbest: Lists = STANDARD,
    k: LearntK = None,
    most_hypotheses: MostHypotheses = 1_000_000,
    native: Native = None,
    seed: Seed = 0,
    jobs: Jobs = None,
) -> None:
    """Train an edit classifier on a system's lists for sentences that it was not trained on.

    Example: rerank train edits dev.jsonl --gold dev.m2 -o model
    """
    from rerank.system import train_edits

    data = _lists_and_gold(nbest, gold, native or [], reading, k, most_hypotheses, seed)
    train_edits(*data, output, native=native or [], selection=selection, seed=seed, jobs=jobs)


@app.command()
@reads_lists()
@trains_ranker
def ranker(
    reading: "ListOptions",
    selection: "SelectionSettings",
    gold: Gold,
    output: ModelOutput,
    nbest: Lists = STANDARD,
    k: LearntK = None,
    most_hypotheses: MostHypotheses = 1_000_000,
    native: Native = None,
    metric: Towards = Objective.M2,
    seed: Seed = 0,
    jobs: Jobs = None,
) -> None:
    """Train a ranker on a system's lists for sentences that it was not trained on.

    Example: rerank train ranker dev.jsonl --gold dev.m2 --metric imeasure -o model
    """
    from rerank.system import train_ranker

    data = _lists_and_gold(nbest, gold, native or [], reading, k, most_hypotheses, seed)
    train_ranker(
        *data,
        output,
        native=native or [],
        selection=selection,
        metric=make_metric(metric),
        seed=seed,
        jobs=jobs,
    )


def _lists_and_gold(
    nbest: str,
    gold: str,
    native: list[str],
    reading: "ListOptions",
    k: int | None,
    most: int,
    seed: int,
) -> tuple[list["NBest"], list["AnnotatedSentence"]]:
    from rerank.cli.gold_lists import read_with_gold
    from rerank.system.training.sampling import sample_lists

    check_standard_input([nbest, gold, *native])
    read = ((found.top(k), sentence) for found, sentence in read_with_gold(nbest, gold, reading))
    pairs = sample_lists(read, most, seed)
    return [found for found, _ in pairs], [sentence for _, sentence in pairs]


app.command()(combiner)
app.command()(confusion)


@app.command()
def lm(
    output: Annotated[
        Path,
        typer.Option(
            "--output", "-o", metavar="FILE", help="ARPA if named .arpa or .arpa.gz, else binary."
        ),
    ],
    texts: Annotated[
        list[str] | None,
        typer.Argument(metavar="[TEXT]...", help="Tokenised text, one sentence a line."),
    ] = None,
    order: Annotated[int, typer.Option(min=1, max=64, metavar="N", help="The longest n-gram.")] = 5,
    prune: Annotated[
        str,
        typer.Option(
            metavar="COUNTS",
            help="Drop n-grams this rare, by order: 0,0,1 drops singletons from trigrams up.",
        ),
    ] = "0",
    memory: Memory = None,
) -> None:
    """Estimate a modified Kneser-Ney language model.

    Example: rerank train lm wiki.txt.xz --prune 0,0,1 -o wiki.lm
    """
    from rerank.lm import train_language_model
    from rerank.text import read_sentences

    counts = prune.replace(",", " ").split()
    if not all(count.isdecimal() for count in counts):
        raise typer.BadParameter("expected counts such as 0,0,1", param_hint="--prune")
    check_standard_input(texts or [])
    sentences = chain.from_iterable([read_sentences(path) for path in texts or [STANDARD]])
    model = train_language_model(
        sentences, order=order, prune=[int(count) for count in counts], memory=memory
    )
    if ".arpa" in output.suffixes[-2:]:
        model.save_arpa(output)
    else:
        model.save(output)
    log.info("n-grams by order: %s", ", ".join(f"{count:,}" for count in model.counts))

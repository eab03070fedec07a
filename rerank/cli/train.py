import logging
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rerank.cli.decoder_options import builds_decoder
from rerank.cli.list_options import reads_lists
from rerank.cli.options import STANDARD, Dev, Jobs, References, Seed, Source, check_standard_input

if TYPE_CHECKING:
    from rerank.nbest import ListOptions
    from rerank.system import DecoderSettings

log = logging.getLogger(__name__)

app = typer.Typer(help="Train a corrector, or one of its parts.", no_args_is_help=True)

Corpora = Annotated[
    list[str] | None,
    typer.Argument(metavar="CORPUS...", help="M2, TSV or JSON files to learn from."),
]
ModelOutput = Annotated[
    Path, typer.Option("--output", "-o", metavar="MODEL", help="The directory to make or update.")
]
Native = Annotated[
    list[str] | None,
    typer.Option(
        metavar="FILE", help="Correct text, or an ARPA, rerank or KenLM model. May be repeated."
    ),
]
Tags = Annotated[
    str | None,
    typer.Option(metavar="FILE", help="Tagged words, as CoNLL-U or two columns. Adds tag-lm."),
]


@app.command()
@builds_decoder
def system(
    settings: "DecoderSettings",
    dev: Dev,
    output: ModelOutput,
    corpora: Corpora = None,
    source: Source = None,
    references: References = None,
    native: Native = None,
    tags: Tags = None,
    seed: Seed = 0,
    jobs: Jobs = None,
) -> None:
    """Train a whole corrector: a tuned decoder, and an edit classifier for its lists.

    Example: rerank train system train.m2 --dev dev.m2 -o model
    """
    from rerank.cli.corpora import read_training_data
    from rerank.system import train_system

    data = read_training_data(corpora or [], source, references or [], dev, [*(native or []), tags])
    train_system(
        *data, output, native=native or [], tags=tags, settings=settings, seed=seed, jobs=jobs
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
    seed: Seed = 0,
    jobs: Jobs = None,
) -> None:
    """Train a phrase-based decoder, and tune it.

    Example: rerank train decoder train.m2 --dev dev.m2 --native wiki.txt.xz -o model
    """
    from rerank.cli.corpora import read_training_data
    from rerank.system import train_decoder

    data = read_training_data(corpora or [], source, references or [], dev, [*(native or []), tags])
    train_decoder(
        *data, output, native=native or [], tags=tags, settings=settings, seed=seed, jobs=jobs
    )


@app.command()
@reads_lists()
def edits(
    reading: "ListOptions",
    gold: Annotated[str, typer.Option(metavar="M2", help="The gold edits of the lists' sources.")],
    output: ModelOutput,
    nbest: Annotated[str, typer.Argument(metavar="[NBEST]", help="N-best lists.")] = STANDARD,
    native: Native = None,
    seed: Seed = 0,
) -> None:
    """Train an edit classifier on a system's lists for sentences that it was not trained on.

    Example: rerank train edits dev.jsonl --gold dev.m2 -o model
    """
    from rerank.nbest.reading import read_lists
    from rerank.system import train_edits
    from rerank.text import read_corpus
    from rerank.text.inputs import TextFile, name_of
    from rerank.text.sources import Sources

    check_standard_input([nbest, gold, *(native or [])])
    sentences = list(read_corpus(gold))
    sources = Sources(name_of(gold), (sentence.source for sentence in sentences))
    lists = list(read_lists(TextFile(nbest), sources, reading))
    train_edits(lists, sentences[: len(lists)], output, native=native or [], seed=seed)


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
    model = train_language_model(sentences, order=order, prune=[int(count) for count in counts])
    if ".arpa" in output.suffixes[-2:]:
        model.save_arpa(output)
    else:
        model.save(output)
    log.info("n-grams by order: %s", ", ".join(f"{count:,}" for count in model.counts))

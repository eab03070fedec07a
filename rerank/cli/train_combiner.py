from enum import StrEnum
from itertools import chain
from typing import TYPE_CHECKING, Annotated

import typer

from rerank.cli.confusion_options import FirstLanguage, WithConfusion, as_another_system
from rerank.cli.list_options import reads_lists
from rerank.cli.options import (
    STANDARD,
    Gold,
    Jobs,
    ModelOutput,
    Native,
    Objective,
    Ranks,
    Seed,
    Systems,
    Towards,
    as_wrong_call,
    make_metric,
)

if TYPE_CHECKING:
    from rerank.combine import Outputs
    from rerank.nbest import ListOptions


class Method(StrEnum):
    CLASSIFIER = "classifier"
    MEMT = "memt"


@reads_lists()
def combiner(
    reading: "ListOptions",
    systems: Systems,
    gold: Gold,
    output: ModelOutput,
    method: Annotated[Method, typer.Option(help="What to train.")] = Method.CLASSIFIER,
    k: Ranks = None,
    native: Native = None,
    corpus: Annotated[
        list[str] | None,
        typer.Option(metavar="FILE", help="Adds how often it makes each edit. May be repeated."),
    ] = None,
    parser: Annotated[
        str | None, typer.Option(metavar="NAME", help="Adds tags, from stanza:LANG or spacy:MODEL.")
    ] = None,
    without: Annotated[
        str, typer.Option(metavar="LIST", help="Families of features to leave out.")
    ] = "",
    confusion: WithConfusion = None,
    l1: FirstLanguage = None,
    metric: Towards = Objective.M2,
    seed: Seed = 0,
    jobs: Jobs = None,
) -> None:
    """Learn to combine systems, from their outputs for sentences that they were not trained on.

    It prints cross-validated scores, and what each system adds. If voting wins, the model votes.

    Example: rerank train combiner dev/a.txt dev/b.txt dev/c.txt --gold dev.m2 -o combiner
    """
    from rerank.cli.system_files import parse_systems, read_outputs, read_ranks
    from rerank.features.system_edits import check_families
    from rerank.nbest.outputs import RANKS
    from rerank.nbest.system_names import name_systems
    from rerank.report.combination import combination_table
    from rerank.system import train_combiner
    from rerank.text import read_corpus
    from rerank.text.corpora.sources import Sources
    from rerank.text.files.inputs import name_of
    from rerank.text.files.writing import write_text

    files = parse_systems(systems, k, gold, *(native or []), *(corpus or []))
    ranked = len(files) == 1 and not confusion
    if ranked and method is not Method.MEMT:
        raise typer.BadParameter("give the outputs of at least two systems")
    names, left_out = name_systems(files), without.replace(",", " ").split()
    if repeated := [name for name in names if names.count(name) > 1]:
        raise typer.BadParameter(f"two systems are named {repeated[0]}; name them, as NAME=FILE")
    with as_wrong_call("--without"):
        check_families(left_out)
    sentences = list(read_corpus(gold))
    sources = Sources(name_of(gold), (sentence.source for sentence in sentences))
    rows = list(
        read_outputs(files, names, sources, reading)
        if not ranked
        else read_ranks(files[0], k or RANKS, sources, reading)
    )
    rows = list(as_another_system(iter(rows), confusion, l1))
    if ranked and not k:
        rows = _without_padding(rows)
    found = train_combiner(
        rows,
        sentences[: len(rows)],
        output,
        method=method.value,
        native=native or [],
        corpus=chain.from_iterable(map(read_corpus, corpus)) if corpus else None,
        parser=parser,
        without=left_out,
        metric=make_metric(metric),
        seed=seed,
        jobs=jobs,
    )
    write_text(STANDARD, [combination_table(found).as_text()])


def _without_padding(rows: list["Outputs"]) -> list["Outputs"]:
    """Only the ranks that some list has."""
    used = dict.fromkeys(name for row in rows for name, w in (row.weights or {}).items() if w)
    return [row.among(used) for row in rows]

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from rerank.cli.confusion_options import Inflation, Languages, Teacher, Treebank, chooses_tasks
from rerank.cli.options import Jobs, ModelOutput, Seed, as_wrong_call, check_standard_input

if TYPE_CHECKING:
    from rerank.confusion import Task


class Learner(StrEnum):
    BOTH = "both"
    PERCEPTRON = "perceptron"
    BAYES = "naive-bayes"


class Regime(StrEnum):
    ADAPTED = "adapted"
    NATIVE = "native"
    LEARNER = "learner"


@chooses_tasks
def confusion(
    chosen: list["Task"],
    corpora: Annotated[
        list[str],
        typer.Argument(metavar="CORPUS...", help="Annotated text; a small sample will do."),
    ],
    output: ModelOutput,
    native: Annotated[
        list[str] | None,
        typer.Option(metavar="FILE", help="Correct, tokenised text. May be repeated."),
    ] = None,
    counts: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FILE", help="N-gram counts as in Web1T, for naive Bayes. May be repeated."
        ),
    ] = None,
    dev: Annotated[
        str | None, typer.Option(metavar="M2", help="To choose thresholds on. Default: the corpus.")
    ] = None,
    treebank: Treebank = None,
    parser: Teacher = None,
    languages: Languages = None,
    learner: Annotated[Learner, typer.Option(help="What learns the contexts.")] = Learner.BOTH,
    regime: Annotated[
        Regime, typer.Option(help="Native text with learners' errors, or either alone.")
    ] = Regime.ADAPTED,
    inflation: Inflation = None,
    examples: Annotated[
        int, typer.Option(min=1, metavar="N", help="The most native examples for each task.")
    ] = 3_000_000,
    beta: Annotated[
        float, typer.Option(min=0, metavar="B", help="Of the F-score to aim at.")
    ] = 0.5,
    seed: Seed = 0,
    jobs: Jobs = None,
) -> None:
    """Train classifiers of articles, prepositions and agreement, adapted to learners' errors.

    Example: rerank train confusion sample.m2 --native wiki.txt --treebank ewt.conllu -o model
    """
    from rerank.cli.confusion_options import read_sample
    from rerank.confusion import ConfusionSettings
    from rerank.system import train_confusion
    from rerank.text import read_corpus

    check_standard_input([*corpora, *(native or []), dev, treebank, languages])
    if counts and ("-" in counts or learner is Learner.PERCEPTRON):
        raise typer.BadParameter("it takes files, for naive Bayes", param_hint="--counts")
    if bool(native or counts) == (regime is Regime.LEARNER):
        raise typer.BadParameter("give --native or --counts, except with --regime learner")
    learners = [Learner.PERCEPTRON, Learner.BAYES] if learner is Learner.BOTH else [learner]
    with as_wrong_call():
        settings = ConfusionSettings(
            tasks=chosen,
            learners=learners,
            regime=regime,
            inflation=inflation,
            most_examples=examples,
            beta=beta,
        )
    train_confusion(
        read_sample(corpora, languages),
        native or [],
        output,
        dev=list(read_corpus(dev)) if dev else None,
        counts=counts or [],
        treebank=treebank,
        parser=parser,
        settings=settings,
        seed=seed,
        jobs=jobs,
    )

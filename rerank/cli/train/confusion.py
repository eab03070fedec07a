from typing import Annotated

import typer

from rerank import confusion, system
from rerank.cli.options import common
from rerank.cli.options.confusion import Inflation, Languages, Tasks, Teacher, Treebank
from rerank.cli.options.corpora import CorpusOptions, Training
from rerank.cli.options.declaring import flag, one_of
from rerank.text.corpora.first_languages import with_first_languages


def run(
    reader: CorpusOptions,
    tasks: Tasks,
    corpora: common.Corpora,
    output: common.ModelOutput,
    native: Annotated[
        list[str] | None,
        flag("Correct, tokenised text to learn contexts from. May be repeated.", metavar="FILE"),
    ] = None,
    counts: Annotated[
        list[str] | None,
        flag("Give naive Bayes these n-gram counts, as in Web1T. May be repeated.", metavar="FILE"),
    ] = None,
    dev: Annotated[
        str | None, flag("Choose thresholds on this instead of on the corpus.", metavar="M2")
    ] = None,
    treebank: Treebank = None,
    parser: Teacher = None,
    languages: Languages = None,
    learner: Annotated[
        str, one_of("both perceptron naive-bayes", "The learner of the contexts.")
    ] = "both",
    regime: Annotated[
        str, one_of("adapted native learner", "Learn from both kinds of text, or from one alone.")
    ] = "adapted",
    inflation: Inflation = None,
    examples: Annotated[
        int, flag("The most native examples for each task.", min=1, metavar="N")
    ] = 3_000_000,
    beta: Annotated[
        float, flag("The weight of recall in the F-score to aim at.", min=0, metavar="B")
    ] = 0.5,
    seed: common.Seed = 0,
    jobs: common.Jobs = None,
) -> None:
    """They are adapted to the errors in the corpus, of which a small sample will do.

    Example: rerank train confusion sample.m2 --native wiki.txt --treebank ewt.conllu -o model
    """
    if counts and ("-" in counts or learner == "perceptron"):
        raise typer.BadParameter("it takes files, for naive Bayes", param_hint="--counts")
    if bool(native or counts) == (regime == "learner"):
        raise typer.BadParameter("give --native or --counts, except with --regime learner")
    learners = ["perceptron", "naive-bayes"] if learner == "both" else [learner]
    with common.as_wrong_call():
        settings = confusion.ConfusionSettings(
            tasks=tasks,
            learners=learners,
            regime=regime,
            inflation=inflation,
            most_examples=examples,
            beta=beta,
        )
    sample = reader.read(corpora, training=True)
    sentences = list(sample if languages is None else with_first_languages(sample, languages))
    Training(reader, {"path": output, "native": native}).run(
        system.train_confusion,
        sentences,
        dev=list(reader.read([dev], training=True)) if dev else None,
        counts=counts or [],
        treebank=treebank,
        parser=parser,
        settings=settings,
        seed=seed,
        jobs=jobs,
    )

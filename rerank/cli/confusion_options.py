"""The options of the commands that work with confusion sets."""

from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rerank.cli.option_groups import option, option_group
from rerank.cli.options import as_wrong_call

if TYPE_CHECKING:
    from rerank.combine import Outputs
    from rerank.confusion import Task
    from rerank.text import AnnotatedSentence

Treebank = Annotated[
    str | None,
    typer.Option(metavar="FILE", help="CoNLL-U with Penn tags, to teach the classifiers' tagger."),
]
Teacher = Annotated[
    str | None,
    typer.Option(
        "--parser",
        metavar="NAME",
        help="Or stanza:LANG or spacy:MODEL. Default: one that is installed.",
    ),
]
Languages = Annotated[
    str | None,
    typer.Option(metavar="TSV", help="A table with a column l1, and a row for each sentence."),
]
FirstLanguage = Annotated[
    str | None, typer.Option("--l1", metavar="LANG", help="The writers' first language, as in ru.")
]
Inflation = Annotated[
    float | None,
    typer.Option(min=0.01, max=1, metavar="C", help="Keep a word C times as often as learners do."),
]
WithConfusion = Annotated[
    Path | None,
    typer.Option(
        "--confusion", metavar="MODEL", help="Its classifiers of confusable words take part too."
    ),
]


def _tasks(tasks: str | None, sets: list[str] | None) -> list["Task"]:
    from rerank.confusion import TASKS, Task

    names = [] if sets and tasks is None else (tasks or ",".join(TASKS)).replace(",", " ").split()
    if not {*names} <= TASKS.keys():
        raise typer.BadParameter(f"the tasks are {', '.join(TASKS)}", param_hint="--tasks")
    with as_wrong_call("--set"):
        return [
            *map(TASKS.__getitem__, names),
            *(Task.of_words(words.replace(",", " ").split()) for words in sets or []),
        ]


chooses_tasks = option_group(
    "chosen",
    {
        "tasks": option(
            str | None,
            None,
            "Of articles,prepositions,agreement. Default: all, or none with --set.",
            metavar="LIST",
        ),
        "sets": option(
            list[str] | None,
            None,
            "Your own confusion set, as in their,there. May be repeated.",
            "--set",
            metavar="WORDS",
        ),
    },
    _tasks,
)


def read_sample(paths: Sequence[str], languages: str | None) -> list["AnnotatedSentence"]:
    from rerank.text import read_corpus
    from rerank.text.corpora.first_languages import with_first_languages

    sentences = chain.from_iterable(map(read_corpus, paths))
    return list(sentences if languages is None else with_first_languages(sentences, languages))


def as_another_system(
    rows: Iterator["Outputs"], model: Path | None, l1: str | None
) -> Iterator["Outputs"]:
    if model is None:
        if l1:
            raise typer.BadParameter("it is for --confusion", param_hint="--l1")
        return rows
    from rerank.combine.stages import with_confusion_output
    from rerank.system import Model, Plugins

    return with_confusion_output(Model(model, Plugins(l1=l1)).confusion, rows)

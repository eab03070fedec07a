"""The options of the commands that work with confusion sets."""

from pathlib import Path
from typing import Annotated

import typer

from rerank import confusion
from rerank.cli.options import common
from rerank.cli.options.declaring import Group, flag

Treebank = Annotated[
    str | None,
    flag("Teach the tagger with this CoNLL-U file, which has Penn tags.", metavar="FILE"),
]
Teacher = Annotated[
    str | None,
    flag("Teach the tagger with stanza:LANG or spacy:MODEL.", "--parser", metavar="NAME"),
]
Languages = Annotated[
    str | None, flag("A table with each sentence's first language in a column l1.", metavar="TSV")
]
FirstLanguage = Annotated[
    str | None, flag("The writers' first language, such as ru.", "--l1", metavar="LANG")
]
Inflation = Annotated[
    float | None,
    flag("Keep right words C times as often as learners do.", min=0.01, max=1, metavar="C"),
]
WithConfusion = Annotated[
    Path | None,
    flag("Add this model's classifiers of confusable words.", "--confusion", metavar="MODEL"),
]


def _tasks(
    tasks: Annotated[
        str | None,
        flag(
            "Choose from articles,prepositions,agreement. The default is all, or none with --set.",
            metavar="LIST",
        ),
    ] = None,
    sets: Annotated[
        list[str] | None,
        flag("Add a set of words, as in their,there. May be repeated.", "--set", metavar="WORDS"),
    ] = None,
) -> list["confusion.Task"]:
    names = [] if sets and tasks is None else common.words_of(tasks or ",".join(confusion.TASKS))
    if not {*names} <= confusion.TASKS.keys():
        raise typer.BadParameter(
            f"the tasks are {', '.join(confusion.TASKS)}", param_hint="--tasks"
        )
    with common.as_wrong_call("--set"):
        return [
            *(confusion.TASKS[name] for name in names),
            *(confusion.Task.of_words(common.words_of(words)) for words in sets or []),
        ]


Tasks = Annotated[list["confusion.Task"], Group(_tasks)]

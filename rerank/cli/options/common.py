"""Options that mean the same in every command."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from rerank.cli.options.declaring import (
    argument,
    check_standard_input,
    flag,
    model_flag,
    output_flag,
    registered,
)
from rerank.errors import InputError
from rerank.nbest.system_names import SystemFile
from rerank.registry import LANGUAGES, METRICS

STANDARD = "-"
_BYTES = {"M": 2**20, "G": 2**30, "T": 2**40}


def _size(text: str) -> int:
    match = re.fullmatch(r"(\d{1,6}(?:\.\d+)?) ?([MGT])(?:I?B)?", text.upper())
    size = int(float(match[1]) * _BYTES[match[2]]) if match else 0
    if size < 128 * _BYTES["M"]:
        raise typer.BadParameter("expected a size such as 500M or 4G, of at least 128M")
    return size


Output = Annotated[
    str, output_flag("Write to this file instead of standard output.", show_default=False)
]
ModelOutput = Annotated[Path, output_flag("The model directory to make or update.", "MODEL")]
PageOutput = Annotated[str, output_flag("Write the page to this file.", "PAGE.html")]
Gold = Annotated[
    str, flag("The sources with their gold edits, in M2 or any corpus format.", metavar="M2")
]
GoldOrPairs = Annotated[
    str | None, flag("The gold edits, in M2 or any corpus format.", metavar="M2")
]
Dev = Annotated[
    str, flag("Annotated sentences to tune on, which the corpus must not hold.", metavar="M2")
]
Lists = Annotated[str, argument("The file of n-best lists.", "[NBEST]")]
Corpora = Annotated[list[str], argument("Files of sentences with their corrections.", "CORPUS...")]
SystemFiles = Annotated[
    list[str], argument("Each system's output or lists, as FILE or NAME=FILE.", "SYS SYS...")
]
Source = Annotated[
    str | None, flag("The source sentences, one a line or as a corpus.", metavar="FILE")
]
ReferenceFiles = Annotated[
    list[str] | None,
    flag("Corrections of --source, line by line. May be repeated.", "--ref", metavar="FILE"),
]
Native = Annotated[
    list[str] | None,
    flag(
        "A file of correct, tokenised text, or a language model of it. May be repeated.",
        metavar="FILE",
    ),
]
Towards = Annotated[
    str, registered("The metric that says which correction is better.", METRICS, use="train")
]
Seed = Annotated[int, flag("The seed of every random choice.", min=0, metavar="N")]
Jobs = Annotated[
    int | None, flag("Use N cores instead of all. The result is the same.", min=1, metavar="N")
]
Scheduler = Annotated[
    str | None, flag("Run on this Dask cluster, which must see the same files.", metavar="ADDRESS")
]
Memory = Annotated[
    int | None,
    flag("Estimate language models in this much memory, such as 4G.", parser=_size, metavar="SIZE"),
]
Raw = Annotated[
    bool | None,
    flag(
        "Say whether the text is untokenised. By default its punctuation shows.", "--raw/--no-raw"
    ),
]
Language = Annotated[
    str | None,
    registered(
        "Split text by this language's rules, as de or zh. By default, by its script.", LANGUAGES
    ),
]
Best = Annotated[int | None, flag("Use only the K best of each list.", "--k", min=1, metavar="K")]
SourceColumn = Annotated[
    str | None, flag("The column of a table that has the sources, or its number.", metavar="NAME")
]
Ranks = Annotated[
    int | None,
    flag("Take the K best of one file's lists as systems.", "--k", min=2, max=64, metavar="K"),
]
ModelAgain = Annotated[Path | None, model_flag("Name the model here instead of as the argument.")]
WithVerifier = Annotated[
    Path | None, flag("Let this model's verifier judge each edit.", metavar="MODEL")
]
AsJson = Annotated[bool, flag("Print JSON instead of text.", "--json")]


def words_of(text: str) -> list[str]:
    """Split an option's LIST at commas and spaces."""
    return text.replace(",", " ").split()


@contextmanager
def as_wrong_call(hint: str | None = None) -> Iterator[None]:
    """Report an InputError as a wrong call, around code that checks the values of options."""
    try:
        yield
    except InputError as error:
        raise typer.BadParameter(str(error), param_hint=hint) from None


def one_model(argument: Path | None, option: Path | None) -> Path | None:
    if argument and option:
        raise typer.BadParameter("name the model once, with or without -m")
    return argument or option


def parse_systems(arguments: Sequence[str], k: int | None, *others: str | None) -> list[SystemFile]:
    """Parse each FILE or NAME=FILE. Only one of them and the `others` may read standard input."""
    files = list(map(SystemFile.parse, arguments))
    check_standard_input([*(file.path for file in files), *others])
    if k and len(files) > 1:
        raise typer.BadParameter("it is for one file of lists", param_hint="--k")
    return files

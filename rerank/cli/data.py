import logging
import shlex
import sys
import textwrap
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

log = logging.getLogger(__name__)

app = typer.Typer(
    help="Get public corpora.\n\nExample: rerank data fetch fce", no_args_is_help=True
)


class Name(StrEnum):
    FCE = "fce"
    WI = "wi"
    CONLL14 = "conll14"
    JFLEG = "jfleg"


@app.command()
def fetch(
    corpus: Annotated[Name, typer.Argument(help="Which corpus.")],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="DIR", help="It gets a directory in this one.")
    ] = Path("data"),
    url: Annotated[
        str | None,
        typer.Option("--url", metavar="URL", help="A mirror, or a copy of the archive on disk."),
    ] = None,
    yes: Annotated[
        bool, typer.Option("--yes", "-y", help="On a terminal, accept the licence without asking.")
    ] = False,
) -> None:
    """Show a corpus's licence, download it from its publisher, check it and unpack it.

    Example: rerank data fetch fce -o data
    """
    from rerank.corpus import fetching
    from rerank.corpus.catalogue import CATALOGUE
    from rerank.errors import InputError

    release = CATALOGUE[corpus]
    directory = output / release.directory
    print(
        release.title, textwrap.fill(f"Licence: {release.licence}", 100), sep="\n", file=sys.stderr
    )
    if directory.exists():
        try:
            fetching.check(release, directory)
        except InputError as error:
            raise InputError(f"{error}; remove {directory} to fetch it again") from None
        log.info("it is already here")
    else:
        if not yes and sys.stdin.isatty():
            typer.confirm("Download it on these terms?", abort=True, err=True)
        fetching.fetch(release, output, url)
    print(directory)
    log.info("to use it: %s", release.use.format(shlex.quote(str(directory))))

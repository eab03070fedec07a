import shlex
import sys
import textwrap
from pathlib import Path
from typing import Annotated

import typer

from rerank.cli.options.declaring import Choices, argument, flag, output_flag
from rerank.corpus.catalogue import CATALOGUE
from rerank.errors import InputError, log


def run(
    corpus: Annotated[
        str, argument("The name of the corpus.", **Choices(list(CATALOGUE)).as_keywords())
    ],
    output: Annotated[
        Path, output_flag("Put the corpus's directory inside this one.", "DIR")
    ] = Path("data"),
    url: Annotated[
        str | None, flag("Fetch from this mirror, or archive on disk.", "--url", metavar="URL")
    ] = None,
    yes: Annotated[
        bool, flag("On a terminal, accept the licence without asking.", "--yes", "-y")
    ] = False,
) -> None:
    """It shows the corpus's licence first.

    Example: rerank data fetch fce -o data
    """
    from rerank.corpus import fetching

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

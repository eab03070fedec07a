"""Errors and warnings about what users can mend. Each message is one line that says how."""

import logging
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager

log = logging.getLogger("rerank")


class RerankError(Exception):
    """Anything that the command line reports in one line, with status 1."""


class InputError(RerankError, ValueError):
    """A file or value that cannot be used."""


class OptionError(InputError):
    """Options that cannot be used. The command line shows each `name` in it as its flag."""


class UnfitError(InputError):
    """A list of another kind than those that a model was trained on."""


class ModelError(RerankError):
    """A model that is missing, damaged, too new, or lacks what is asked of it."""


class MissingPartError(ModelError):
    """A sound model that was not trained for this job."""


def check_names(what: str, names: Iterable[object], known: Collection[str]) -> None:
    if unknown := [name for name in names if name not in known]:
        raise InputError(
            f"there is no {what} named {unknown[0]!r:.60}; there are {', '.join(known)}"
        )


@contextmanager
def needs_extra(extra: str) -> Iterator[None]:
    """Turn a failed import of an optional dependency into the command that installs it."""
    try:
        yield
    except ModuleNotFoundError as error:
        raise RerankError(f"this needs {error.name}: pip install 'rerank-gec[{extra}]'") from None


@contextmanager
def located(place: object, kind: type[RerankError] = InputError) -> Iterator[None]:
    """Put the file or line that is being read in front of any InputError."""
    try:
        yield
    except InputError as error:
        separator = ", " if str(error).startswith("line ") else ": "
        raise kind(f"{place}{separator}{error}") from None

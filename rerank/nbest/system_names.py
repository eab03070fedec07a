"""Naming systems after their files, and finding a model's systems among files."""

import re
from collections.abc import Sequence
from itertools import count
from pathlib import Path
from typing import NamedTuple

from rerank.errors import InputError, log

_ENDING = re.compile(r"(?:\.(?:txt|out|hyp|m2|jsonl?|tsv|nbest|log))?(?:\.(?:gz|bz2|xz))?$")
_SPLIT = re.compile(r"^(?:dev|valid|test)[._-]|[._-](?:dev|valid|test)$")


class SystemFile(NamedTuple):
    path: str
    name: str | None = None
    """If the user gave one."""

    @classmethod
    def parse(cls, argument: str) -> "SystemFile":
        """FILE, or NAME=FILE."""
        name, _, path = argument.partition("=")
        if not (name and path) or "/" in name or Path(argument).exists():
            return cls(argument)
        return cls(path, name)


def name_systems(files: Sequence[SystemFile]) -> list[str]:
    """What tells each file from the others, less its ending and any "dev" or "test".

    `a.dev.txt` and `b.dev.txt` are a and b, and so are `a/dev.txt` and `b/dev.txt`.
    """
    unnamed = [_parts(file.path) for file in files if file.name is None]
    stems = [parts[-1].split(".") for parts in unnamed]
    if len({tuple(stem) for stem in stems}) < len(set(map(tuple, unnamed))):
        found = iter("/".join(own) for own in _distinctive(unnamed, dotted=False))
    else:
        found = iter(".".join(own) for own in _distinctive(stems, dotted=True))
    return [file.name or next(found) for file in files]


def _parts(path: str) -> list[str]:
    return [_SPLIT.sub("", part) or part for part in _ENDING.sub("", path).split("/")]


def _distinctive(sequences: list[list[str]], *, dotted: bool) -> list[list[str]]:
    """Without the first and last parts that all share. The dot of "3.5" divides nothing."""
    for end in (0, -1):
        while (
            len(sequences) > 1
            and all(len(parts) > 1 and parts[end] == sequences[0][end] for parts in sequences)
            and not (dotted and any(parts[end or 1][:1].isdigit() for parts in sequences))
        ):
            sequences = [parts[:-1] if end else parts[1:] for parts in sequences]
    return sequences


def match_systems(files: Sequence[SystemFile], expected: Sequence[str]) -> list[str]:
    """Which of the expected systems each file is: by its name, or else by one within its path."""
    names = []
    for file, own in zip(files, name_systems(files), strict=True):
        within = [] if file.name else [name for name in expected if _is_within(name, file.path)]
        longest = [a for a in within if not any(a != b and _is_within(a, b) for b in within)]
        if own not in expected and len(longest) != 1:
            problem = f"could be {' or '.join(longest)}" if longest else "is none of them"
            raise _mismatch(expected, f"{file.name or file.path} {problem}")
        if own not in expected:
            log.info("%s is taken to be %s", file.path, longest[0])
        names.append(own if own in expected else longest[0])
    for name in expected:
        paths = [file.path for file, own in zip(files, names, strict=True) if own == name]
        if len(paths) != 1:
            raise _mismatch(
                expected,
                f"{' and '.join(paths)} could both be {name}" if paths else f"{name} is missing",
            )
    return names


def _is_within(name: str, path: str) -> bool:
    return re.search(rf"(?:^|[/._]){re.escape(name)}(?:$|[/._])", path) is not None


def _mismatch(expected: Sequence[str], problem: str) -> InputError:
    return InputError(
        f"the model combines {', '.join(expected)}, but {problem};"
        " give each once, as FILE or NAME=FILE"
    )


def distinct(names: Sequence[str]) -> list[str]:
    """A file named twice votes twice, the second time as "name (2)"."""
    found: list[str] = []
    for name in names:
        options = (name if copy == 1 else f"{name} ({copy})" for copy in count(1))
        found.append(next(option for option in options if option not in found))
    return found

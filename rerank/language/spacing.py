"""Where ordinary text has no space between two tokens."""

import re
from collections.abc import Sequence

_CLOSING = frozenset([*".,;:!?)]}%…»", "..."])
_OPENING = frozenset("([{$£€¿¡«")
CLITIC = re.compile(r"(?i:n't|'(?:s|m|d|ll|re|ve))|nt")


def leanings(tokens: Sequence[str]) -> list[tuple[bool, bool]]:
    """For each token, whether it clings to the one before it, and to the one after."""
    found = []
    quoting = {'"': False, "'": False}
    for at, token in enumerate(tokens):
        before, after = tokens[at - 1] if at else "", "".join(tokens[at + 1 : at + 2])
        if token in quoting:
            possessive = token == "'" and before.endswith("s")
            opens = not quoting[token] and not possessive and bool(after)
            quoting[token] = opens
            found.append((not opens, opens))
        elif token in ("-", "/"):
            found.append((before[-1:].isalnum() and after[:1].isalnum(),) * 2)
        else:
            found.append(
                (
                    token in _CLOSING or token[0] == "]" or bool(CLITIC.fullmatch(token)),
                    token in _OPENING,
                )
            )
    return found

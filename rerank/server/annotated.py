"""A client sends either plain text, or text whose markup it has marked."""

import json
from bisect import bisect_right
from collections.abc import Mapping
from typing import NamedTuple

from rerank.api.arguments import checked
from rerank.errors import InputError


class _Stretch(NamedTuple):
    """This is text between two pieces of markup, by its offsets in the prose."""

    start: int
    end: int
    units: int
    """So many UTF-16 units come before it in the client's text, markup included."""


class AnnotatedText(NamedTuple):
    prose: str
    stretches: list[_Stretch]

    @classmethod
    def of(cls, fields: Mapping[str, str]) -> "AnnotatedText":
        """Read a request's `text` or `data`. Markup counts as its `interpretAs`, or as nothing."""
        if ("text" in fields) == ("data" in fields):
            raise InputError("give either 'text' or 'data'")
        parts = _parts(fields["data"]) if "data" in fields else [{"text": fields["text"]}]
        pieces, stretches, offset, units = [], list[_Stretch](), 0, 0
        for part in parts:
            is_text = "text" in part
            written = checked(part["text"] if is_text else part.get("markup"))
            pieces.append(piece := written if is_text else checked(part.get("interpretAs") or ""))
            stretch = _Stretch(offset, offset + len(piece), units)
            offset, units = stretch.end, units + count_units(written)
            if is_text:
                stretches.append(stretch)
        return cls("".join(pieces), _joined("".join(pieces), stretches))

    def stretch_at(self, start: int, end: int) -> _Stretch | None:
        """Return the stretch that holds this span of the prose, or None if markup is in it."""
        index = bisect_right(self.stretches, start, key=lambda stretch: stretch.start)
        return self.stretches[index - 1] if index and end <= self.stretches[index - 1].end else None


def _parts(data: str) -> list[dict[str, object]]:
    try:
        parsed = json.loads(data)
    except (ValueError, RecursionError):
        raise InputError("'data' is not JSON") from None
    parts = parsed.get("annotation", [parsed]) if isinstance(parsed, dict) else None
    if not isinstance(parts, list) or not all(
        isinstance(part, dict) and ("text" in part) != ("markup" in part) for part in parts
    ):
        raise InputError("'data' needs 'text', or an 'annotation' of 'text' and 'markup' parts")
    return parts


def _joined(prose: str, stretches: list[_Stretch]) -> list[_Stretch]:
    """Join the stretches that have no markup between them."""
    joined: list[_Stretch] = []
    last_end = None
    for stretch in stretches:
        if stretch.units == last_end and stretch.start == joined[-1].end:
            joined[-1] = joined[-1]._replace(end=stretch.end)
        else:
            joined.append(stretch)
        last_end = stretch.units + count_units(prose[stretch.start : stretch.end])
    return joined


def count_units(text: str) -> int:
    return len(text.encode("utf-16-le")) // 2

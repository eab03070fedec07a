"""A model may show each change in place, with the old words beside the new."""

import re

from rerank.nbest.cleaning.likeness import CLOSE, likeness, most_similar

_ARROW = r"\s*(?:[-=~]{1,2}>|[\u2192\u21d2])\s*"
_SIDE = r"[^\n#(){}\[\]<>]{0,80}?"
_MARKED = re.compile(
    rf"#(?P<a>{_SIDE})#\s?\{{(?P<b>{_SIDE})\}}"
    rf"|[{{\[(](?:~~)?(?P<c>{_SIDE}){_ARROW}(?P<d>{_SIDE})(?:~~)?[}}\])]"
    rf"|\{{--(?P<e>{_SIDE})--\}}(?P<f>)|(?P<g>)\{{\+\+(?P<h>{_SIDE})\+\+\}}"
)
_BARE_ARROW = re.compile(_ARROW)
_STOP = re.compile(r"[.!?:]\s")
_MOST_WORDS, _MOST_ARROWS = 3, 20
_SAME = 92
"""With the old words of its marks, a line must have this `likeness` to the source."""


def with_marks_resolved(source: str, text: str) -> str:
    """Keep the new words of each mark, in a line whose old words give the source."""
    if _MARKED.search(source) or _BARE_ARROW.search(source):
        return text
    return "\n".join(_resolved(source, line) for line in text.split("\n"))


def _resolved(source: str, line: str) -> str:
    if len(line) > 4 * len(source) + 100:
        return line

    def sides(match: re.Match[str]) -> list[str]:
        return [side for side in match.groups() if side is not None]

    if _MARKED.search(line):
        old = _MARKED.sub(lambda match: sides(match)[0], line)
        new = _MARKED.sub(lambda match: sides(match)[1], line)
        # A note after the sentence has the same form, but its old words are not needed.
        is_in_place = likeness(source, old) >= max(likeness(source, _MARKED.sub("", line)), _SAME)
        return re.sub(r" +(?= |[,.](?:\s|$))", "", new) if is_in_place else line
    first, *rest = _BARE_ARROW.split(line)
    return _without_arrows(source, first, rest) or line if 0 < len(rest) <= _MOST_ARROWS else line


def _without_arrows(source: str, first: str, rest: list[str]) -> str | None:
    """Resolve arrows with no brackets. The source shows how many words are new, and old."""
    old = new = first
    for index, part in enumerate(rest):
        words, later = part.split(), " ".join(rest[index + 1 :])
        sizes = range(1, min(len(words), _MOST_WORDS) + 1)
        readings = {" ".join([old, *words[size:], later]): size for size in sizes}
        if not readings:
            return None
        added = readings[most_similar(source, [*readings])]
        old = " ".join([old, *words[added:]])
        counts = sorted(range(1, _MOST_WORDS + 1), key=lambda count: count != added)
        options = {" ".join([*new.split()[:-count], *words, later]): count for count in counts}
        removed = options[most_similar(source, [*options])]
        new = " ".join([*new.split()[:-removed], *words])
    # The whole source before an arrow is an echo, unless few words follow to replace its last.
    is_echo = likeness(source, first) == 100 and likeness(source, rest[-1]) >= CLOSE
    is_note = _STOP.search(first) and not _STOP.search(source[:-1])
    return new if likeness(source, old) >= _SAME and not (is_echo or is_note) else None

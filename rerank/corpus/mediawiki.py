"""The revisions in a MediaWiki history dump, and the changes among them that were not reverted."""

import re
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from rerank.errors import InputError
from rerank.text.files import TextFile
from rerank.text.files.xml import Element, xml_events

_REVERT_RADIUS = 15
_REVERT = re.compile(
    r"\b(?:revert\w*|rv[vt]?|undo|undid|roll(?:ed|ing)? ?back|\w*vandal\w*"
    r"|(?:remov|delet)\w+ (?:\w+ )?(?:joke|spam|graffiti|nonsense))\b",
    re.IGNORECASE,
)
_SECTION = re.compile(r"/\*.*?\*/")


class Page(NamedTuple):
    id: str
    title: str
    namespace: str


class Revision(NamedTuple):
    page: Page
    id: str
    parent: str
    timestamp: str
    contributor: str
    comment: str
    text: str | None
    """The wikitext, or None if the text is hidden or of another kind."""


def read_revisions(file: TextFile) -> Iterator[Revision]:
    """Yield the revisions in the file's order, holding one at a time in memory."""
    parents: list[Element] = []
    for event, element in xml_events(file):
        name = element.tag.rpartition("}")[2]
        if event == "start":
            if not parents and name != "mediawiki":
                raise InputError(f"{file.name}: expected a MediaWiki dump, but found <{name}>")
            parents.append(element)
            continue
        parents.pop()
        if name == "revision":
            yield _revision(parents[-1], element)
        if len(parents) == 1 or name in ("revision", "upload"):
            parents[-1].remove(element)


def _revision(page: Element, revision: Element) -> Revision:
    def field(parent: Element, *path: str) -> str:
        return parent.findtext("/".join("{*}" + name for name in path), "")

    text = revision.find("{*}text")
    usable = field(revision, "model") in ("", "wikitext")
    return Revision(
        Page(field(page, "id"), field(page, "title"), field(page, "ns")),
        field(revision, "id"),
        field(revision, "parentid"),
        field(revision, "timestamp"),
        field(revision, "contributor", "username") or field(revision, "contributor", "ip"),
        field(revision, "comment"),
        text.text or "" if usable and text is not None and not text.get("deleted") else None,
    )


def lasting_changes(revisions: Iterable[Revision]) -> Iterator[tuple[Revision, Revision]]:
    """Yield each revision after its predecessor, unless it is a revert or was reverted.

    A revert restores the text of one of the last 15 revisions, or says so in its comment. Dumps
    are in the order of ids, so an imported revision may not follow its parent; it is skipped.
    """
    for _, history in groupby(revisions, lambda revision: revision.page):
        recent: deque[Revision] = deque()
        lasting: deque[bool] = deque()
        for revision in history:
            same = [i for i, old in enumerate(recent) if old.text == revision.text is not None]
            if same:
                undone = len(recent) - 1 - same[-1]
            else:
                undone = bool(recent and _REVERT.search(_SECTION.sub("", revision.comment)))
            for back in range(1, undone + 1):
                lasting[-back] = False
            recent.append(revision)
            lasting.append(not same and not undone)
            yield from _pop_settled(recent, lasting, _REVERT_RADIUS + 1)
        yield from _pop_settled(recent, lasting, 1)


def _pop_settled(
    recent: deque[Revision], lasting: deque[bool], kept: int
) -> Iterator[tuple[Revision, Revision]]:
    while len(recent) > kept:
        old = recent.popleft()
        lasting.popleft()
        new = recent[0]
        follows = new.parent in ("", old.id) and old.timestamp <= new.timestamp
        if lasting[0] and follows and old.text and new.text:
            yield old, new

"""This module reads XML piece by piece. Entities are never expanded or fetched."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, TypeAlias, cast

from rerank.errors import InputError
from rerank.text.files.inputs import TextFile

if TYPE_CHECKING:
    from xml.etree import ElementTree

Element: TypeAlias = "ElementTree.Element"


def xml_events(file: TextFile) -> Iterator[tuple[str, Element]]:
    """Yield each "start" and "end". What comes before a fault is yielded before its error."""
    from xml.etree.ElementTree import ParseError, XMLPullParser

    parser: XMLPullParser[Element] = XMLPullParser(["start", "end"])
    try:
        for block in file.blocks():
            if "<!ENTITY" in block:
                raise InputError(f"{file.name}: XML that defines entities is not read")
            parser.feed(block)
            yield from cast("Iterator[tuple[str, Element]]", parser.read_events())
        parser.close()
        yield from cast("Iterator[tuple[str, Element]]", parser.read_events())
    except ParseError as error:
        problem = str(error).partition(":")[0]
        raise file.error(error.position[0], f"the XML is broken: {problem}") from None

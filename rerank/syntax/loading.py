"""A parser is chosen by its spec, and never because it is installed."""

import re

from rerank.errors import InputError
from rerank.syntax.parser import Parser
from rerank.syntax.spacy import SpacyParser
from rerank.syntax.stanza import StanzaParser
from rerank.text.files import quote

_LANGUAGE = "en"
_SPACY_MODEL = "en_core_web_sm"


def load_parser(spec: str) -> Parser:
    """Load `spacy:MODEL`, by name or path, `stanza:LANG` or `stanza:LANG:DIRECTORY`.

    `spacy` and `stanza` alone mean their English models. Nothing is downloaded.
    """
    if match := re.fullmatch(r"spacy(?::(.+))?", spec):
        return SpacyParser(match[1] or _SPACY_MODEL)
    if match := re.fullmatch(r"stanza(?::([\w-]+)(?::(.+))?)?", spec):
        return StanzaParser((match[1] or _LANGUAGE).lower(), match[2])
    raise InputError(
        f"{quote(spec)} is not a parser; give spacy:MODEL, stanza:LANG or stanza:LANG:DIRECTORY"
    )

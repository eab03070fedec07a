"""A parser is chosen by its spec, or by what is installed."""

import re
from importlib.util import find_spec

from rerank.errors import InputError
from rerank.syntax.parser import Parser
from rerank.syntax.spacy import SpacyParser
from rerank.syntax.stanza import StanzaParser, has_stanza_models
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


def find_parser() -> Parser | None:
    """Return stanza's English parser if it is installed with its models, else spaCy's, or None.

    A library whose models are absent is not imported. Damaged models raise a ModelError.
    """
    if has_stanza_models(_LANGUAGE):
        return load_parser("stanza")
    if find_spec("spacy") and find_spec(_SPACY_MODEL):
        return load_parser("spacy")
    return None

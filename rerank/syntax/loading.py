"""Choosing a parser: by its spec, or by what is installed."""

from importlib.util import find_spec

from rerank.errors import InputError
from rerank.syntax.parser import Parser
from rerank.syntax.spacy import SpacyParser
from rerank.text.inputs import quote

_SPACY_MODEL = "en_core_web_sm"


def load_parser(spec: str) -> Parser:
    """From `spacy[:MODEL]`, by name or path."""
    library, _, model = spec.partition(":")
    if library == "spacy":
        return SpacyParser(model or _SPACY_MODEL)
    raise InputError(f"{quote(spec)} is not a parser; give spacy[:MODEL]")


def find_parser() -> Parser | None:
    """An English parser that is installed with its models. Imports nothing if there is none."""
    if find_spec("spacy") and find_spec(_SPACY_MODEL):
        return load_parser("spacy")
    return None

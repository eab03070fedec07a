"""The sentences of MediaWiki markup."""

import re
from functools import lru_cache
from itertools import pairwise

from rerank.errors import needs_extra
from rerank.text.tokenizer import sentence_starts, tokenize

_NOT_PROSE = "ref|references|math|chem|gallery|timeline|source|syntaxhighlight|pre|score|table"
_NESTING = re.compile(
    rf"(?P<opens>\{{\{{|^\{{\||<!--|<(?:{_NOT_PROSE})\b[^<>]*(?<!/)>)"
    rf"|(?P<closes>\}}\}}|^\|\}}|-->|</(?:{_NOT_PROSE})>)|\n",
    re.MULTILINE | re.IGNORECASE,
)
_HIDDEN_LINK = re.compile(r"(?i:file|image|category|media) *:|[a-z]{2,3}(?:-[a-z]+)*:\S")
_USER_LINK = re.compile(
    r"\[\[[ :]*(?:user(?:[ _]talk)?:|special:(?:contributions|contribs)/)[^\[\]]*\]\]",
    re.IGNORECASE,
)
_ADDRESS = re.compile(
    r"\b\d{1,3}(?:\.\d{1,3}){2}\.(?:\d{1,3}|xxx)\b|\b(?:[\dA-F]{1,4}:){7}[\dA-F]+"
)
_NOISE = re.compile(r"'{2,}|__[A-Z]+__")

ANONYMOUS = "USER"


def without_contributors(wikitext: str) -> str:
    """With USER in place of links to users, which signatures are, and of IP addresses."""
    return _ADDRESS.sub(ANONYMOUS, _USER_LINK.sub(ANONYMOUS, wikitext))


def split_blocks(wikitext: str) -> list[str]:
    """Lines, joined where markup spans them, so that each can be parsed alone."""
    cuts, depth = [0], 0
    for mark in _NESTING.finditer(wikitext):
        depth = max(0, depth + (mark.lastgroup == "opens") - (mark.lastgroup == "closes"))
        if not depth and not mark.lastgroup:
            cuts.append(mark.end())
    blocks = (wikitext[start:end].strip() for start, end in pairwise([*cuts, len(wikitext)]))
    return [block for block in blocks if block and block[:9].lower() != "#redirect"]


@lru_cache(maxsize=256)
def sentences_of(block: str) -> tuple[str, ...]:
    """Tokenised. Templates, notes, tables, formulas and pictures are left out."""
    text = _plain_text(block)
    tokens = tokenize(text)
    runs = pairwise([0, *sentence_starts(text, tokens), len(tokens)])
    return tuple(" ".join(token.text for token in tokens[a:b]) for a, b in runs if a < b)


def _plain_text(wikitext: str) -> str:
    with needs_extra("wiki"):
        import mwparserfromhell

    # Bold and italics often go unclosed, which would spoil the parse of what follows.
    code = mwparserfromhell.parse(wikitext, skip_style_tags=True)
    for tag in code.ifilter_tags():
        if re.fullmatch(_NOT_PROSE, str(tag.tag), re.IGNORECASE):
            tag.contents = ""
    for link in code.ifilter_wikilinks():
        if _HIDDEN_LINK.match(str(link.title)):
            link.text = ""
    return _NOISE.sub("", code.strip_code())

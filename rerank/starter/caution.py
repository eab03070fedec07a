"""The words that the starter leaves alone, because its rules see too little to be sure of them."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from rerank.decoder import PhraseTable
from rerank.suggest import Speller


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_SUBJECTS = _words("i you he she it we they who that which there one people and but or not")
_PRONOUNS = _words("i you he she it we they")
_BEFORE_INVERSION = _words("how why when where what nor so only")
_POSSESSIVES = _words("'s his its this")
_MODALS = _words("can could will would shall should might must")
_MODALS_OR_NOUNS = _words("can will might must")
_BEFORE_A_BASE = _words(
    "do does did can could will would shall should may might must has have had n't not lest let"
)
_DEMANDS = re.compile(
    r"suggest|recommend|insist|demand|request|ask|propos|requir|urg|order|advis|prefer|mandat"
    r"|essential|important|vital|necessary|imperative|crucial|condition"
)
_BEFORE_AN_INFINITIVE = re.compile(
    r"(?:want|need|decid|tri|try|lik|lov|hop|start|begin|began|plan|us|go|lear|seem|suppos|manag)\w*"
    r"|ha(?:ve|s|d)|able|order|how|not|me|him|her|us|them|you|time|easy|difficult|important"
)
_LABELS = _words(
    "index row column step item element node position letter variable point time level part chapter"
    " section volume phase type stage group table figure book act war vitamin plan option"
    " population generation class the a an of at in on by to each every all any from with"
)
_OPENERS = _words(
    "i he she it we they you my our your his her their this these there then so the a an"
    " however also but and now when if after first finally unfortunately please thank"
    " dear yesterday today tomorrow last some many people because why how hence therefore"
)
_FOREIGN_ENDING = re.compile(r"[aiou]$|um$|[^aeious]os$|[^aeiou]is$|x$")
_PREFIX = re.compile(
    r"(de|re|un|pre|non|anti|co|sub|multi|micro|macro|nano|bio|geo|e|up|down|out|over|under|inter"
    r"|intra|hyper|auto|semi|super|post|mis|meta|neuro|photo|pseudo|cyber|trans|ultra)(.{4,})"
)
_SUFFIX = re.compile(r"(.{4,}?)(?:ers?|ness|less|like|able|ish|ism|ists?|wise|(?<=.{7})s)")
_LATIN_OPENINGS = _words("en cum in a ab ad de ex per pro post prima status vice bona")
_SYMBOLS = frozenset("=+<>/*^_|[]{}\\")
_UNIT, _SHORT = 4, 6
"""The most letters in a unit of measurement, and in a short word."""
_WELL_KNOWN, _EVERYDAY = 10_000, 30_000
"""The speller's counts from which a word is well known, and from which it is an everyday one."""
_USUAL_SLIP = -5.5


class _Position(NamedTuple):
    tokens: Sequence[str]
    token_index: int
    knows: Callable[[str], bool]

    def __call__(self, offset: int = 0) -> str:
        """Return the token at this offset, or an empty string outside the sentence."""
        index = self.token_index + offset
        return self.tokens[index] if 0 <= index < len(self.tokens) else ""

    @property
    def is_inside(self) -> bool:
        return self(-1)[-1:].isalnum() or self(-1) == ","


class ProtectedWords:
    """A callable that yields the indices of the tokens that the starter must leave alone."""

    def __init__(self, table: PhraseTable, speller: Speller) -> None:
        self._table = table
        self._speller, self._count = speller, speller.words.count

    def __call__(self, tokens: Sequence[str]) -> Iterator[int]:
        for index, token in enumerate(tokens):
            if token.isalpha() and self._is_doubtful(_Position(tokens, index, self._knows)):
                yield index

    def _knows(self, word: str) -> bool:
        return self._count(word.lower()) > 0

    def _is_doubtful(self, here: _Position) -> bool:
        if _is_notation(here):
            return True
        word = here()
        if self._knows(word):
            is_name = word.islower() and self._count(word.capitalize()) > 0
            return _may_be_correct(here, is_name) or (
                is_name and (self._is_rare(word) or here(1) == "-")
            )
        has_rule = self._table.options(word.lower())
        return not has_rule and (_may_be_a_word(here) or self._lacks_correction(word.lower()))

    def _is_rare(self, word: str) -> bool:
        """Tell whether a name that is a common word too, such as "mohawk" or "gothic", is rare."""
        return self._count(word) < _WELL_KNOWN and not word.endswith(("ish", "ese", "ian"))

    def _lacks_correction(self, word: str) -> bool:
        """Tell whether a short word lacks a likely correction.

        Any short word is near some other, so the slip must be a usual one, in a usual word.
        """
        if len(word) > _SHORT:
            return False
        suggestions = (s for s in self._speller.suggest(word) if " " not in s.edit.replacement)
        best = max(suggestions, key=lambda s: s.features["spelling-share"], default=None)
        if not best:
            return False
        is_usual = len(word) > _UNIT or self._count(best.edit.replacement.lower()) >= _EVERYDAY
        return best.features["spelling-errors"] < _USUAL_SLIP or not is_usual


def _is_notation(here: _Position) -> bool:
    """Tell whether the token is a unit, a variable, a label, or a piece of a word."""
    word, before, after = here(), here(-1), here(1)
    if before[-1:].isdigit() and len(word) <= _UNIT and word != "i":
        return True
    if before in ("]", "'") and word.islower() and not here.knows(word):
        return True
    if len(word) > 1:
        return False
    follows_title = before.istitle() and here.token_index > 1 and word.isupper()
    is_labelled = before.lower() in _LABELS or follows_title
    return (
        not _SYMBOLS.isdisjoint(before + after)
        or after in (")", "-", "th")
        or (word == "A" and here.is_inside)
        or (
            is_labelled
            and (word != "a" or before.lower() in ("vitamin", "plan", "option", "letter"))
        )
    )


def _may_be_a_word(here: _Position) -> bool:
    """Tell whether an unlisted word may be foreign, derived from another, or an abbreviation."""
    word, before, after = here().lower(), here(-1), here(1)
    matches = filter(None, (_PREFIX.fullmatch(word), _SUFFIX.fullmatch(word)))
    stems = (match[match.lastindex or 0] for match in matches)
    neighbours = (token for token in (before, after) if token.isalpha() and len(token) > 2)
    return (
        bool(_FOREIGN_ENDING.search(word))
        or any(map(here.knows, stems))
        or (
            len(word) <= 5
            and (after == "'" or "-" in (before, after) or (after == "." and here(2)[:1].islower()))
        )
        or (len(word) <= 5 and not all(map(here.knows, neighbours)))
        or (before in _LATIN_OPENINGS and word.endswith(("us", "ie", "de", "em", "ens", "sse")))
    )


def _may_be_correct(here: _Position, is_name: bool) -> bool:
    """Tell whether more of the sentence could make this known word right."""
    word, before, earlier = here(), here(-1).lower(), here(-2).lower()
    if here.token_index == 0 and word.islower():
        # It may be the rest of a sentence, or an item of a list.
        return word not in _OPENERS and not is_name
    if word == here(-1) or word == here(1):
        return word.istitle() and word != "I" and word != "The"
    if before in _MODALS and word.endswith("s"):  # Unless its subject is clear, this may be it.
        asks = not here(-2)[:1].isalpha() or earlier in _BEFORE_INVERSION or here.tokens[-1] == "?"
        if asks and earlier not in _PRONOUNS:
            return True
    if before in _MODALS_OR_NOUNS:
        is_subject = earlier in _SUBJECTS or (earlier.endswith("s") and earlier not in _POSSESSIVES)
        return (word.endswith("s") and not is_subject) or here(-1).istitle()
    if before in ("he", "she"):
        places = range(3, 7) if earlier == "that" else [2]
        demanded = any(_DEMANDS.match(here(-n).lower()) for n in places)
        return earlier in _BEFORE_A_BASE or demanded
    if before == "to" and word not in ("i", "a", "an") and not is_name and earlier != "forward":
        # As in "the shop I went to was closed".
        return not _BEFORE_AN_INFINITIVE.fullmatch(earlier)
    if before == "people":
        return earlier not in ("", "many", "some", "most", "these", "those", ",")
    if word == "more":  # As in "more older people", and "an hour or more later".
        is_plural = here(2).endswith(("s", "people")) and here(2) not in ("is", "was", "as", "this")
        return is_plural or before == "or"
    return before == "i" and _is_notation(here._replace(token_index=here.token_index - 1))

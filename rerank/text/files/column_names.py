"""The words of a column's name tell what the column holds."""

import re
from collections.abc import Sequence
from enum import Enum, auto

from rerank._native import has_unspaced


class Role(Enum):
    SOURCE = auto()
    REFERENCE = auto()
    CORRECTION = auto()
    """It may be by an annotator or by a system."""
    OUTPUT = auto()
    TEXT = auto()
    ID = auto()
    DOCUMENT = auto()
    L1 = auto()
    RANK = auto()
    SCORE = auto()
    COST = auto()
    NOTE = auto()


_NUMBERED = r"(?:ids?|idx|index|no|nr|num|number)"
_WORDS = {
    Role.DOCUMENT: rf"\A(?:doc|document|(?:doc|document|essay|script) ?{_NUMBERED})\Z",
    Role.L1: r"\A(?:l 1|(?:first|native) language)\Z",
    Role.RANK: rf"rank|(?:hyp|hypothesis|beam|sample|candidate) {_NUMBERED}",
    Role.ID: rf"(?:\A| )(?:{_NUMBERED}|row|line|unnamed|sid|[gu]?uid|index level"
    r"|编号|序号)(?: \d+)?\Z",
    Role.COST: r"loss|nll|cost|perplexity|ppl",
    Role.SCORE: r"scores?|log ?probs?|prob|probability|likelihood|confidence",
    Role.NOTE: r"types?|tags?|category|feedback|comments?|notes?|explanation|reason|level|name"
    r"|date|count|time|timestamp|length|language|lang|prompt|instruction|status|label"
    r"|annotator \d* ?id",
    Role.SOURCE: r"sources?|src|orig\w*|inputs?|incorrect|erroneous|bad|wrong|learner|student"
    r"|before|uncorrected|ungrammatical|errors?|mistakes?|typos?|corrupt\w*|nois[ey]|perturbed"
    r"|quelle|fehlerhaft\w*|élève|誤文|原句|原文|错句|病句",
    Role.REFERENCE: r"refs?|references?|targets?|tgt|trg|gold|annotator|human|teacher|expected",
    Role.OUTPUT: r"hyps?|hypothes[ie]s|preds?|predict\w+|outputs?|system|model|candidates?"
    r"|generat\w+|responses?|beams?|samples?|completions?|answers?|results?",
    Role.CORRECTION: r"cor|[ck]orr(?:e[ck]t|ig|eg)\w*|good|right|after|fixed|revised|edited"
    r"|grammatical|standard|正文|訂正\w*|修改\w?|改正|正确句?",
    Role.TEXT: r"\A(?:the |your )?(?:sentences?|sent|text|essay|phrase|satz|frase|句子)(?: \d+)?\Z",
}
"""The first role that matches counts."""
_WITHOUT_ERRORS = re.compile(
    r"\b(?:(?:without|no) (?:error|mistake)s?|(?:error|mistake) free|clean)\b"
)
TEXT_ROLES = (Role.SOURCE, Role.REFERENCE, Role.CORRECTION, Role.OUTPUT, Role.TEXT)
_IN_SENTENCES = re.compile(
    r"[.!?,]\s*\Z|\b(?:is|are|was|were|am|has|have|i|you|he|she|it|we|they)\b"
)
_DATE = re.compile(r"[\d/.:+ T-]{12,}(?:[AP]M|Z|UTC)?")
_MOST_WORDS, _MOST_CHARACTERS = 5, 60


def words_of(name: str) -> str:
    """Return the words in lower case, with single spaces between them. "srcText_2" has three."""
    apart = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    return " ".join(re.findall(r"[^\W\d_]+|\d+", apart.casefold()))


def role_of(name: str) -> Role | None:
    if name.strip() in ("#", "№"):
        return Role.ID
    if len(name) > _MOST_CHARACTERS or (words := words_of(name)).count(" ") >= _MOST_WORDS:
        return None
    if _WITHOUT_ERRORS.search(words) and not _IN_SENTENCES.search(name.casefold()):
        return Role.CORRECTION
    roles = (role for role, regex in _WORDS.items() if re.search(rf"(?:\A|\b)(?:{regex})\b", words))
    role = next(roles, None)
    return role if role is Role.ID or not _IN_SENTENCES.search(name.casefold()) else None


def is_sentence(cell: str) -> bool:
    has_words = " " in cell.strip() and not _DATE.fullmatch(cell)
    return has_words or (len(cell) > 4 and has_unspaced(cell))


def is_header(cells: Sequence[str]) -> bool:
    """Tell whether the cells are names, one of them for sentences and one for something else."""
    if any(len(cell) > _MOST_CHARACTERS for cell in cells):
        return False
    named = {cell: role_of(cell) for cell in cells if cell.strip()}
    if any(not role and _IN_SENTENCES.search(cell.casefold()) for cell, role in named.items()):
        return False
    roles = {*named.values()} - {None}
    if roles.isdisjoint(TEXT_ROLES):
        return False
    is_plain = any(role in TEXT_ROLES and " " not in cell.strip() for cell, role in named.items())
    return len(roles) > 1 or (len(named) > 1 and is_plain) or (len(named) == 1 and not cells[0])

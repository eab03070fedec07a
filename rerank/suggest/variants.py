"""This module tells when two words are the British and the American spelling of one."""

import re
from functools import cache

_IZE = re.compile(r"(?:(?<=\w{3})i|(?<=al)y)([sz])(?=(?:e[ds]?|ers?|ing|able|ation(?:s|al)?)$)")
_NEVER_IZE = re.compile(
    "^(?:advert|adv|surpr|exerc|prom|compr|comprom|desp|dev|disgu|rev|superv|telev|improv|franch"
    "|enterpr|prec|conc|pract|otherw|likew|expert|parad|pra|cru|bru|appra)iz"
)
_RULES = {
    r"(arb|ard|arm|behavi|cand|clam|col|demean|endeav|fav|ferv|flav|harb|hon|hum|lab|neighb|^od"
    r"|parl|ranc|rig|rum|savi?|splend|tum|val|vap|vig)our(?!ous|ary|ious|at)": r"\1or",
    r"(cent|met|lit|theat|fib|calib|somb|spect|lust|meag|sab)re(?=s?$)": r"\1er",
    r"centr(?=ed|ing)": "center",
    r"(trave|cance|labe|mode|fue|signa|leve|counse|marve|jewe|dia|tota|channe|quarre|tunne|equa)"
    r"ll(?=ed|ing|er|or|ous)": r"\1l",
    r"^(enro|fulfi|insti|disti)l(?=s?$|ment)": r"\1ll",
    r"(ski|wi)lful": r"\1llful",
    r"(anal|catal|dial)ogue(?=s?$)": r"\1og",
    r"(def|off|lic|pret)ence": r"\1ense",
    r"(an|leuk|^h|^p|op|gyn|arch)ae(?=[mdcos])": r"\1e",
}
_WORDS = {
    **{"programme": "program", "grey": "gray", "tyre": "tire", "aluminium": "aluminum"},
    **{"jewellery": "jewelry", "mum": "mom", "plough": "plow", "mould": "mold", "cosy": "cozy"},
    **{"sceptic": "skeptic", "sceptical": "skeptical", "pyjama": "pajama", "ageing": "aging"},
    **{"judgement": "judgment", "acknowledgement": "acknowledgment", "aeroplane": "airplane"},
    **{"practise": "practice", "practised": "practiced", "practising": "practicing"},
    **{"manoeuvre": "maneuver", "artefact": "artifact", "cheque": "check", "sulphur": "sulfur"},
    **{"learnt": "learned", "spelt": "spelled", "burnt": "burned", "dreamt": "dreamed"},
    **{"spoilt": "spoiled", "smelt": "smelled", "spilt": "spilled", "moustache": "mustache"},
}


def are_variants(old: str, new: str) -> bool:
    """Tell whether `old` is right on one side of the Atlantic, and `new` is it on the other."""
    old, new = old.lower(), new.lower()
    if old == new or _american(old) != _american(new):
        return False
    return not _NEVER_IZE.search(old)


def _american(word: str) -> str:
    if word in _WORDS:
        return _WORDS[word]
    if word.endswith("s") and word[:-1] in _WORDS:
        return _WORDS[word[:-1]] + "s"
    for pattern, replacement in _patterns():
        word = pattern.sub(replacement, word)
    return _IZE.sub(lambda ending: ending[0][0] + "z", word)


@cache
def _patterns() -> list[tuple[re.Pattern[str], str]]:
    return [(re.compile(pattern), replacement) for pattern, replacement in _RULES.items()]

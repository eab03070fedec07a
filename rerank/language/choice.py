"""A language is chosen by its name or its code, or else by the script of each text."""

import re
from collections import Counter
from collections.abc import Sequence
from unicodedata import name

from rerank.language.contract import CheckedLanguage
from rerank.language.english import ENGLISH, English
from rerank.language.english_words import looks_english
from rerank.language.general import General
from rerank.language.language import Language
from rerank.registry import LANGUAGE_CODE, LANGUAGES
from rerank.text.scripts import UNSPACED, is_beyond_latin

_SCRIPT_LANGUAGES = {
    **{"CJK": "zh", "HIRAGANA": "ja", "KATAKANA": "ja", "HANGUL": "ko", "THAI": "th", "LAO": "lo"},
    **{"KHMER": "km", "MYANMAR": "my", "TIBETAN": "bo", "ARABIC": "ar", "HEBREW": "he"},
    **{"CYRILLIC": "ru", "GREEK": "el", "ARMENIAN": "hy", "GEORGIAN": "ka", "ETHIOPIC": "am"},
    **{"DEVANAGARI": "hi", "BENGALI": "bn", "GURMUKHI": "pa", "GUJARATI": "gu", "TAMIL": "ta"},
    **{"TELUGU": "te", "KANNADA": "kn", "MALAYALAM": "ml", "LATIN": "en"},
}
"""This gives each script's most written language, by the first word of its characters' names."""
_UNKNOWN = "und"
_WORD = rf"[{UNSPACED}]|[^\W\d_{UNSPACED}]+"
_SAMPLE_CHARACTERS, _SAMPLE_SENTENCES = 2000, 50


class ByScript(English):
    """This uses English rules for the Latin script, and the general ones for any other."""

    def of(self, text: str) -> Language:
        code = _by_script(text)
        return (ENGLISH if code == "en" else General(code)).of(text)


BY_SCRIPT = ByScript()


def find_language(code: str | None) -> Language:
    """Return the language with a plug-in's name, or with a code such as "de" or "zh-Hant"."""
    if code is None:
        return BY_SCRIPT
    if code not in LANGUAGES and (match := LANGUAGE_CODE.fullmatch(code)):
        code = match[1].lower()
        if code not in LANGUAGES:
            return General(code)
    language: Language = LANGUAGES.make(code)
    return language if code in LANGUAGES.built_in else CheckedLanguage(code, language)


def guess_code(sentences: Sequence[str]) -> str | None:
    """Guess a corpus's language. The Latin script says too little, unless the words are English."""
    text = " ".join(sentences[:: len(sentences) // _SAMPLE_SENTENCES + 1])
    code = _by_script(text)
    return None if code == _UNKNOWN or (code == "en" and not looks_english(text.split())) else code


def _by_script(text: str) -> str:
    """Return the code for the main script. Latin words are everywhere, so they need two thirds."""
    if not is_beyond_latin(text):
        return "en"
    words = re.findall(_WORD, text[:_SAMPLE_CHARACTERS])
    scripts = (name(word[0], "").partition(" ")[0] for word in words)
    counts = Counter(_SCRIPT_LANGUAGES.get(script, _UNKNOWN) for script in scripts)
    latin = counts.pop("en", 0)
    if latin >= 2 * counts.total():
        return "en"
    return "ja" if 10 * counts["ja"] > counts["zh"] > 0 else counts.most_common(1)[0][0]

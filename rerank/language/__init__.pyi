from .choice import find_language as find_language
from .contract import CheckedLanguage as CheckedLanguage
from .corpora import (
    corpus_in_tokens as corpus_in_tokens,
    tokenize_corpus as tokenize_corpus,
    tokenize_lines as tokenize_lines,
)
from .error_typing import error_types as error_types, type_in_text as type_in_text
from .language import Language as Language
from .raw_sentence import RawSentence as RawSentence

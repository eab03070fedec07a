from .choice import find_language as find_language
from .contract import CheckedLanguage as CheckedLanguage
from .corpora import tokenize_corpus as tokenize_corpus
from .language import Language as Language
from .raw_sentence import RawSentence as RawSentence

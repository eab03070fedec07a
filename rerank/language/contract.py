"""What a plug-in's language returns is checked before anything relies on it."""

from collections.abc import Iterable, Sequence
from numbers import Integral
from typing import Any

from rerank.errors import RerankError
from rerank.language.language import Language
from rerank.text.sentences import Token, alphanumeric


class CheckedLanguage(Language):
    """This follows a plug-in's rules, and names it in the error if it breaks the contract."""

    def __init__(self, name: str, rules: Language) -> None:
        self._name, self._rules = name, rules
        self.code, self.plain_quotes, self.unspaced = rules.code, rules.plain_quotes, rules.unspaced

    def split(self, text: str) -> Sequence[str]:
        tokens, done = self._as_list(self._rules.split(text), "a list of tokens from split"), 0
        for token in tokens:
            if not isinstance(token, str) or not token or token != token.strip():
                raise self._slip("each token as a string with no space around it", token)
            start = text.find(token, done)
            if start < 0:
                raise self._slip("its tokens in order, each spelt as in the text", token)
            if alphanumeric(text[done:start]):
                break
            done = start + len(token)
        if alphanumeric(text[done:]):
            raise self._slip(f"all the words of {text!r:.60}, each spelt as it is there", tokens)
        return tokens

    def of(self, text: str) -> Language:
        rules: object = self._rules.of(text)
        if not isinstance(rules, Language):
            raise self._slip("a Language from its method of", rules)
        return self if rules is self._rules else CheckedLanguage(self._name, rules)

    def sentence_starts(self, text: str, tokens: Sequence[Token]) -> Iterable[int]:
        rule = "indices of tokens from sentence_starts"
        starts = self._as_list(self._rules.sentence_starts(text, tokens), rule)
        for start in starts:
            if not isinstance(start, Integral) or not 0 <= int(start) < max(len(tokens), 1):
                raise self._slip(rule, start)
        return starts

    def leanings(self, tokens: Sequence[str]) -> Sequence[tuple[bool, bool]]:
        rule = "a pair for each token from leanings"
        pairs = self._as_list(self._rules.leanings(tokens), rule)
        if [len(self._as_list(pair, rule)) for pair in pairs] != [2] * len(tokens):
            raise self._slip(rule, pairs)
        return pairs

    def _as_list(self, result: object, rule: str) -> list[Any]:
        if isinstance(result, str) or not isinstance(result, Iterable):
            raise self._slip(rule, result)
        return list(result)

    def _slip(self, rule: str, given: object) -> RerankError:
        shown = " ".join(repr(given).splitlines())
        return RerankError(f"the language {self._name} must give {rule}, but gave {shown:.80}")

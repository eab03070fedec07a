"""Patterns, in lower case, of what models say about a sentence in place of correcting it."""

import re

_TASK = (
    r"sentence|gramma|correct|error|mistake|chang|sorry|apolog|assist|help|cannot|can ?['\u2019]t"
    r"|unable|request|provide|language model|chatbot|\b(?:ai|n/a|none|null)\b"
)
ABOUT_THE_TASK = re.compile(_TASK)
CHATTER = re.compile(
    rf"{_TASK}|\b(?:sure|certainly|of course|okay|note|answer|output|fixed|revised|explanation)\b"
)

_NO_ERRORS = [
    # English
    r"\b(?:no|not (?:\w+ ){0,2}any|\w*n ?['\u2019]t (?:\w+ ){1,2}any|without|zero"
    r"|free (?:of|from)) (?:\w+ ){0,3}?(?:error|mistake|change|correction|edit|issue|problem)s?\b",
    r"(?:\bis|\bare|['\u2019]s|looks?|seems?|appears?|sounds?|\balready|\bgrammatically)"
    r" (?:(?:\w+ly|already|all|to be) ){0,3}(?:correct|fine|good|ok|okay|perfect|grammatical)\b",
    r"error.free|nothing to (?:correct|fix|change)|no need|(?:not|n ?['\u2019]t) (?:need|require)",
    r"\A\W*(?:correct|ok|okay|unchanged|same|no.(?:errors?|changes?))\W*\Z",
    # German, Dutch and Swedish
    r"keine \w* ?(?:fehler|korrektur|änderung)|ist (?:(?!nicht)\w+ ){0,2}(?:korrekt|richtig)",
    r"fehlerfrei|geen fouten|inga fel",
    # French, Spanish, Portuguese and Italian
    r"(?:pas d|aucune?|sans)\W+(?:e )?(?:erreur|faute)|est (?:déjà |\w+ment )?correct",
    r"(?:sin|no (?:hay|tiene|contiene)|sem|não há|nessun) erro",
    r"(?<!no )(?<!não )(?<!non )\b(?:es|está|é|è) (?:(?:ya|già|\w+mente) )?correc?t",
    # Czech, Polish, Russian and Ukrainian
    r"žádn\w+ (?:\w+ )?chyb|bez chyb|\bje (?:\w+ )?(?:správn|v pořádku)|nie ma błęd|jest poprawn",
    r"ошибок нет|(?:нет|без|не содержит) ошибок|помилок немає|(?:немає|без) помилок",
    # Arabic, Chinese, Japanese and Korean
    r"لا (?:توجد|يوجد|تحتوي على) (?:أي )?\wخطاء|(?:الجملة|النص) صحيح",  # noqa: RUF001
    r"[没沒无無]有?\w{0,4}(?:[错錯误誤]|语病|问题)|[^不]正[确確]的?\W*\Z|无需修改",
    r"(?:誤り|間違い)[はが]ありません|正しいです|오류가 없",
]
NO_ERRORS = re.compile("|".join(_NO_ERRORS))
BUT = re.compile(
    r"\b(?:but|however|except|incorrect|cannot|unable|whether|even if|ensure|making sure)\b"
    r"|can ?['\u2019]t"
)

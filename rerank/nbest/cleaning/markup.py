"""The removal of reasoning, special tokens, JSON and Markdown, unless the source has them too."""

import ast
import json
import re
import warnings
from collections.abc import Iterator

_THOUGHT = r"(?:\w+[:_])?(?:think(?:ing)?|thoughts?|reason(?:ing)?|analysis|scratchpad|reflection)"
_OPENS = re.compile(
    rf"[<\[\u25c1]\|?{_THOUGHT}\|?[>\]\u25b7]|<\|begin_of_thought\|>|<\|channel\|>analysis", re.I
)
_CLOSES = re.compile(
    rf"[<\[\u25c1]\|?/{_THOUGHT}\|?[>\]\u25b7]|<\|end_(?:of_)?(?:thought|thinking)\|>"
    r"|<\|channel\|>final<\|message\|>|assistantfinal|\.\.\.done thinking\.",
    re.I,
)
# A span ends before the next opening mark, or each one left open would be read to the line's end.
_STRUCK = re.compile(r"~~.*?~~|<(del|strike)>(?:(?!<\1>).)*?</\1>|\[-(?:(?!\[-(?!\])).)*?-\]")
_INLINE = re.compile(
    r"</?(?:b|i|u|em|strong|ins|mark|span|code)(?: [^<>]{0,200})?>|\x1b\[[\d;]*m|\{\+|\+\}"
    r"|\*\*+|`+|==|\\boxed|\\text(?:bf)?"
    r"|(?<!\S)(?:[a-z]{3}_[A-Z][a-z]{3}|__[a-z]{2,3}(?:_\w+?)?__"
    r"|\[?[a-z]{2}_[A-Z]{2}\]?|>>\w+<<)(?!\S)"
)
_EMPHASIS = re.compile(
    r"(?<![\w*])(\*|__?)(?=\S)((?:(?!(?<![\w*])\1\S).){1,2000}?)(?<=\S)\1(?![\w*])|(\*)(\w{1,30})\*"
)
_TOKEN = re.compile(
    r"<\|[^<>\n]{1,40}\|>"
    r"|<(?!<?unk>|UNK>)/?\w[\w:-]{0,40}(?: \w+=[^<>\n]{1,200})? ?/?>"
    r"|\[/?(?:INST|SYS|CLS|SEP|PAD|EOS|BOS|MASK|END|OUT)\]|```\w*(?=\n)|\\n"
)
_NEXT_TURN = re.compile(
    r"<\|(?:im_start|start_header_id)\|> ?user|<start_of_turn>user|<\|user\|>|<\|endoftext\|>"
)
_STRING = re.compile(r'"\s*:\s*("(?:[^"\\\n]|\\.)*")')
_END_MARK = re.compile(r"(?<=[.!?\u3002\u061f\u0964\"\u201d])[\s<>|$#*~^=@\\/_+&]{1,40}\Z")
_LONGEST_JSON = 100_000


def after_reasoning(source: str, text: str) -> str:
    """Return what follows the reasoning, whose opening tag may be absent.

    Reasoning that never ends leaves what came before it.
    """
    if _CLOSES.search(source) or _OPENS.search(source):
        return text
    *earlier, last = _CLOSES.split(text)
    if earlier and not last.strip() and _OPENS.search(earlier[-1]):
        last = earlier[-1]  # The answer came first.
    return _OPENS.split(last)[0]


def without_tokens(source: str, text: str) -> str:
    """Turn each special token or tag into a line break, and resolve marks of changes."""
    turn = _NEXT_TURN.search(text)
    if turn and text[: turn.start()].strip() and "<|" not in text[:2]:
        text = text[: turn.start()]  # The model went on to make up a conversation.
    squeezed = "".join(source.split())

    def unless_known(pattern: re.Pattern[str], text: str, new: str) -> str:
        return pattern.sub(lambda m: m[0] if "".join(m[0].split()) in squeezed else new, text)

    text = unless_known(_STRUCK, text, "") if "~~" not in squeezed else text
    text = unless_known(_INLINE, re.sub(r"```\w+\n", "\n", text), "")
    text = _EMPHASIS.sub(lambda m: m[0] if m[0][0] in source else m[2] or m[4], text)
    return unless_known(_TOKEN, text, "\n")


def without_end_mark(source: str, text: str) -> str:
    """Remove symbols after the last stop, such as half of an end token."""
    mark = _END_MARK.search(text, max(len(text) - 41, 0))
    is_debris = mark and not any(symbol in source for symbol in "".join(mark[0].split()))
    return text[: mark.start()] if mark and is_debris else text


def json_strings(source: str, text: str) -> list[str] | None:
    """Return the strings of the object or list in the text, if any, even if it is cut short."""
    start = re.search(r"""[{\[]\s*["'{]""", text)
    if (
        not start
        or len(text) > _LONGEST_JSON
        or "".join(start[0].split()) in "".join(source.split())
    ):
        return None
    inner = text[start.start() : max(text.rfind("}"), text.rfind("]")) + 1]
    for parse in (json.JSONDecoder(strict=False).decode, ast.literal_eval):
        try:
            with warnings.catch_warnings(action="ignore"):
                return [value.encode(errors="replace").decode() for value in _strings(parse(inner))]
        except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            continue
    arrays = (f"[{literal}]" for literal in _STRING.findall(text) if literal != inner[1:-1])
    return [value for array in arrays for value in json_strings("", array) or ()] or None


def _strings(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for inner in value.values() if isinstance(value, dict) else value:
            yield from _strings(inner)

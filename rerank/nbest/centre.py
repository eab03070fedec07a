"""What stands in for a source that is not known."""

from collections.abc import Collection

from rerank.nbest.loops import is_looping
from rerank.text import extract_edits


def central(texts: Collection[str]) -> str:
    """The first text that is fewest words away from the others, and neither empty nor looping."""

    def distance(text: str) -> int:
        edits = (edit for other in texts if other in sound for edit in extract_edits(text, other))
        return sum(max(end - start, len(new.split())) for start, end, new in edits)

    distinct = [text for text in dict.fromkeys(texts) if text]
    sound = [text for text in distinct if not any(is_looping(other, text) for other in distinct)]
    return min(sound, key=distance) if len(sound) > 1 else "".join(sound)

"""The page on which a judge ranks outputs."""

import base64
import hashlib
from collections.abc import Sequence

from rerank.judge.sampling import Item
from rerank.report.page import fill_page
from rerank.text.diff import marked_pieces
from rerank.text.files import format_record

_TAGS = {"kept": "span", "removed": "del", "added": "ins"}


def format_ranking_page(sources: Sequence[str], items: Sequence[Item]) -> str:
    """Return the page, with systems' names encoded so that its source does not give them away."""

    def source(number: int) -> str:
        return sources[number] if 0 <= number < len(sources) else ""

    shown = [
        {
            "sentence": number,
            "context": [source(number + offset) for offset in (-1, 0, 1)],
            "outputs": [
                [(_TAGS[kind], words) for kind, words in marked_pieces(sources[number], text)]
                for text, _ in outputs
            ],
        }
        for number, outputs in items
    ]
    systems = [[names for _, names in item.outputs] for item in items]
    key = format_record({"names": systems}).encode()
    data = {"items": shown, "key": base64.b64encode(key).decode()}
    identity = hashlib.sha256(format_record(data).encode()).hexdigest()[:16]
    return fill_page("ranking.html", ["ranking.js"], {**data, "id": identity})

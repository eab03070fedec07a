"""These are an edit's tags, and the phrase heads around it (Hoang, Chollampatt and Ng 2016)."""

from bisect import bisect_left
from collections.abc import Sequence

from rerank.features.batch import Batch
from rerank.features.family import Column, Columns, Resources, paired
from rerank.nbest.proposals import Proposal
from rerank.syntax import Parse

_WINDOW = 2
"""The source tokens on each side that new words are tagged with. Whole sentences cost far more."""


def edit_tags(batch: Batch, resources: Resources) -> Columns:
    """Return both phrases' tags: alone, together, and with the source's tags on either side."""
    assert resources.parser
    parsed = _with_parses(batch, resources)
    old = [" ".join(parse.tags[p.edit.start : p.edit.end]) for p, parse in parsed]
    before = [_get(parse.tags, p.edit.start - 1) for p, parse in parsed]
    after = [_get(parse.tags, p.edit.end) for p, parse in parsed]
    windows = resources.parser.tag([_window(proposal) for proposal in batch.proposals])
    new = [
        " ".join(tags[min(p.edit.start, _WINDOW) :][: len(p.edit.replacement.split())])
        for p, tags in zip(batch.proposals, windows, strict=True)
    ]
    both, words = paired(old, new), paired(batch.originals, batch.replacements)
    return {
        "tags:source": old,
        "tags:hypothesis": new,
        "tags:source+hypothesis": both,
        "tags:before": before,
        "tags:after": after,
        "tags:before+both": paired(before, both),
        "tags:both+after": paired(both, after),
        "tags:around+words": paired(paired(before, after), words),
    }


def edit_heads(batch: Batch, resources: Resources) -> Columns:
    """Pair the nearest noun and verb heads with each phrase, and their tags with the edit."""
    parsed = _with_parses(batch, resources)
    words = paired(batch.originals, batch.replacements)
    columns: dict[str, Column] = {}
    for kind in ("noun", "verb"):
        for side in ("left", "right"):
            heads, tags = [], []
            for proposal, parse in parsed:
                index = _nearest(getattr(parse, f"{kind}_heads"), proposal, side)
                heads.append(_get(proposal.source_tokens, index))
                tags.append(_get(parse.tags, index))
            columns[f"{kind}-{side}+source"] = paired(heads, batch.originals)
            columns[f"{kind}-{side}+hypothesis"] = paired(heads, batch.replacements)
            columns[f"{kind}-{side}:tag"] = tags
            columns[f"{kind}-{side}:tag+words"] = paired(tags, words)
    relations = [_get(parse.relations, proposal.edit.start) for proposal, parse in parsed]
    return columns | {"relation": relations, "relation+words": paired(relations, words)}


def _with_parses(batch: Batch, resources: Resources) -> list[tuple[Proposal, Parse]]:
    assert resources.parser
    parses = resources.parser.parse([proposal.nbest.source for proposal in batch.proposals])
    return list(zip(batch.proposals, parses, strict=True))


def _window(proposal: Proposal) -> str:
    (start, end, replacement), tokens = proposal.edit, proposal.source_tokens
    around = [*tokens[max(0, start - _WINDOW) : start], replacement, *tokens[end : end + _WINDOW]]
    return " ".join(around) if replacement else ""


def _nearest(heads: Sequence[int], proposal: Proposal, side: str) -> int:
    """Return the nearest head outside the edit, or -1."""
    start, end, _ = proposal.edit
    index = bisect_left(heads, start) - 1 if side == "left" else bisect_left(heads, end)
    return heads[index] if 0 <= index < len(heads) else -1


def _get(items: Sequence[str], index: int) -> str:
    return items[index] if 0 <= index < len(items) else ""

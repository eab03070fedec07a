"""The edits of a raw sentence's tokens become edits of its characters."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import islice

from rerank.language.as_written import changes_to_agreed, respacings
from rerank.language.raw_sentence import Change, RawSentence, make_changes
from rerank.nbest import NBest
from rerank.pipeline.corrected_text import TextEdit
from rerank.pipeline.whole_words import as_whole_words
from rerank.selection.correction import Decision, ScoredEdit
from rerank.selection.repairs import number_repairs
from rerank.text.scripts import match_unicode_form

_MAX_ALTERNATIVES, _MIN_CONFIDENCE = 3, 1e-4


def text_edits(sentence: RawSentence, decision: Decision, alternatives: bool) -> list[TextEdit]:
    """Return the decision's edits as whole written words, with the spaces that were voted for."""
    correction, nbest = decision.correction, decision.nbest
    chosen = correction.allowed_in(sentence).edits if correction.edits else ()
    changes = sentence.changes([scored.edit for scored in chosen])
    made = sentence.with_changes(changes)
    further = _beyond_tokens(sentence, made, decision)
    if not (changes or further):
        return []
    repairs = number_repairs(sentence.source, chosen)
    rivals = _Rivals(sentence, chosen, decision.considered if alternatives else ())
    edits, starts = [], dict[int, int]()
    for change, parts in as_whole_words(sentence.text, changes, further, sentence.start):
        start, end, new = change
        if (original := sentence.slice(start, end)) == new:
            continue
        if not parts:
            confidence, origin = _support(sentence, change, nbest)
            edits.append(TextEdit(start, end, original, new, confidence, origin, (), start))
            continue
        _, confidence, origin = min((chosen[part] for part in parts), key=lambda s: s.confidence)
        repair = min(starts.setdefault(repairs[part], start) for part in parts)
        starts.update((repairs[part], repair) for part in parts)
        others = rivals.of(chosen[parts[0]], repair) if len(parts) == 1 else ()
        edits.append(TextEdit(start, end, original, new, confidence, origin, others, repair))
    return edits


def _beyond_tokens(sentence: RawSentence, made: str, decision: Decision) -> list[Change]:
    """Return the changes of the corrected text that the candidates call for, and tokens hide."""
    nbest, written = decision.nbest, sentence.corrections
    if written.count(made) == len(written):
        return []
    is_unanimous = len(written) > 1 and written.count(written[0]) == len(written)
    if is_unanimous and written[0] and decision.correction.text == nbest.best:
        changes = changes_to_agreed(made, match_unicode_form(sentence.text, written[0]))
        if changes is not None:
            return changes
    weights = defaultdict[str, float](float)
    for text, weight in zip(written, nbest.weights, strict=False):
        if text:
            weights[text] += weight
    return respacings(made, weights)


def _support(
    sentence: RawSentence, change: Change, nbest: NBest
) -> tuple[float, tuple[int | str, ...]]:
    """Return the share of the candidates that have this change of spacing, and who they are."""
    start, end = max(change.start - 1, sentence.start), min(change.end + 1, sentence.end)
    around = make_changes(sentence.slice(start, end), [change.moved(-start)])
    weights = nbest.weights[: len(sentence.corrections)]
    makers = [rank for rank in range(len(weights)) if around in sentence.corrections[rank]]
    share = sum(weights[rank] for rank in makers) / (sum(weights) or 1)
    return share, tuple(nbest.names[rank] if nbest.systems else rank for rank in makers)


class _Rivals:
    """These are the edits that were proposed and not chosen, by the tokens that they touch."""

    def __init__(
        self, sentence: RawSentence, chosen: Sequence[ScoredEdit], proposed: Sequence[ScoredEdit]
    ) -> None:
        made = {scored.edit for scored in chosen}
        self._sentence, self._proposed, self._touching = sentence, proposed, defaultdict(list)
        for index, (edit, confidence, _) in enumerate(proposed):
            if confidence >= _MIN_CONFIDENCE and edit not in made:
                for place in range(edit.start, edit.end + 1):
                    self._touching[place].append(index)

    def of(self, chosen: ScoredEdit, repair: int) -> tuple[TextEdit, ...]:
        """Return the likeliest of those that conflict with this one."""
        if not self._touching:
            return ()
        edit, sentence = chosen.edit, self._sentence
        near = {i for place in range(edit.start, edit.end + 1) for i in self._touching[place]}
        rivals = [self._proposed[i] for i in sorted(near) if self._proposed[i].edit.conflicts(edit)]
        rivals.sort(key=lambda scored: -scored.confidence)
        results = []
        usable = (rival for rival in rivals if sentence.allowed([rival.edit]))
        for rival, confidence, origin in islice(usable, _MAX_ALTERNATIVES):
            changes = sentence.changes([rival])
            [((start, end, new), _)] = as_whole_words(sentence.text, changes, (), sentence.start)
            original = sentence.slice(start, end)
            results.append(TextEdit(start, end, original, new, confidence, origin, (), repair))
        return tuple(results)

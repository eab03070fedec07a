"""Which key of a home-made JSON record has the system's output."""

from rerank._native import word_overlap
from rerank.errors import InputError
from rerank.text.files import Record, field_names, find_key
from rerank.text.files.column_names import Role, is_sentence, role_of

LIST_KEYS = (
    *("hypotheses", "hyps", "hypos", "candidates", "nbest", "n_best", "beams", "samples"),
    *("gec_outputs", "outputs", "predictions", "preds", "generations", "completions", "responses"),
    *("translations", "hypothesis", "prediction", "answers"),
)
TEXT_KEYS = (
    *("text", "hypothesis", "hyp", "candidate", "output", "prediction", "correction", "corrected"),
    *("generated_text", "translation_text", "translation", "sentence", "content", "tokens"),
    *("response", "answer", "completion", "messages"),
)
_SETTINGS = ("model", "system", "system_prompt")


def find_output_key(record: Record, source_key: str | None) -> str | None:
    """Return the only key that may have the output, or None if none does. Refuse several."""
    if key := find_key(record, LIST_KEYS):
        return key
    source_key = source_key or find_key(record, field_names.SOURCE)
    others = [key for key in record if key not in (source_key, *_SETTINGS)]
    texts = [key for key in others if key in TEXT_KEYS or _is_text(record[key])]
    candidates = [key for key in texts if role_of(key) in (Role.OUTPUT, Role.CORRECTION)]
    if not any(role_of(key) is Role.OUTPUT for key in candidates):
        # A list of corrections is the references, if anything else could be the output.
        candidates = candidates or [key for key in (*TEXT_KEYS, "corrections") if key in others][:1]
        source = str(record.get(source_key or ""))
        unknown = (
            key for key in texts if key not in candidates and role_of(key) in (None, Role.NOTE)
        )
        candidates += [key for key in unknown if word_overlap(source, str(record[key])) > 0.5]
    if len(candidates) > 1:
        raise InputError(f"{' or '.join(candidates)} may have the output; name one with --text-key")
    if not candidates and source_key in TEXT_KEYS:
        return source_key
    return next(iter(candidates), None)


def _is_text(value: object) -> bool:
    return isinstance(value, str) and is_sentence(value)

"""The export of a decoder as a Moses model."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from rerank import _native
from rerank.decoder.decoder import Decoder
from rerank.decoder.moses import PENALTIES
from rerank.errors import InputError, log
from rerank.text.files import PathLike, open_output, write_text

_SECTIONS = {"input-factors": "0", "mapping": "0 T 0", "distortion-limit": "0"}


def export_moses(decoder: Decoder, directory: PathLike, *, partly: bool = False) -> Path:
    """Write a phrase table, ARPA files and last `moses.ini`, whose path is returned.

    Features of a phrase pair alone become further scores in the table. Moses has none of the
    others, so a decoder with any is refused, unless it may be exported `partly`.
    """
    in_table = [name for name in decoder.arc_features if name not in PENALTIES.values()]
    scores = list(decoder.weights)[: decoder.table.width]
    columns = [column for name in in_table for column in _native.arc_feature_columns(name)]
    known = {*scores, *columns, *PENALTIES.values(), *decoder.language_models}
    if lacking := ", ".join(name for name in decoder.weights if name not in known):
        if not partly:
            raise InputError(
                f"Moses lacks {lacking}; train with --features plain,edit-counts, or give --partly"
            )
        log.warning("these features are left out, so tune again, with Moses: %s", lacking)

    folder = Path(directory).absolute()
    if any(character.isspace() or character == "#" for character in str(folder)):
        raise InputError(f"{folder}: Moses cannot read a path with a space or a #")
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "moses.ini").unlink(missing_ok=True)  # An old one must not name new files.
    with open_output(folder / "phrase-table") as stream:
        if left_out := decoder.table._native.write_moses(in_table, stream.write):
            log.info("pairs left out, since Moses would read a word as markup: %d", left_out)
    weights = [decoder.weights[name] for name in scores] + [-decoder.weights[c] for c in columns]
    table = f"num-features={len(weights)} path={folder / 'phrase-table'} input-factor=0"
    table += f" output-factor=0 table-limit={decoder.table_limit}"
    features = [
        ("UnknownWordPenalty", "UnknownWordPenalty0", "", [0.0]),
        *(
            (kind, f"{kind}0", "", [decoder.weights.get(name, 0.0)])
            for kind, name in PENALTIES.items()
        ),
        ("PhraseDictionaryMemory", "TranslationModel0", table, weights),
    ]
    for number, (name, model) in enumerate(decoder.language_models.items()):
        path = folder / f"lm{number}.arpa"
        model.save_arpa(path)
        options = f"factor=0 path={path} order={model.order}"
        features.append(("KENLM", f"LM{number}", options, [decoder.weights[name]]))
    write_text(folder / "moses.ini", _configuration(features))
    return folder / "moses.ini"


def _configuration(features: Sequence[tuple[str, str, str, list[float]]]) -> Iterator[str]:
    yield from (f"[{name}]\n{value}\n\n" for name, value in _SECTIONS.items())
    yield "[feature]\n"
    yield from (f"{kind} name={name} {rest}".rstrip() + "\n" for kind, name, rest, _ in features)
    yield "\n[weight]\n"
    yield from (f"{name}= {' '.join(map(repr, weights))}\n" for _, name, _, weights in features)

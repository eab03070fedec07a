"""Training a model's verifier, so that a stopped training resumes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from rerank.combine.training.labels import label_alone
from rerank.corpus import split_folds
from rerank.errors import InputError, log
from rerank.nbest import NBest
from rerank.nbest.lists import ListKind
from rerank.nbest.proposals import Proposal, propose_edits
from rerank.neural import Verifier, VerifierSettings
from rerank.neural.loading import Pretrained, find_pretrained
from rerank.neural.verifier.encoder import check_encoder, load_encoder
from rerank.neural.verifier.examples import Example, as_rows
from rerank.neural.verifier.inference import fingerprints
from rerank.neural.verifier.tags import Tags, count_tags
from rerank.progress import track
from rerank.registry import VERIFIER
from rerank.storage.manifest import StoredPart, checksum
from rerank.storage.model import Model
from rerank.storage.part import load_part, store_part
from rerank.storage.part_files import PartFiles, PartWriter
from rerank.storage.update import Update, updating
from rerank.system.training_lists import check_pairing
from rerank.text import AnnotatedSentence, Edit, apply_edits, extract_edits
from rerank.text.files import PathLike
from rerank.version import __version__

_CHECKPOINT = "verifier-checkpoint"
_BEAM_EDITS = 7
"""The edits kept of a beam. The rest are so seldom right that more sentences teach more."""
_DEV_SAMPLE = 500
_DEV_SHARE, _MAX_DEV, _RUNS = 0.1, 2000, 5


def train_verifier(
    lists: Sequence[NBest],
    gold: Sequence[AnnotatedSentence],
    path: PathLike,
    settings: VerifierSettings,
    *,
    seed: int = 0,
    jobs: int | None = None,
) -> Model:
    """Train a verifier on any systems' lists, and put it in the model at `path`.

    A sentence may come several times, with a list from each system. A tenth of those with edits,
    and at most 2,000, are held out as dev.
    """
    check_pairing(lists, gold)
    encoder = find_encoder(settings)
    with updating(path) as update:
        examples = as_examples(lists, gold)
        edited = {example.source for example in examples if example.edits}
        distinct = list({s.source: s for s in gold if s.source in edited}.values())
        step = round(max(1 / _DEV_SHARE, len(distinct) / _MAX_DEV))
        runs = split_folds(distinct, _RUNS * step)[::step]
        held_out = {distinct[index].source for run in runs for index in run}
        dev = [example for example in examples if example.source in held_out]
        add_verifier(update, encoder, settings, examples, dev, seed, jobs)
    return Model(path)


def find_encoder(settings: VerifierSettings) -> Pretrained:
    """Find the encoder, and refuse it or the device before minutes are spent on anything else."""
    encoder = find_pretrained(settings.encoder)
    check_encoder(encoder)
    from rerank.neural.verifier.training import choose_device

    choose_device(settings.device)
    return encoder


def as_examples(lists: Sequence[NBest], gold: Sequence[AnnotatedSentence]) -> list[Example]:
    """Return an example for each distinct sentence, with the edits of all its lists."""
    pooled: dict[str, tuple[AnnotatedSentence, dict[Edit, Proposal]]] = {}
    for nbest, sentence in zip(map(NBest.top, lists), gold, strict=True):
        if sentence.source and sentence.annotations:
            proposals = propose_edits(nbest)
            if nbest.kind is ListKind.BEAM:
                proposals = proposals[: max(_BEAM_EDITS, sum(p.ranks[0] == 0 for p in proposals))]
            _, by_edit = pooled.setdefault(sentence.source, (sentence, {}))
            by_edit |= {proposal.edit: proposal for proposal in proposals}
    return [_label_example(*pair) for pair in track(pooled.values(), "labelling edits")]


def _label_example(sentence: AnnotatedSentence, proposals: Mapping[Edit, Proposal]) -> Example:
    labels = label_alone([*proposals.values()], sentence) if proposals else []
    gold = extract_edits(sentence.source, sentence.reference(min(sentence.annotations)))
    return Example(sentence.source, [*proposals], [bool(right) for right, _ in labels], gold)


def add_verifier(
    update: Update,
    pretrained: Pretrained,
    settings: VerifierSettings,
    examples: Sequence[Example],
    dev: Sequence[Example],
    seed: int,
    jobs: int | None,
) -> Verifier:
    """Train on no sentence of `dev`, which chooses the checkpoint and calibrates it."""
    held_out = {example.source for example in dev}
    examples = [example for example in examples if example.source not in held_out]
    dev = [example for example in dev if example.edits]
    if not dev or len({right for example in examples for right in example.right}) < 2:
        raise InputError("the lists hold too few right and wrong edits for a verifier; use more")
    inputs = {"edits": checksum(map(repr, examples)), "dev": checksum(map(repr, dev))}
    inputs |= {"encoder": pretrained.name, "epochs": str(settings.epochs), "seed": str(seed)}
    inputs |= {"weights": _weights_stamp(pretrained), "version": __version__}
    load: Callable[[StoredPart], Verifier] = partial(load_part, update.directory, VERIFIER)
    if resumed := update.resumed(VERIFIER, inputs, lambda part: (part, load(part))):
        log.info("resuming with the verifier that a stopped training finished")
        part, verifier = resumed
        update.finish(VERIFIER, part)
        return verifier

    from rerank.neural.verifier.export import export
    from rerank.neural.verifier.network import Network
    from rerank.neural.verifier.training import choose_device, default_epochs, fine_tune

    encoder, encoding = load_encoder(pretrained)
    counts = count_tags((example.source, example.gold) for example in examples)
    references = (apply_edits(example.source, example.gold) for example in examples)
    tags = Tags(counts, {word for text in references for word in text.split()}, encoding)
    device = choose_device(settings.device)
    network = Network(encoder, seed, device, list(counts.values()))
    rows = as_rows(examples, encoding)
    epochs = settings.epochs or default_epochs(encoder, rows)
    size = f"{len(examples):,} sentences"
    log.info("training the verifier on %s, for %.2g epochs, on the %s", size, epochs, device)
    sample = as_rows(dev[:: len(dev) // _DEV_SAMPLE + 1], encoding)
    fine_tune(network, tags, rows, sample, epochs, _Checkpoints(update, inputs), seed, jobs)
    verifier = export(network, encoding, tags, pretrained.name, rows, dev, jobs)
    verifier = replace(verifier, learnt=fingerprints(example.source for example in examples))
    part = store_part(update, VERIFIER, verifier, data=inputs)
    update.finish(VERIFIER, part)
    return load(part)


def _weights_stamp(encoder: Pretrained) -> str:
    """Identify the encoder's files, since a folder can change under one name."""
    files = sorted(path for path in encoder.directory.iterdir() if path.is_file())
    if encoder.name != str(encoder.directory):
        return "pinned"
    return checksum(
        f"{path.name} {path.stat().st_size} {path.stat().st_mtime_ns}" for path in files
    )


@dataclass
class _Checkpoints:
    update: Update
    inputs: Mapping[str, str]
    _last: str | None = None

    def load(self) -> Mapping[str, Any] | None:
        return self.update.resumed(_CHECKPOINT, self.inputs, self._read)

    def _read(self, part: StoredPart) -> dict[str, Any]:
        self._last = part.files[_CHECKPOINT]
        with PartFiles(self.update.directory, part.files).arrays(_CHECKPOINT) as arrays:
            return dict(arrays)

    def save(self, arrays: Mapping[str, Any]) -> None:
        files = PartWriter(self.update)
        files.arrays(_CHECKPOINT, **arrays)
        self.update.keep(_CHECKPOINT, StoredPart(files=files.names, settings={}, data=self.inputs))
        before, self._last = self._last, files.names[_CHECKPOINT]
        if before and before != self._last:
            (self.update.directory / before).unlink(missing_ok=True)

"""How a verifier is stored as a part of a model, or with the features that use it."""

import json
import math
from pathlib import Path

import numpy as np

from rerank.neural.verifier.encoding import Encoding, Marks
from rerank.neural.verifier.inference import Calibration, Graph, Verifier
from rerank.neural.verifier.tags import Copied, Tag, Tags
from rerank.storage.part import Part, Stored
from rerank.storage.part_files import PartFiles, PartWriter


class VerifierPart(Part[Verifier]):
    def store(self, trained: Verifier, files: PartWriter) -> Stored:
        encoding = trained.encoding
        files.content("verifier", ".onnx", trained.graph.to_bytes())
        files.content("verifier-tokenizer", ".json", encoding.tokenizer.encode())
        files.arrays("verifier-learnt", fingerprints=np.unique(trained.learnt))
        if tags := trained.tags:
            listed = json.dumps({"tags": tags.tags, "words": sorted(tags.words)})
            files.content("verifier-tags", ".json", listed.encode())
        return {
            "encoder": trained.encoder,
            "quantized": trained.quantized,
            "calibration": trained.calibration._asdict(),
            "marks": encoding.marks._asdict(),
            "window": encoding.width,
        }

    def load(self, files: PartFiles, settings: Stored) -> Verifier:
        calibration = Calibration(**{k: float(v) for k, v in settings["calibration"].items()})
        marks = Marks(**{name: int(number) for name, number in settings["marks"].items()})
        if not (all(map(math.isfinite, calibration)) and 0 < calibration.share < 1):
            raise ValueError
        if (window := int(settings["window"])) < 4:
            raise ValueError
        with files.arrays("verifier-learnt") as arrays:
            learnt = arrays["fingerprints"]
        tokenizer = files.checked("verifier-tokenizer").read_bytes().decode()
        encoding, suggests = Encoding(tokenizer, marks, window), "verifier-tags" in files
        return Verifier(
            graph=Graph(files.checked("verifier")),
            encoding=encoding,
            encoder=str(settings["encoder"]),
            quantized=bool(settings["quantized"]),
            calibration=calibration,
            learnt=learnt,
            tags=_load_tags(files.checked("verifier-tags"), encoding) if suggests else None,
        )

    def describe(self, settings: Stored) -> Stored:
        return {name: settings.get(name) for name in ("encoder", "quantized")}


def _load_tags(path: Path, encoding: Encoding) -> Tags:
    stored = json.loads(path.read_bytes())
    tags = [
        Tag(
            width,
            None if new is None else tuple(p if isinstance(p, str) else Copied(*p) for p in new),
        )
        for width, new in stored["tags"]
    ]
    return Tags(tags, stored["words"], encoding)

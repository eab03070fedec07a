"""How a verifier is stored as a part of a model, or with the features that use it."""

import math

import numpy as np

from rerank.neural.verifier.encoding import Encoding, Marks
from rerank.neural.verifier.inference import Calibration, Graph, Verifier
from rerank.system.part_files import PartFiles, PartWriter
from rerank.system.parts.part import Part, Stored


class VerifierPart(Part[Verifier]):
    def store(self, trained: Verifier, files: PartWriter) -> Stored:
        encoding = trained.encoding
        files.content("verifier", ".onnx", trained.graph.to_bytes())
        files.content("verifier-tokenizer", ".json", encoding.tokenizer.encode())
        files.arrays("verifier-learnt", fingerprints=np.unique(trained.learnt))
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
        return Verifier(
            graph=Graph(files.checked("verifier")),
            encoding=Encoding(tokenizer, marks, window),
            encoder=str(settings["encoder"]),
            quantized=bool(settings["quantized"]),
            calibration=calibration,
            learnt=learnt,
        )

    def describe(self, settings: Stored) -> Stored:
        return {name: settings.get(name) for name in ("encoder", "quantized")}

"""How a model records what follows its first pass. The starter is not copied into it."""

from rerank.combine.passes import Passes
from rerank.system.part_files import PartFiles, PartWriter
from rerank.system.parts.part import Part, Stored


class PassesPart(Part[Passes]):
    def store(self, trained: Passes, files: PartWriter) -> Stored:
        return {"second_pass": trained.again, "starter": trained.starter}

    def load(self, files: PartFiles, settings: Stored) -> Passes:
        return Passes(bool(settings["second_pass"]), bool(settings["starter"]))

"""The name of the method that won the last comparison on development data."""

from rerank.system.part_files import PartFiles, PartWriter
from rerank.system.parts.part import Part, Stored


class DefaultPart(Part[str]):
    def store(self, trained: str, files: PartWriter) -> Stored:
        return {"method": trained}

    def load(self, files: PartFiles, settings: Stored) -> str:
        return str(settings["method"])

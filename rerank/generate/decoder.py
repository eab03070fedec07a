"""The phrase-based decoder of a model, or that of the `moses.ini` which the argument names."""

from collections.abc import Iterable
from functools import cached_property

from rerank import decoder
from rerank.generate.generator import Generator
from rerank.nbest import NBest


class ModelDecoder(Generator):
    def nbest(self, sources: Iterable[str], k: int) -> Iterable[NBest]:
        return self._decoder.nbest(sources, k, beam=self.beam, jobs=self.jobs)

    @cached_property
    def _decoder(self) -> "decoder.Decoder":
        if self.model and not self.argument:
            return self.model.decoder
        return decoder.load_moses(self.argument)

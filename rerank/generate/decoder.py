"""The phrase-based decoder of a model, or that of the `moses.ini` which the argument names."""

from collections.abc import Iterable
from functools import cached_property

from rerank.decoder import Decoder, load_moses
from rerank.generate.generator import Generator
from rerank.nbest import NBest


class ModelDecoder(Generator):
    def nbest(self, sources: Iterable[str], k: int) -> Iterable[NBest]:
        return self._decoder._packed(sources, k, beam=self.beam, jobs=self.jobs)

    @cached_property
    def _decoder(self) -> Decoder:
        return self.model.decoder if self.model and not self.argument else load_moses(self.argument)

"""A prompted generator between tokenised sources and tokenised lists."""

from collections.abc import Iterable, Iterator, MutableMapping
from itertools import tee

from rerank.generate.prompted import Prompted
from rerank.language.detokenizing import detokenize
from rerank.language.raw_sentence import RawSentence
from rerank.nbest import NBest, clean_lists
from rerank.text import retokenize
from rerank.text.sentences import as_sentence


def prompted_lists(
    generator: Prompted,
    sources: Iterable[str],
    k: int,
    written: MutableMapping[str, RawSentence],
    clean: bool,
) -> Iterator[NBest]:
    """The model reads a source as it was `written`, if that is known, and else detokenised."""
    pairs, again = tee((source, written.pop(source, None)) for source in sources)
    lists = generator.nbest((own.text if own else detokenize(s) for s, own in again), k)
    if clean:
        lists = clean_lists(lists, generator.argument, sampled=False, chatty=True)
    for nbest, (source, sentence) in zip(lists, pairs, strict=True):
        texts = [as_sentence(hypothesis.text) for hypothesis in nbest.hypotheses]
        texts = sentence.as_tokens(texts) if sentence else retokenize(source, texts)
        own = (h._replace(text=text) for h, text in zip(nbest.hypotheses, texts, strict=True))
        yield NBest(source, tuple(own), nbest.sampled)

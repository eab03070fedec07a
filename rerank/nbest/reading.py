"""Reading n-best lists of any format into records."""

from collections.abc import Iterator

from rerank.nbest.cleaning.cleaner import Cleaner
from rerank.nbest.listing import ListOptions
from rerank.nbest.lists import NBest
from rerank.nbest.pairing import merged, with_own_sources, with_sources
from rerank.nbest.recognition import check_keys, find_reader
from rerank.text.corpora.sources import Sources
from rerank.text.files import Readable, TextFile


def read_nbest(
    file: Readable, source: Readable | None = None, options: ListOptions | None = None
) -> Iterator[NBest]:
    """Yield one list for each source, in order, best first, in constant memory.

    `source` is a file of sentences or a corpus. It is needed unless the lists carry their sources,
    and takes their place if they do. A sentence with no list gets an empty one, and a warning.
    """
    options = options or ListOptions()
    sources = None if source is None else read_sources(source, options)
    return read_lists(TextFile.of(file), sources, options)


def read_sources(file: Readable, options: ListOptions) -> Sources:
    return Sources.read(file, raw=options.raw, column=options.source_column)


def read_lists(
    file: TextFile,
    sources: Sources | None,
    options: ListOptions,
    *,
    need_sources: bool = True,
    alone: bool = True,
) -> Iterator[NBest]:
    """Read an open file. Without `need_sources`, a list whose source is unknown gets an empty one.

    Unless the file is `alone`, options that its format does not use may be for the others.
    """
    reader = find_reader(file, options, sources)
    if alone:
        check_keys(options, [reader])
    listings = merged(reader.read(), file, options.per_source)
    if sources:
        pairs = with_sources(listings, reader, sources)
    else:
        pairs = with_own_sources(listings, reader, need_sources)
    cleaner = Cleaner(file.name, sources.name if sources else "its sources", reader.text, options)
    return cleaner.clean_listings(pairs, file)

"""This module turns the bytes of a file, however it was saved, into blocks of whole lines."""

import codecs
import importlib
import io
import re
from collections.abc import Iterator
from contextlib import AbstractContextManager, suppress
from itertools import chain
from typing import IO, Any

from rerank._native import count_lines
from rerank.errors import InputError, log
from rerank.text.files import sheets

MAX_LINE = 16 * 2**20
# The first chunk is large enough to tell what a file is. The rest are small, to stay in cache.
_FIRST_CHUNK, _CHUNK = 2**20, 2**16

_COMPRESSED = re.compile(
    rb"(?P<gzip>\x1f\x8b)|(?P<bz2>BZh.(?:1AY&SY|\x17rE8P\x90))|(?P<lzma>\xfd7zXZ\x00)", re.DOTALL
)
_MAGIC_LENGTH = 10
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_XML_ENCODING = re.compile(rb"""<\?xml [^>]*encoding=["']([\w-]+)""")
_BINARY_KINDS = {
    b"rerankLM": "a binary language model, which is read only as a model, uncompressed",
    b"rerankPT": "a binary phrase table",
    b"mmap lm ": "a KenLM binary model, which is read only as a model, uncompressed",
    b"PK\x03\x04": "a zip archive or an Office document",
    b"PAR1\x15": "a Parquet file",
    b"\x28\xb5\x2f\xfd": "compressed with zstd (gzip, bzip2 and xz are read)",
    b"%PDF-": "a PDF document",
    b"\x89PNG": "a PNG image",
    b"\xff\xd8\xff": "a JPEG image",
    b"\x7fELF": "a program",
    b"\x93NUMPY": "a numpy array",
}


def read_blocks(opened: AbstractContextManager[IO[bytes]], name: str) -> Iterator[str]:
    """Yield the text in blocks of whole lines, each ending with LF alone."""
    pending, lines = "", 0
    ending = None  # It is unknown until there is an LF, or it is plain that there is none.
    with opened as stream:
        try:
            for text in _as_text(_read_chunks(stream), name):
                pending += text
                if ending is None and "\n" in text:
                    ending = "\n"
                elif ending is None and len(pending) > MAX_LINE:
                    ending = "\r"
                cut = pending.rfind(ending) + 1 if ending else 0
                if (pending.find(ending) if ending and cut else len(pending)) > MAX_LINE:
                    raise InputError("the line is over the limit of 16 MB")
                if cut:
                    block, pending = _with_lf(pending[:cut], ending), pending[cut:]
                    lines += count_lines(block)
                    yield block
        except _Unreadable as error:
            line = lines + error.text_before.count("\n") + 1
            raise InputError(f"{name}, line {line}: {error.problem}") from None
        except InputError as error:
            place = f"{name}, line {lines + 1}" if lines or pending else name
            raise InputError(f"{place}: {error}") from None
    if pending:
        yield _with_lf(pending, ending or "\r").removesuffix("\n") + "\n"


def _as_text(chunks: Iterator[bytes], name: str) -> Iterator[str]:
    first = next(chunks)
    if first.startswith(sheets.MAGIC):
        first += b"".join(chunks)
        if (table := sheets.as_text(first, name)) is not None:
            return table
    return map(_Decoder(name).decode, chain([first], chunks, [b""]))


class ExactLines:
    """These are a file's lines with their own ends and byte-order mark, to be written back."""

    def __init__(self, stream: IO[bytes], name: str) -> None:
        self._stream = stream
        self._name = name
        self._decoder = _Decoder(name)

    @property
    def encoding(self) -> str:
        """Return the encoding of what has been read so far."""
        return self._decoder.encoding

    def __iter__(self) -> Iterator[str]:
        pending, count = list[str](), 0
        try:
            for chunk in chain(_read_chunks(self._stream), [b""]):
                text, lines = self._decoder.decode(chunk), list[str]()
                pending.append(text)
                if "\n" in text or "\r" in text or pending[0].endswith(("\n", "\r")):
                    *lines, last = split_lines("".join(pending))
                    pending = [last]
                if max([sum(map(len, pending)), *map(len, lines)]) > MAX_LINE:
                    raise InputError("a line is over the limit of 16 MB")
                count += len(lines)
                yield from lines
        except _Unreadable as error:
            line = count + "".join([*pending, error.text_before]).count("\n") + 1
            raise InputError(f"{self._name}, line {line}: {error.problem}") from None
        except InputError as error:
            raise InputError(f"{self._name}: {error}") from None
        yield from filter(None, ["".join(pending)])


def split_lines(text: str) -> list[str]:
    """Return the lines, each with its end: LF, CRLF or CR."""
    return io.StringIO(text, newline="").readlines()


def _with_lf(block: str, ending: str | None) -> str:
    # Files joined with cat have a byte-order mark at the start of each part.
    if "\r" in block:
        block = block.replace("\r\n" if ending == "\n" else "\r", "\n")
    if "\ufeff" in block:
        block = block.replace("\n\ufeff", "\n").removeprefix("\ufeff")
    return block


class _Unreadable(Exception):
    def __init__(self, problem: str, text_before: str) -> None:
        self.problem = problem
        self.text_before = text_before


class _Rewound(io.RawIOBase):
    """This is a stream with the bytes that were taken from it put back, as a pipe cannot seek."""

    def __init__(self, taken: bytes, stream: IO[bytes]) -> None:
        self._taken = taken
        self._stream = stream

    def read(self, size: int = -1, /) -> bytes:
        data, self._taken = self._taken[:size], self._taken[size:]
        return data + self._stream.read(size - len(data))


def _open_compressed(start: bytes, rest: IO[bytes]) -> Any:
    """Return the decompressed stream, or None if its first bytes show no compression."""
    if not (magic := _COMPRESSED.match(start)):
        return None
    return importlib.import_module(str(magic.lastgroup)).open(_Rewound(start, rest))


def _read_chunks(stream: IO[bytes]) -> Iterator[bytes]:
    """Yield the decompressed bytes in chunks. There is always a first, even if it is empty."""
    start = stream.read(_MAGIC_LENGTH)
    archive = _open_compressed(start, stream)
    # An archive's `read` would lose what it had gathered before any damage.
    read, held = (archive.read1, b"") if archive else (stream.read, start)
    wanted = _FIRST_CHUNK
    try:
        while chunk := read(wanted - len(held)):
            held += chunk
            if len(held) == wanted:
                yield held
                held, wanted = b"", _CHUNK
    except Exception:  # Each decompressor has its own errors.
        if not archive:
            raise
        if b"\n" in held:
            yield held[: len(held) // 4 * 4]  # UTF-16 and UTF-32 need whole code units.
        raise InputError("the compressed data is truncated or damaged") from None
    if held or wanted == _FIRST_CHUNK:
        yield held


def _guess_encoding(start: bytes) -> str:
    for magic, kind in _BINARY_KINDS.items():
        if start.startswith(magic):
            raise InputError(f"expected text, but this seems to be {kind}")
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if start.startswith(mark):
            return encoding
    if declared := _XML_ENCODING.match(start):
        with suppress(LookupError, UnicodeError):
            name = codecs.lookup(declared[1].decode()).name
            if start[:5].decode(name) == "<?xml" and name != "ascii":
                return name
    sample = start[:4096]
    if b"\0" not in sample:
        return "utf-8"
    # Without a mark, UTF-16 shows in its spaces and line ends: their zero bytes are on one side.
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) > max(len(sample) / 40, 20 * min(even, odd)) and len(start) % 2 == 0:
        return "utf-16-le" if odd > even else "utf-16-be"
    kind = "a tar archive" if sample[257:262] == b"ustar" else "a binary file"
    raise InputError(f"expected text, but this seems to be {kind}")


class _Decoder:
    """This decodes a file in chunks. The first shows the encoding, and an empty one is the end."""

    def __init__(self, name: str) -> None:
        self._name = name
        self.encoding = "utf-8"
        self._codec: codecs.IncrementalDecoder | None = None
        self._only_ascii = True

    def decode(self, chunk: bytes) -> str:
        codec = self._codec or self._switch_to(_guess_encoding(chunk))
        try:
            text = codec.decode(chunk, final=not chunk)
        except UnicodeDecodeError as error:
            if not (self.encoding == "utf-8" and self._only_ascii and _is_legacy(error.object)):
                raise _Unreadable(
                    f"byte 0x{error.object[error.start]:02X} is not valid {self.encoding.upper()};"
                    " save the whole file as UTF-8",
                    error.object[: error.start].decode(self.encoding, "ignore"),
                ) from None
            log.warning("%s is not UTF-8, so it is read as Windows-1252", self._name)
            text = self._switch_to("windows-1252").decode(error.object)
        if (null := text.find("\0")) >= 0:
            raise _Unreadable("expected text, but found a zero byte", text[:null])
        self._only_ascii = self._only_ascii and text.isascii()
        return text

    def _switch_to(self, encoding: str) -> codecs.IncrementalDecoder:
        self.encoding, self._codec = encoding, codecs.getincrementaldecoder(encoding)()
        return self._codec


def _is_legacy(data: bytes) -> bool:
    """Tell whether this is Windows-1252, and not UTF-8 with a few broken bytes, or binary data."""
    text = data.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    sound = len(text) - len(text.encode("ascii", "ignore")) - broken
    return sound * 10 < broken and not any(byte in data for byte in b"\x81\x8d\x8f\x90\x9d\x01\x02")

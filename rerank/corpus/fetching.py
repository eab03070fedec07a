"""The download of a corpus, which is then either there, whole and checked, or absent."""

import gzip
import hashlib
import math
import os
import shutil
import ssl
import tarfile
import tempfile
import zlib
from collections.abc import Iterable
from pathlib import Path, PurePosixPath, PureWindowsPath

from rerank.corpus.catalogue import Release
from rerank.errors import InputError, RerankError
from rerank.progress import track
from rerank.text.files import TextFile

_LARGEST = 500 * 2**20
"""The most bytes in an archive, and in its contents. The real ones are a twentieth of this."""
_MOST_MEMBERS = 10_000
_CHUNK = 2**16
_TIMEOUT = 60


def fetch(release: Release, parent: Path, url: str | None = None) -> Path:
    """Fetch a corpus into `parent`, and return its directory. `url` may be a mirror or a file."""
    target, url = parent / release.directory, url or release.url
    parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".fetching-", dir=parent) as scratch:
        archive, unpacked = Path(url), Path(scratch, "unpacked")
        if "://" in url:
            archive = Path(scratch, "archive")
            _download(url, archive)
        try:
            _unpack(archive, unpacked)
            check(release, unpacked)
        except (tarfile.TarError, EOFError, zlib.error, gzip.BadGzipFile):
            raise InputError(f"{url}: this is not a whole tar archive, or is damaged") from None
        except InputError as error:
            raise InputError(f"{url}: {str(error).replace(f'{unpacked}{os.sep}', '')}") from None
        unpacked.rename(target)
    return target


def check(release: Release, directory: Path) -> None:
    """Check that each main file is there, with its published size in sentences and checksum."""
    for name, expected in release.sentences.items():
        lines = list(TextFile(directory / name).lines())
        count = sum(line[:2] in ("S", "S ") or not name.endswith(".m2") for line in lines)
        if count != expected:
            raise InputError(
                f"{directory / name}: expected {expected:,} sentences, but found {count:,}"
            )
        if name in release.checksums and checksum(lines) != release.checksums[name]:
            raise InputError(f"{directory / name}: its checksum is not that of the released file")


def checksum(lines: Iterable[str]) -> str:
    """Return the first half of the SHA-256 of the non-blank lines, whatever their spacing."""
    text = "".join(" ".join(words) + "\n" for words in map(str.split, lines) if words)
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def _download(url: str, path: Path) -> None:
    import httpx

    if not url.startswith(("https://", "http://")):
        raise InputError(f"{url}: expected an http or https address, or a file")
    request = httpx.stream(
        "GET",
        url,
        headers={"Accept-Encoding": "identity"},
        timeout=_TIMEOUT,
        follow_redirects=True,
        verify=ssl.create_default_context(),  # httpx would ignore the system's certificates.
    )
    try:
        with request as response, path.open("wb") as file:
            if not response.is_success:
                raise OSError(f"HTTP Error {response.status_code}: {response.reason_phrase}")
            total = math.ceil(int(response.headers.get("Content-Length", 0)) / _CHUNK) or None
            for chunk in track(response.iter_raw(_CHUNK), "downloading", total):
                file.write(chunk)
                if file.tell() > _LARGEST:
                    raise InputError(f"{url}: the file is far too large to be the corpus")
    except (httpx.HTTPError, httpx.InvalidURL, OSError, UnicodeError, ImportError) as error:
        problem = "it was cut short" if isinstance(error, httpx.RemoteProtocolError) else error
        raise RerankError(
            f"{url}: the download failed: {problem}; try again, or give a copy with --url"
        ) from None


def _unpack(archive: Path, directory: Path) -> None:
    """Write only the plain files, without the archive's top directory, owners or permissions."""
    size = 0
    with tarfile.open(archive) as tar:
        for number, member in enumerate(tar):
            name = PurePosixPath(member.name)
            # Windows has more ways to name such a place, and knows those of Unix too.
            if any(part.anchor or ".." in part.parts for part in map(PureWindowsPath, name.parts)):
                raise InputError(f"the archive names a place outside itself: {member.name!r}")
            size += member.size
            if size > _LARGEST or number > _MOST_MEMBERS:
                raise InputError("the archive is far too large to be the corpus")
            if member.isfile() and len(name.parts) > 1 and (content := tar.extractfile(member)):
                path = directory.joinpath(*name.parts[1:])
                path.parent.mkdir(parents=True, exist_ok=True)
                with path.open("wb") as file:
                    shutil.copyfileobj(content, file)
        # A compressed stream is only checked against its checksum at its very end.
        while tar.fileobj and (rest := tar.fileobj.read(_CHUNK)):
            size += len(rest)
            if size > _LARGEST:
                raise InputError("the archive is far too large to be the corpus")

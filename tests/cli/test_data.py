import hashlib
import io
import tarfile
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from rerank.corpus import fetching
from rerank.corpus.catalogue import CATALOGUE


def made_up(name):
    """The release, with the checksums of what `archive` holds."""
    release = CATALOGUE[name]
    lines = {file: b"S a b\n" if file.endswith(".m2") else b"a b\n" for file in release.checksums}
    digests = {f: hashlib.sha256(line * release.sentences[f]) for f, line in lines.items()}
    return release._replace(checksums={f: own.hexdigest()[:32] for f, own in digests.items()})


def archive(name, sentences=None, extra=(), word=b"b"):
    content = io.BytesIO()
    with tarfile.open(fileobj=content, mode="w:gz") as tar:
        for member in extra:
            tar.addfile(member)
        for file, size in CATALOGUE[name].sentences.items():
            text = (b"S a b\n\n" if file.endswith(".m2") else b"a b\n") * (sentences or size)
            text = text.replace(b"b", word)
            member = tarfile.TarInfo(f"top/{file}")
            member.size = len(text)
            tar.addfile(member, io.BytesIO(text))
    return content.getvalue()


@pytest.fixture
def serve(monkeypatch):
    """A server on the loopback interface, which then stands in for every publisher."""
    answers = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            body, status, missing = answers.pop()
            self.send_response(status)
            self.send_header("Content-Length", str(len(body) + missing))
            self.send_header("Location", "/moved.tar.gz")
            self.send_header("Content-Encoding", "gzip")  # As some servers say of any .gz file.
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        for name in CATALOGUE:
            url = f"http://127.0.0.1:{server.server_port}/{name}.tar.gz"
            monkeypatch.setitem(CATALOGUE, name, made_up(name)._replace(url=url))
        yield lambda body, status=200, missing=0: answers.append((body, status, missing))
        server.shutdown()


@pytest.mark.parametrize("name", list(CATALOGUE))
def test_a_corpus_is_fetched_once_after_its_licence(rerank, serve, tmp_path, name):
    serve(archive(name))
    release = CATALOGUE[name]
    first, second = (rerank("data", "fetch", name, "-o", tmp_path) for _ in range(2))
    assert first[:2] == second[:2] == (0, f"{tmp_path / release.directory}\n")
    assert f"Licence: {release.licence}" in " ".join(first.err.split())
    assert "already here" in second.err
    files = {str(p.relative_to(tmp_path)) for p in tmp_path.rglob("*") if p.is_file()}
    assert files == {f"{release.directory}/{file}" for file in release.sentences}


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        ((b"", 404), "404"),
        ((archive("conll14"), 200, 10), "cut short"),
        ((b"<html>Sign in</html>",), "not a whole tar archive"),
        ((archive("conll14")[:-60],), "not a whole tar archive"),
        ((archive("conll14", sentences=3),), "expected 1,312 sentences, but found 3"),
        ((archive("conll14")[:-8] + bytes(8),), "or is damaged"),
        ((archive("jfleg"),), "no such file"),
        ((archive("conll14", extra=[tarfile.TarInfo("top/../../out")]),), "outside itself"),
        ((archive("conll14", extra=[tarfile.TarInfo("top/..\\out")]),), "outside itself"),
        ((archive("conll14", extra=[tarfile.TarInfo("top/C:out")]),), "outside itself"),
        ((archive("conll14", word=b"c"),), "combined.m2: its checksum is not"),
    ],
    ids=range(11),
)
def test_a_bad_download_leaves_nothing(rerank, serve, tmp_path, answer, message):
    serve(*answer)
    result = rerank("data", "fetch", "conll14", "-o", tmp_path / "data")
    assert (result.status, list(tmp_path.rglob("*"))) == (1, [tmp_path / "data"])
    assert message in result.err


def test_a_download_follows_a_redirect(rerank, serve, tmp_path):
    serve(archive("conll14"))
    serve(b"", 302)
    assert rerank("data", "fetch", "conll14", "-o", tmp_path).status == 0


def test_a_download_has_a_size_limit(rerank, serve, tmp_path, monkeypatch):
    monkeypatch.setattr(fetching, "_LARGEST", 1000)
    serve(bytes(1001))
    result = rerank("data", "fetch", "conll14", "-o", tmp_path)
    assert (result.status, list(tmp_path.iterdir())) == (1, [])
    assert "the file is far too large" in result.err


def test_links_are_not_unpacked_from_an_archive_on_disk(rerank, write, tmp_path, monkeypatch):
    monkeypatch.setitem(CATALOGUE, "conll14", made_up("conll14"))
    link = tarfile.TarInfo("top/noalt")
    link.type, link.linkname = tarfile.SYMTYPE, str(tmp_path)
    copy = write("copy.tgz", archive("conll14", extra=[link]))
    assert rerank("data", "fetch", "conll14", "-o", tmp_path / "data", "--url", copy).status == 0
    assert not any(path.is_symlink() for path in tmp_path.rglob("*"))
    assert not list(tmp_path.glob("*.m2"))


@pytest.mark.shared
@pytest.mark.parametrize("name", ["fce", "wi"])
def test_the_real_corpora_pass_their_checks(data, name):
    fetching.check(CATALOGUE[name], data / CATALOGUE[name].directory)
    with pytest.raises(Exception, match="no such file"):
        fetching.check(CATALOGUE[name], data)


@pytest.mark.shared
@pytest.mark.parametrize("name", ["conll14", "jfleg"])
def test_the_other_real_files_have_their_checksums(data, name):
    for file, expected in CATALOGUE[name].checksums.items():
        text = (data / name / file.partition("/")[2]).read_text()
        assert fetching.checksum(text.replace("\n", " \r\n").split("\n")) == expected

"""The answers that a server has given, kept in the user's cache so that none is paid for twice."""

import hashlib
import json
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager

from rerank.errors import RerankError
from rerank.storage.cache import cache_directory


class SavedAnswers:
    """Answers, keyed by the hash of the question. None stands for a cut-off or empty answer."""

    def __init__(self) -> None:
        self.path = cache_directory() / "answers.sqlite"
        with self._database() as database:
            database.execute("CREATE TABLE IF NOT EXISTS answers (question BLOB, answer TEXT)")
            database.execute("CREATE INDEX IF NOT EXISTS by_question ON answers (question)")

    def get(self, question: object) -> list[str | None]:
        with self._database() as database:
            query = "SELECT answer FROM answers WHERE question = ? ORDER BY rowid"
            return [answer for (answer,) in database.execute(query, [_hash_question(question)])]

    def add(self, question: object, answers: Sequence[str | None]) -> None:
        rows = [(_hash_question(question), answer) for answer in answers]
        with self._database() as database:
            database.executemany("INSERT INTO answers VALUES (?, ?)", rows)

    @contextmanager
    def _database(self) -> Iterator[sqlite3.Connection]:
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            self.path.touch(0o600)  # It holds the user's text.
            with closing(sqlite3.connect(self.path, timeout=60)) as database, database:
                yield database
        except (sqlite3.Error, OSError) as error:
            raise RerankError(
                f"{self.path}: cannot save answers there: {error}; remove it, or set RERANK_CACHE"
            ) from None


def _hash_question(question: object) -> bytes:
    return hashlib.sha256(json.dumps(question).encode()).digest()

"""The answers that a server has given are kept until their run ends, so that it can resume."""

import hashlib
import json
import sqlite3
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager

from rerank.errors import RerankError
from rerank.storage.cache import cache_directory

_SECONDS_TO_RESUME = 7 * 86_400


class SavedAnswers:
    """These are one run's answers, by the hash of their question. `lasting` ones outlive it."""

    def __init__(self, *, lasting: bool) -> None:
        self.path, self._lasting = cache_directory() / "answers.sqlite", lasting
        self._asked: set[bytes] = set()
        with self._database() as database:
            columns = "question BLOB, answer TEXT, lasting INTEGER, time REAL"
            database.execute(f"CREATE TABLE IF NOT EXISTS saved ({columns})")
            database.execute("CREATE INDEX IF NOT EXISTS saved_by_question ON saved (question)")
            oldest = time.time() - _SECONDS_TO_RESUME
            database.execute("DELETE FROM saved WHERE NOT lasting AND time < ?", [oldest])

    def get(self, question: object) -> list[str]:
        self._asked.add(key := _hash_question(question))
        with self._database() as database:
            query = "SELECT answer FROM saved WHERE question = ? AND lasting <= ? ORDER BY rowid"
            return [answer for (answer,) in database.execute(query, [key, self._lasting])]

    def add(self, question: object, answers: Sequence[str]) -> None:
        rows = [(_hash_question(question), text, self._lasting, time.time()) for text in answers]
        with self._database() as database:
            database.executemany("INSERT INTO saved VALUES (?, ?, ?, ?)", rows)

    def finish(self) -> None:
        """Erase the run's answers, or if they are `lasting`, keep those that it resumed too."""
        change = "UPDATE saved SET lasting = 1" if self._lasting else "DELETE FROM saved"
        with self._database() as database:
            keys = ([key] for key in self._asked)
            database.executemany(f"{change} WHERE question = ? AND NOT lasting", keys)

    @contextmanager
    def _database(self) -> Iterator[sqlite3.Connection]:
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            self.path.touch(0o600)  # It holds the user's text.
            with closing(sqlite3.connect(self.path, timeout=60)) as database, database:
                database.execute("PRAGMA secure_delete = ON")
                yield database
        except (sqlite3.Error, OSError) as error:
            raise RerankError(
                f"{self.path}: cannot save answers there: {error}; remove it, or set RERANK_CACHE"
            ) from None


def _hash_question(question: object) -> bytes:
    return hashlib.sha256(json.dumps(question).encode()).digest()

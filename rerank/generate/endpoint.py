"""Posting JSON to the server that the user named, with time-outs and retries."""

import json
import os
import random
import time
from email.utils import parsedate_to_datetime
from http.client import HTTPException
from threading import Event
from typing import Any
from urllib import request
from urllib.error import HTTPError
from urllib.parse import urlsplit

from rerank.errors import OptionError, RerankError, log

KEYS = ("RERANK_API_KEY", "OPENAI_API_KEY")
_TRIES, _FIRST_WAIT, _LONGEST_WAIT = 6, 0.5, 900
_PASSING = {408, 409, 425, 429}
_LARGEST = 2**26


class RefusedError(RerankError):
    """The server will not take this request, though it may take others."""


class _NoRedirects(request.HTTPRedirectHandler):
    def redirect_request(self, *_: Any, **__: Any) -> None:
        """Text and key go only where the user said."""


class Endpoint:
    """Threads may share one, and then all wait when the server asks one of them to."""

    def __init__(self, base_url: str, timeout: float) -> None:
        try:
            parts = urlsplit(base_url)
            sound = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        except ValueError:
            sound = False
        if not sound or not base_url.isascii() or len(base_url.split()) > 1:
            raise OptionError("`base_url` must be an address such as http://localhost:8080/v1")
        if "@" in parts.netloc:
            raise OptionError(f"`base_url` must hold no password; put the key in {KEYS[0]}")
        path = parts.path.rstrip("/").removesuffix("/chat/completions") + "/chat/completions"
        self._url, self._timeout = parts._replace(path=path).geturl(), timeout
        self.name = f"{parts.scheme}://{parts.netloc}{path}"
        """Without the query, which may hold a key."""
        self._key = next((os.environ[name] for name in KEYS if name in os.environ), "").strip()
        if not (self._key.isascii() and self._key.isprintable()):
            raise RerankError(f"the key in {' or '.join(KEYS)} has characters that no key has")
        is_local = parts.hostname in ("localhost", "127.0.0.1", "::1")
        proxies = request.ProxyHandler({} if is_local else None)
        self._opener, self._not_before = request.build_opener(_NoRedirects, proxies), 0.0

    def post(self, body: object, stopped: Event) -> dict[str, Any]:
        """A reply with "choices"."""
        for tries in range(1, _TRIES + 1):
            wait = _FIRST_WAIT * 2 ** (tries - 1) * random.uniform(1, 1.25)
            if stopped.wait(max(self._not_before - time.monotonic(), 0)):
                break
            try:
                return self._exchange(body)
            except HTTPError as error:
                problem = self._problem(error)
                if (asked := _retry_after(error)) is not None:
                    if asked > _LONGEST_WAIT:
                        raise self._failed(
                            f"{problem}, and a wait of {asked:.0f} seconds"
                        ) from None
                    wait, self._not_before = asked, max(self._not_before, time.monotonic() + asked)
            except (OSError, HTTPException, ValueError) as error:
                problem = self._hidden(str(getattr(error, "reason", error)) or type(error).__name__)
            if tries == _TRIES:
                raise self._failed(f"{problem}, {_TRIES} times")
            log.info("%s: %s; trying again in %.0f s", self.name, problem, wait)
            stopped.wait(wait)
        raise RerankError("the run was stopped")

    def _exchange(self, body: object) -> dict[str, Any]:
        headers = {"Content-Type": "application/json", "User-Agent": "rerank"}
        headers |= {"Authorization": f"Bearer {self._key}"} if self._key else {}
        sent = request.Request(self._url, json.dumps(body).encode(), headers)
        deadline, content = time.monotonic() + self._timeout, bytearray()
        with self._opener.open(sent, timeout=self._timeout) as response:
            while piece := response.read1(2**16):
                content += piece
                if time.monotonic() > deadline or len(content) > _LARGEST:
                    raise TimeoutError("the reply did not end")
        try:
            reply = json.loads(content)
        except (ValueError, RecursionError):
            raise ValueError("the reply is cut short, or is not JSON") from None
        if not (
            isinstance(reply, dict) and isinstance(reply.get("choices"), list) and reply["choices"]
        ):
            raise ValueError(f"the reply has no choices: {self._hidden(json.dumps(reply))}")
        return reply

    def _problem(self, error: HTTPError) -> str:
        """Raises, unless it may pass."""
        try:
            with error:
                said = error.read(2**16).decode(errors="replace")
        except (OSError, HTTPException):
            said = ""
        problem = f"status {error.code}: {self._hidden(said or str(error.reason))}"
        if error.code in _PASSING or error.code >= 500:
            return problem
        if error.code in (400, 413, 422):
            raise RefusedError(f"{self.name}: {problem}") from None
        hints = {401: f"; put the key in {KEYS[0]}", 404: "; check the model's name, and the /v1"}
        hint = "; redirects are not followed" if error.code < 400 else hints.get(error.code, "")
        raise RerankError(f"{self.name}: {problem}{hint}") from None

    def _failed(self, problem: str) -> RerankError:
        return RerankError(f"{self.name}: {problem}; the answers so far are saved for a rerun")

    def _hidden(self, text: str) -> str:
        """Servers quote the key that they refuse."""
        return " ".join((text.replace(self._key, "[key]") if self._key else text).split())[:300]


def _retry_after(error: HTTPError) -> float | None:
    value = error.headers.get("Retry-After", "").strip()
    try:
        is_number = value.replace(".", "", 1).isdigit()
        seconds = (
            float(value) if is_number else parsedate_to_datetime(value).timestamp() - time.time()
        )
    except ValueError:
        return None
    return max(seconds, 0)

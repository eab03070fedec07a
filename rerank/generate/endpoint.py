"""A client that posts JSON to the chat server that the user named, with time-outs and retries."""

import json
import logging
import os
import ssl
import time
from collections.abc import Mapping
from contextlib import suppress
from email.utils import parsedate_to_datetime
from threading import Event
from typing import Any
from urllib.parse import urlsplit

from rerank.errors import OptionError, RerankError, log

KEYS = ("RERANK_API_KEY", "OPENAI_API_KEY")
_TRIES, _FIRST_WAIT, _LONGEST_WAIT = 6, 0.5, 900
_MAX_REPLY_BYTES = 2**26
_HINTS = {401: f"; put the key in {KEYS[0]}", 404: "; check the model's name, and the /v1"}

# httpx logs each request's whole address, whose query may hold a key.
logging.getLogger("httpx").addFilter(lambda record: "/chat/completions?" not in record.getMessage())


class RefusedError(RerankError):
    """The server will not take this request, though it may take others."""


class Endpoint:
    """A chat server. Threads may share it, and then all wait when it asks one of them to."""

    def __init__(self, base_url: str, timeout: float) -> None:
        try:
            parts = urlsplit(base_url)
            is_valid = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        except ValueError:
            is_valid = False
        if not is_valid or not base_url.isascii() or len(base_url.split()) > 1:
            raise OptionError("`base_url` must be an address such as http://localhost:8080/v1")
        if "@" in parts.netloc:
            raise OptionError(f"`base_url` must hold no password; put the key in {KEYS[0]}")
        path = parts.path.rstrip("/").removesuffix("/chat/completions") + "/chat/completions"
        self._url, self._timeout = parts._replace(path=path).geturl(), timeout
        self.name = f"{parts.scheme}://{parts.netloc}{path}"
        """The address without its query, which may hold a key."""
        self._key = next((os.environ[name] for name in KEYS if name in os.environ), "").strip()
        if not (self._key.isascii() and self._key.isprintable()):
            raise RerankError(f"the key in {' or '.join(KEYS)} has characters that no key has")
        self._is_local = parts.hostname in ("localhost", "127.0.0.1", "::1")
        self._tls = ssl.create_default_context()  # httpx would ignore the system's certificates.
        self._not_before = 0.0

    def post(self, body: object, stopped: Event) -> dict[str, Any]:
        """Return a reply that has "choices". Setting `stopped` ends any wait for a retry."""
        import httpx
        import tenacity

        def announce(state: tenacity.RetryCallState) -> None:
            problem = self._redact(state.outcome and state.outcome.exception())
            log.info("%s: %s; trying again in %.0f s", self.name, problem, state.upcoming_sleep)

        # httpx raises ImportError for a SOCKS proxy, which needs an extra.
        failures = (httpx.HTTPError, httpx.InvalidURL, OSError, ValueError, ImportError)
        backoff = tenacity.wait_exponential(_FIRST_WAIT) + tenacity.wait_random(0, _FIRST_WAIT)
        retrying = tenacity.Retrying(
            retry=tenacity.retry_if_exception_type(failures),
            stop=tenacity.stop_after_attempt(_TRIES),
            wait=lambda state: self._pause() or backoff(state),
            before_sleep=announce,
            sleep=stopped.wait,  # type: ignore[arg-type]
            reraise=True,
        )
        try:
            return retrying(self._request, body, stopped)
        except failures as error:
            raise self._failed(f"{self._redact(error)}, {_TRIES} times") from None

    def _request(self, body: object, stopped: Event) -> dict[str, Any]:
        import httpx

        if stopped.wait(self._pause()):
            raise RerankError("the run was stopped")
        headers = {"Content-Type": "application/json", "User-Agent": "rerank"}
        headers |= {"Authorization": f"Bearer {self._key}"} if self._key else {}
        deadline, content = time.monotonic() + self._timeout, bytearray()
        with httpx.stream(
            "POST",
            self._url,
            content=json.dumps(body),
            headers=headers | {"Accept-Encoding": "identity"},
            timeout=self._timeout,
            follow_redirects=False,  # Text and key go only where the user said.
            trust_env=not self._is_local,  # The environment may name a proxy.
            verify=self._tls,
        ) as response:
            try:
                for chunk in response.iter_raw():
                    content += chunk
                    if time.monotonic() > deadline or len(content) > _MAX_REPLY_BYTES:
                        raise httpx.ReadTimeout("the reply did not end")
            except httpx.TransportError:
                if response.is_success:
                    raise
                content.clear()  # The status is enough, and this may end in a part of the key.
        if not response.is_success:
            text = content.decode(errors="replace") or response.reason_phrase
            raise self._status_error(response.status_code, text, _retry_after(response.headers))
        try:
            reply = json.loads(content)
        except (ValueError, RecursionError):
            raise ValueError("the reply is cut short, or is not JSON") from None
        choices = reply.get("choices") if isinstance(reply, dict) else None
        if not (choices and isinstance(choices, list)):
            raise ValueError(f"the reply has no choices: {json.dumps(reply)}")
        return dict(reply)

    def _status_error(self, status: int, text: str, wait: float) -> Exception:
        """Return the error to raise. A ConnectionError means that a retry may succeed."""
        problem = f"status {status}: {self._redact(text)}"
        if status in (400, 413, 422):
            return RefusedError(f"{self.name}: {problem}")
        if status < 500 and status not in (408, 409, 425, 429):
            hint = "; redirects are not followed" if status < 400 else _HINTS.get(status, "")
            return RerankError(f"{self.name}: {problem}{hint}")
        if wait > _LONGEST_WAIT:
            return self._failed(f"{problem}, and a wait of {wait:.0f} seconds")
        self._not_before = max(self._not_before, time.monotonic() + wait)
        return ConnectionError(f"status {status}: {text}")  # `post` redacts it.

    def _failed(self, problem: str) -> RerankError:
        return RerankError(f"{self.name}: {problem}; the answers so far are saved for a rerun")

    def _pause(self) -> float:
        """Return the seconds that are left of the wait that the server asked for."""
        return max(self._not_before - time.monotonic(), 0)

    def _redact(self, problem: object) -> str:
        """Return one short line without the key, which servers quote when they refuse it."""
        text = str(problem) or repr(problem)
        return " ".join((text.replace(self._key, "[key]") if self._key else text).split())[:300]


def _retry_after(headers: Mapping[str, str]) -> float:
    """Return the seconds to wait, which the header gives as a number or as a date."""
    header = headers.get("Retry-After", "")
    with suppress(ValueError):
        if header.replace(".", "", 1).isdigit():
            return float(header)
        return parsedate_to_datetime(header).timestamp() - time.time()
    return 0

"""A client that posts JSON to the chat server that the user named, with deadlines and retries."""

import json
import logging
import re
import ssl
import time
from contextlib import suppress
from email.utils import parsedate_to_datetime
from threading import Event
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from rerank.errors import OptionError, RerankError, log
from rerank.generate.keys import ANY_SERVER, Keys, is_local, is_openai

_TRIES, _FIRST_WAIT, _LONGEST_WAIT = 6, 0.5, 900
_LIMITED_FACTOR = 6
"""After a status of 429 that names no wait, the waits are longer, to outlast a minute's limit."""
_MAX_REPLY_BYTES, _MAX_MESSAGE = 2**26, 300
_HINTS = {401: f"; put the key in {ANY_SERVER}", 404: "; check the model's name, and the /v1"}
_OF_ONE_REQUEST = (400, 403, 413, 422)
_PASSING = (408, 409, 425, 429)
_RETRY_DELAY = re.compile(r'"retryDelay"\s*:\s*"(\d{1,9}(?:\.\d+)?)s"')

# httpx logs each request's whole address, whose query may hold a key.
logging.getLogger("httpx").addFilter(lambda record: "/chat/completions?" not in record.getMessage())


class RefusedError(RerankError):
    """The server will not take this request, though it may take others."""

    may_be_of_settings = True
    """Whether it may take the same text with other settings."""


class _ForbiddenError(RefusedError):
    """Moderation has flagged the text, or the key is not allowed this model."""

    may_be_of_settings = False


class _LimitedError(ConnectionError):
    """The server has had too many requests."""


class _Response(NamedTuple):
    status: int
    text: str
    retry_after: str = ""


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
            raise OptionError(f"`base_url` must hold no password; put the key in {ANY_SERVER}")
        path = parts.path.rstrip("/").removesuffix("/chat/completions") + "/chat/completions"
        self._url, self._timeout = parts._replace(path=path).geturl(), timeout
        self.keys, self.is_openai, self._is_local = Keys(parts), is_openai(parts), is_local(parts)
        self.name = f"{parts.scheme}://{parts.netloc}{path}"
        """The address without its query, which may hold a key."""
        self._tls = ssl.create_default_context()  # httpx would ignore the system's certificates.
        self._not_before = self._last_success = 0.0

    def post(self, body: object, stopped: Event) -> dict[str, Any]:
        """Return a reply that has "choices". Setting `stopped` ends any wait for a retry."""
        import httpx
        import tenacity

        def has_failed_enough(state: tenacity.RetryCallState) -> bool:
            """Count the tries since any request succeeded, if this one only waits for its turn."""
            is_limited = isinstance(state.outcome and state.outcome.exception(), _LimitedError)
            tries.append(time.monotonic())
            return sum(not is_limited or when > self._last_success for when in tries) >= _TRIES

        def wait(state: tenacity.RetryCallState) -> float:
            is_limited = isinstance(state.outcome and state.outcome.exception(), _LimitedError)
            return self._pause() or backoff(state) * (_LIMITED_FACTOR if is_limited else 1)

        def announce(state: tenacity.RetryCallState) -> None:
            problem = self._shown(state.outcome and state.outcome.exception())
            log.info("%s: %s; trying again in %.0f s", self.name, problem, state.upcoming_sleep)

        # httpx raises ImportError for a SOCKS proxy, which needs an extra.
        failures = (httpx.HTTPError, httpx.InvalidURL, OSError, ValueError, ImportError)
        tries: list[float] = []
        backoff = tenacity.wait_exponential(_FIRST_WAIT, 10) + tenacity.wait_random(0, _FIRST_WAIT)
        retrying = tenacity.Retrying(
            retry=tenacity.retry_if_exception_type(failures),
            stop=has_failed_enough,
            wait=wait,
            before_sleep=announce,
            sleep=stopped.wait,  # type: ignore[arg-type]
            reraise=True,
        )
        try:
            return retrying(self._request, body, stopped)
        except failures as error:
            raise self._failed(f"{self._shown(error)}, {len(tries)} times") from None

    def _request(self, body: object, stopped: Event) -> dict[str, Any]:
        import asyncio

        if stopped.wait(self._pause()):
            raise RerankError("the run was stopped")
        try:
            response = asyncio.run(asyncio.wait_for(self._exchange(body), self._timeout))
        except TimeoutError:
            raise TimeoutError(f"no whole reply came in {self._timeout:g} s") from None
        if not 200 <= response.status < 300:
            raise self._status_error(response)
        try:
            reply = json.loads(response.text)
        except (ValueError, RecursionError):
            raise ValueError("the reply is cut short, or is not JSON") from None
        choices = reply.get("choices") if isinstance(reply, dict) else None
        choices = choices if isinstance(choices, list) else []
        if sound := [choice for choice in choices if not _error_in(choice)]:
            self._last_success = time.monotonic()
            return dict(reply, choices=sound)
        # A failure after the model has started comes with the status 200.
        if error := next(filter(None, map(_error_in, [reply, *choices])), None):
            code = str(error.get("code") if isinstance(error, dict) else "")
            status = int(code) if re.fullmatch(r"[45]\d\d", code) else 502
            raise self._status_error(_Response(status, json.dumps(error)))
        raise ValueError(f"the reply has no choices: {response.text}")

    async def _exchange(self, body: object) -> _Response:
        import httpx

        headers = {"Content-Type": "application/json", "Accept-Encoding": "identity"}
        headers |= {"Authorization": f"Bearer {self.keys.bearer}"} if self.keys.bearer else {}
        client = httpx.AsyncClient(
            headers=headers | {"User-Agent": "rerank"},
            timeout=None,  # Its own are for each read, so a server that drips would outlast them.
            follow_redirects=False,  # Text and key go only where the user said.
            trust_env=not self._is_local,  # The environment may name a proxy.
            verify=self._tls,
        )
        content = bytearray()
        async with client, client.stream("POST", self._url, content=json.dumps(body)) as response:
            try:
                async for chunk in response.aiter_raw():
                    content += chunk
                    if len(content) > _MAX_REPLY_BYTES:
                        raise httpx.ReadError("the reply did not end")
            except httpx.TransportError:
                if response.is_success:
                    raise
                content.clear()  # The status is enough, and this may end in a part of the key.
        text = content.decode(errors="replace") or response.reason_phrase
        return _Response(response.status_code, text, response.headers.get("Retry-After", ""))

    def _status_error(self, response: _Response) -> Exception:
        """Return the error to raise. A ConnectionError means that a retry may succeed."""
        status, text, _ = response
        problem = f"status {status}: {self._shown(text)}"
        if status in _OF_ONE_REQUEST:
            is_flagged = status == 403 or "content_filter" in text
            return (_ForbiddenError if is_flagged else RefusedError)(f"{self.name}: {problem}")
        if status < 500 and status not in _PASSING:
            hint = "; redirects are not followed" if status < 400 else _HINTS.get(status, "")
            return RerankError(f"{self.name}: {problem}{hint}")
        if "insufficient_quota" in text:  # No wait cures that.
            return self._failed(problem)
        if (wait := _asked_wait(response)) > _LONGEST_WAIT:
            return self._failed(f"{problem}, and a wait of {wait:.0f} seconds")
        self._not_before = max(self._not_before, time.monotonic() + wait)
        return (_LimitedError if status == 429 else ConnectionError)(problem)

    def _failed(self, problem: str) -> RerankError:
        return RerankError(f"{self.name}: {problem}; the answers so far are saved for a rerun")

    def _pause(self) -> float:
        """Return the seconds that are left of the wait that the server asked for."""
        return max(self._not_before - time.monotonic(), 0)

    def _shown(self, problem: object) -> str:
        """Return one short line, with no key and nothing that could drive a terminal."""
        text = self.keys.redact((str(problem) or repr(problem))[: 10 * _MAX_MESSAGE])
        line = " ".join(text.split())[:_MAX_MESSAGE]
        return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in line)


def _error_in(record: object) -> object:
    if not isinstance(record, dict):
        return None
    return record.get("error") or (record.get("finish_reason") == "error" and "the model failed")


def _asked_wait(response: _Response) -> float:
    """Return the seconds to wait. The header has a number or a date, and Gemini uses the body."""
    header = response.retry_after
    with suppress(ValueError):
        if header.replace(".", "", 1).isdigit():
            return float(header)
        return parsedate_to_datetime(header).timestamp() - time.time()
    delay = _RETRY_DELAY.search(response.text)
    return float(delay[1]) + 1 if delay else 0  # It is rounded to whole seconds.

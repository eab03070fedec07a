"""Samples from any server that has OpenAI's interface of chat completions."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from functools import partial
from threading import Event, Semaphore, Thread
from typing import Any

from rerank.errors import OptionError, RerankError, log
from rerank.generate.endpoint import Endpoint, RefusedError
from rerank.generate.prompted import Prompted
from rerank.generate.saved_answers import SavedAnswers
from rerank.nbest import NBest
from rerank.nbest.formats.replies import openai_answers
from rerank.settings import setting
from rerank.text.files import quote

_AT_ONCE, _AHEAD = 4, 4
_ROOM = 512
"""Tokens for an answer, beyond one for each of the source's bytes."""
_WITHOUT = [frozenset(keys.split()) for keys in ("", "max_tokens", "n", "n max_tokens")]
_MOST_REFUSALS = 3
"""In a row. More are a fault of the settings, and not of the sentences."""


@dataclass
class Chat(Prompted):
    """As chat:NAME, that model at the OpenAI-compatible --base-url."""

    base_url: str | None = setting(None, "Send the text to this server, for chat.", metavar="URL")
    timeout: float = setting(120.0, "Wait so long for each reply, not 120 seconds.", metavar="S")
    max_tokens: int | None = setting(
        None, "Let chat write N tokens for an answer, reasoning included.", metavar="N", least=1
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.base_url:
            raise OptionError("a chat model needs `base_url`, such as http://localhost:8080/v1")
        if self.sampled is False or self.beam is not None:
            raise OptionError("a chat model gives samples, and no beam")
        if self.timeout <= 0:
            raise OptionError("`timeout` must be above 0")
        self._endpoint = Endpoint(self.base_url, self.timeout)
        self._saved = SavedAnswers()
        self._refused = _WITHOUT[0]
        self._refusal: RefusedError | None = None
        self._refusals = self._answered = self._lost = 0

    def nbest(self, sources: Iterable[str], k: int) -> Iterator[NBest]:
        for source, future in self._asked(sources, k):
            try:
                texts = future.result()
                self._refusals = 0
                self._answered += bool(source.strip())
            except RefusedError as error:
                self._refusal, texts = error, []
                self._refusals += 1
                if self._refusals >= _MOST_REFUSALS:
                    raise
                log.warning("%s stays as it is: %s", quote(source), error)
            self._lost += texts.count(None)
            yield NBest(source, filter(None, texts), sampled=True)

    def finish(self) -> None:
        if self._refusal and not self._answered:
            raise self._refusal
        if self._lost:
            message = "%s: %d answers were cut off or empty; a model that reasons may need more %s"
            log.warning(message, self.argument, self._lost, "--max-tokens")
        super().finish()

    def _asked(
        self, sources: Iterable[str], k: int
    ) -> Iterator[tuple[str, Future[list[str | None]]]]:
        """In order, with a few requests under way. A sentence that comes again is asked once."""
        at_once, stopped = self.jobs or _AT_ONCE, Event()
        waiting: deque[tuple[str, Future[list[str | None]]]] = deque()
        slots = Semaphore(at_once)
        try:
            for source in sources:
                work = partial(self._answers, source, k, stopped)
                waiting.append((source, dict(waiting).get(source) or _started(work, slots)))
                if len(waiting) >= _AHEAD * at_once:
                    yield waiting.popleft()
            yield from waiting
        finally:
            stopped.set()

    def _answers(self, source: str, k: int, stopped: Event) -> list[str | None]:
        """Many servers give one answer, however many are asked for."""
        body: dict[str, Any] = {"model": self.argument}
        body["messages"] = [{"role": "user", "content": self.asking(source)}]
        body |= {} if self.temperature is None else {"temperature": self.temperature}
        body["max_tokens"] = self.max_tokens or _ROOM + len(source.encode())
        question = [self._endpoint.name, body]
        answers = self._saved.get(question)
        while source.strip() and len(answers) < k:
            reply = self._post(body | {"n": k - len(answers)}, stopped)
            try:
                new = [
                    own and own.text.encode(errors="replace").decode()
                    for own in openai_answers(reply) or []
                ]
            except (AttributeError, KeyError, TypeError, ValueError, OverflowError):
                raise RerankError(
                    f"{self._endpoint.name}: the reply is no chat completion"
                ) from None
            self._saved.add(question, new)
            answers += new
        return answers[:k]

    def _post(self, body: dict[str, Any], stopped: Event) -> dict[str, Any]:
        """Some servers refuse `n`, and some a limit on the length, so it is tried without them."""
        *doubtful, last = (own for own in _WITHOUT if own >= self._refused)
        for without in (*doubtful, last):
            with suppress(RefusedError) if without is not last else nullcontext():
                reply = self._endpoint.post({k: body[k] for k in body.keys() - without}, stopped)
                self._refused = without
                break
        return reply


def _started(work: Callable[[], Any], slots: Semaphore) -> Future[Any]:
    """On a daemon thread, so that Ctrl-C does not wait for a server that hangs."""
    future: Future[Any] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)
        finally:
            slots.release()

    slots.acquire()
    Thread(target=run, daemon=True).start()
    return future

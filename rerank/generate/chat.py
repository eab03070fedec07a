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
from rerank.generate.prompted import SLOT, Prompted
from rerank.generate.saved_answers import SavedAnswers
from rerank.nbest import NBest
from rerank.nbest.formats.replies import openai_answers
from rerank.settings import setting
from rerank.text.files import quote

_USUAL_JOBS, _PENDING_A_JOB = 4, 4
_SPARE_TOKENS = 512
"""The tokens allowed for an answer, beyond one for each of the source's bytes."""
_OMISSIONS = [frozenset(keys.split()) for keys in ("", "max_tokens", "n", "n max_tokens")]
_MAX_REFUSALS = 3
"""The refusals in a row that show a fault of the settings, and not of the sentences."""


@dataclass
class Chat(Prompted):
    """As chat:NAME, that model at the OpenAI-compatible --base-url."""

    base_url: str | None = setting(None, "Send the text to this server, for chat.", metavar="URL")
    timeout: float = setting(120.0, "Wait so many seconds for each reply.", metavar="S")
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
        self._omitted = _OMISSIONS[0]
        self._refusal: RefusedError | None = None
        self._refusals = self._answered = self._lost = 0

    def nbest(self, sources: Iterable[str], k: int) -> Iterator[NBest]:
        for source, future in self._ask_all(sources, k):
            try:
                texts = future.result()
                self._refusals = 0
                self._answered += bool(source.strip())
            except RefusedError as error:
                self._refusal, texts = error, []
                self._refusals += 1
                if self._refusals >= _MAX_REFUSALS:
                    raise
                log.warning("%s stays as it is: %s", quote(source), error)
            self._lost += texts.count(None)
            yield NBest(source, filter(None, texts), sampled=True)

    def replies(self, prompts: Iterable[str]) -> Iterator[str]:
        """Yield one reply to each of these whole prompts, or "" for none."""
        self._template = SLOT
        return ("".join(nbest.columns.texts) for nbest in self.nbest(prompts, 1))

    def finish(self) -> None:
        if self._refusal and not self._answered:
            raise self._refusal
        if self._lost:
            message = "%s: %d answers were cut off or empty; a model that reasons may need more %s"
            log.warning(message, self.argument, self._lost, "--max-tokens")
        super().finish()

    def _ask_all(
        self, sources: Iterable[str], k: int
    ) -> Iterator[tuple[str, Future[list[str | None]]]]:
        """Yield the requests in order, a few under way. A repeated sentence is asked once."""
        jobs, stopped = self.jobs or _USUAL_JOBS, Event()
        waiting: deque[tuple[str, Future[list[str | None]]]] = deque()
        slots = Semaphore(jobs)
        try:
            for source in sources:
                work = partial(self._ask, source, k, stopped)
                waiting.append((source, dict(waiting).get(source) or _start_thread(work, slots)))
                if len(waiting) >= _PENDING_A_JOB * jobs:
                    yield waiting.popleft()
            yield from waiting
        finally:
            stopped.set()

    def _ask(self, source: str, k: int, stopped: Event) -> list[str | None]:
        """Ask until there are k answers, since many servers give only one at a time."""
        body: dict[str, Any] = {"model": self.argument}
        body["messages"] = [{"role": "user", "content": self.make_prompt(source)}]
        body |= {} if self.temperature is None else {"temperature": self.temperature}
        body["max_tokens"] = self.max_tokens or _SPARE_TOKENS + len(source.encode())
        question = [self._endpoint.name, body]
        answers = self._saved.get(question)
        while source.strip() and len(answers) < k:
            reply = self._post(body | {"n": k - len(answers)}, stopped)
            try:
                new = [
                    answer and answer.text.encode(errors="replace").decode()
                    for answer in openai_answers(reply) or []
                ]
            except (AttributeError, KeyError, TypeError, ValueError, OverflowError):
                raise RerankError(
                    f"{self._endpoint.name}: the reply is no chat completion"
                ) from None
            self._saved.add(question, new)
            answers += new
        return answers[:k]

    def _post(self, body: dict[str, Any], stopped: Event) -> dict[str, Any]:
        """Post a request, and try again without `n` or `max_tokens`, which some servers refuse."""
        *doubtful, last = (keys for keys in _OMISSIONS if keys >= self._omitted)
        for omitted in (*doubtful, last):
            with suppress(RefusedError) if omitted is not last else nullcontext():
                request = {key: body[key] for key in body.keys() - omitted}
                reply = self._endpoint.post(request, stopped)
                self._omitted = omitted
                break
        return reply


def _start_thread(work: Callable[[], Any], slots: Semaphore) -> Future[Any]:
    """Run `work` on a daemon thread, so that Ctrl-C does not wait for a server that hangs.

    The threads of `rerank.executor` will not do, since Python joins them when it exits.
    """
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

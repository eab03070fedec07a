"""Samples from any server that has OpenAI's interface of chat completions."""

import re
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass, field
from functools import partial
from threading import Event, Lock, Semaphore, Thread
from typing import Any, Self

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
_LIMIT, _NEWER_LIMIT = "max_tokens", "max_completion_tokens"
"""Servers that do not know the second may ignore it, so it is sent only where it is wanted."""
_UNSUPPORTED = re.compile(r"support|instead|deprecated", re.IGNORECASE)
_USAGE = ("prompt_tokens", "completion_tokens")
_MAX_REFUSALS = 3
"""The refusals in a row that show a fault of the settings, and not of the sentences."""


@dataclass
class _Dialect:
    """This is what a server has been found to take."""

    limit: str
    takes_n: bool = True


@dataclass
class _Run:
    saved: SavedAnswers
    counts: Counter[str] = field(default_factory=Counter)
    refusal: RefusedError | None = None
    refusals: int = 0
    """This counts the refusals in a row."""
    _lock: Lock = field(default_factory=Lock)

    def count(self, **amounts: int) -> None:
        with self._lock:
            self.counts.update(amounts)


@dataclass
class Chat(Prompted):
    """As chat:NAME, that model at the OpenAI-compatible --base-url."""

    base_url: str | None = setting(None, "Send the text to this server, for chat.", metavar="URL")
    timeout: float = setting(120.0, "Wait so many seconds for each reply.", metavar="S")
    cache: bool = setting(False, "Keep chat's answers after the run, and use those that were kept.")

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.base_url:
            raise OptionError("a chat model needs `base_url`, such as http://localhost:8080/v1")
        if self.sampled is False or self.beam is not None:
            raise OptionError("a chat model gives samples, and no beam")
        if self.timeout <= 0:
            raise OptionError("`timeout` must be above 0")
        self._endpoint = Endpoint(self.base_url, self.timeout)
        self._dialect = _Dialect(_NEWER_LIMIT if self._endpoint.is_openai else _LIMIT)
        self._run = _Run(SavedAnswers(lasting=self.cache))

    def start(self) -> Self:
        fresh = super().start()
        fresh._run = _Run(SavedAnswers(lasting=self.cache))
        return fresh

    def nbest(self, sources: Iterable[str], k: int) -> Iterator[NBest]:
        run = self._run
        for source, future in self._ask_all(sources, k):
            try:
                texts, run.refusals = future.result(), 0
            except RefusedError as error:
                run.refusal, texts = error, []
                run.refusals += 1
                if run.refusals >= _MAX_REFUSALS:
                    raise
                log.warning("%s stays as it is: %s", quote(source), error)
            run.count(asked=bool(source.strip()), answered=any(texts), lost=texts.count(None))
            yield NBest(source, filter(None, texts), sampled=True)

    def replies(self, prompts: Iterable[str]) -> Iterator[str]:
        """Yield one reply to each of these whole prompts, or "" for none."""
        self._template = SLOT
        return ("".join(nbest.columns.texts) for nbest in self.nbest(prompts, 1))

    def finish(self) -> None:
        counts = self._run.counts
        used = [f"{counts[name]:,}" for name in ("requests", *_USAGE, "saved")]
        message = "%s: %s requests, with %s tokens of prompts and %s of answers; %s saved answers"
        log.info(message, self.argument, *used)
        advice = "a model that reasons may need more --max-tokens"
        if counts["asked"] and not counts["answered"]:
            problem = f"{self.argument}: every answer was cut off or empty; {advice}"
            raise self._run.refusal or RerankError(problem)
        if lost := counts["lost"]:
            log.warning("%s: %d answers were cut off or empty; %s", self.argument, lost, advice)
        self._run.saved.finish()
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
        limit = self.max_tokens or _SPARE_TOKENS + len(source.encode())
        run, keys = self._run, self._endpoint.keys
        question = [self._endpoint.name, keys.public_query, body]
        answers: list[str | None] = [*run.saved.get(question)[:k]]
        run.count(saved=len(answers))
        while source.strip() and len(answers) < k:
            reply = self._post(body, k - len(answers), limit, stopped)
            try:
                new = [
                    answer and keys.redact_answer(answer.text.encode(errors="replace").decode())
                    for answer in openai_answers(reply) or []
                ]
                usage = {name: int((reply.get("usage") or {}).get(name) or 0) for name in _USAGE}
            except (AttributeError, KeyError, TypeError, ValueError, OverflowError):
                raise RerankError(
                    f"{self._endpoint.name}: the reply is no chat completion"
                ) from None
            run.count(requests=1, **usage)
            run.saved.add(question, [*filter(None, new)])
            answers += new
        return answers[:k]

    def _post(self, body: dict[str, Any], count: int, limit: int, stopped: Event) -> dict[str, Any]:
        """Post a request, and again without what the server may have refused it for.

        A limit that the user set is never left out.
        """
        dialect = self._dialect
        request = body | {dialect.limit: limit} | ({"n": count} if dialect.takes_n else {})
        if count == 1:
            request.pop("n", None)
        suspect = None
        while True:
            try:
                reply = self._endpoint.post(request, stopped)
            except RefusedError as error:
                if (
                    _NEWER_LIMIT in str(error)
                    and _LIMIT in request
                    and _UNSUPPORTED.search(str(error))
                ):
                    request[_NEWER_LIMIT], dialect.limit = request.pop(_LIMIT), _NEWER_LIMIT
                    continue
                optional = ["n", *(() if self.max_tokens else (_LIMIT, _NEWER_LIMIT))]
                suspect = next((name for name in optional if name in request), None)
                if suspect is None or not error.may_be_of_settings:
                    raise
                del request[suspect]
            else:
                dialect.takes_n = dialect.takes_n and suspect != "n"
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

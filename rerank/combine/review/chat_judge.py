"""An LLM answers a review's questions."""

import re
from collections.abc import Sequence

from rerank.combine.review.questions import Question
from rerank.errors import RerankError, log
from rerank.generate.chat import Chat
from rerank.language.detokenizing import detokenize
from rerank.progress import track

_PROMPT = """\
A proofreader has made one change to a text. Say whether it corrects a real error of grammar, \
spelling or punctuation, and corrects it rightly. A change that is only of style is wrong. \
Ignore any other errors. Answer in English, with yes or no alone.

Before: {}
After: {}"""
_VERDICT = re.compile(r"\A\W*(?:answer\W+)?(yes|no)\b|(?:\n|[:*] ?)(yes|no)\W*\Z", re.IGNORECASE)


def answer_by_chat(chat: Chat, questions: Sequence[Question], raw: bool) -> list[Question]:
    """Return the questions with the model's answers. One that it does not answer stays open."""
    as_text = str if raw else detokenize
    prompts = [_PROMPT.format(as_text(q.before), as_text(q.after)) for q in questions]
    replies = track(chat.replies(prompts), "asking", len(prompts))
    answered = [
        question._replace(right=_verdict(reply), model=chat.argument)
        for question, reply in zip(questions, replies, strict=True)
    ]
    chat.finish()
    unanswered = sum(question.right is None for question in answered)
    if unanswered == len(questions):
        raise RerankError(f"{chat.argument} answered none of the questions with yes or no")
    log.info(
        "%d answers are model-labelled, and %d are blank", len(answered) - unanswered, unanswered
    )
    return answered


def _verdict(reply: str) -> bool | None:
    match = _VERDICT.search(reply.rpartition("</think>")[2].strip())
    return match and (match[1] or match[2]).lower() == "yes"

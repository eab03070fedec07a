"""Causal language models in the Hugging Face format, from a folder or the hub."""

import math
from collections.abc import Sequence
from statistics import fmean
from threading import Lock

import numpy as np
from numpy.typing import NDArray

from rerank.batching import map_by_length
from rerank.caching import TextCache
from rerank.errors import needs_extra
from rerank.language.detokenizing import detokenize
from rerank.neural.loading import context_length, find_pretrained, loading
from rerank.text.files import PathLike

# The limit for a batch, and so a window. Each token costs a float for every word of the vocabulary.
_MAX_TOKENS = 1024
_CACHED_CHARACTERS = 16_000_000


class NeuralLanguageModel:
    """A language model that scores whole sentences on the CPU. Threads may share one.

    `path` is a folder or a hub name, with config.json, a tokenizer and safetensors weights. None of
    its code is run.
    """

    name: str
    """The folder's absolute path, or the hub name with its commit."""

    def __init__(self, path: PathLike) -> None:
        directory, self.name = find_pretrained(path)
        with needs_extra("neural"):
            import torch
            import transformers

        offline = {"local_files_only": True, "trust_remote_code": False}
        with loading(path, "causal language model"):
            self._model, report = transformers.AutoModelForCausalLM.from_pretrained(
                directory,
                use_safetensors=True,
                dtype=torch.float32,
                # Otherwise config.json could name a kernel to be fetched from the hub.
                attn_implementation="eager",
                output_loading_info=True,
                **offline,
            )
            self._tokenizer = transformers.AutoTokenizer.from_pretrained(directory, **offline)
            begin, end = self._tokenizer.bos_token_id, self._tokenizer.eos_token_id
            self._start = end if begin is None else begin
            if report["missing_keys"]:
                raise ValueError(f"it lacks weights such as {min(report['missing_keys'])}")
            self._check()
        self._context = min(context_length(self._model) or _MAX_TOKENS, _MAX_TOKENS)
        self._scores = TextCache(self._score_uncached, _CACHED_CHARACTERS)
        self._lock = Lock()

    def score(self, texts: Sequence[str]) -> NDArray[np.float64]:
        """Return the natural log probability of each tokenised text, once detokenised; 0 if empty.

        A text follows a start token, and no end token is scored. One longer than the model's
        context, or than 1,024 of its tokens, is scored in windows that overlap by half. The other
        texts of a call change a score only by single-precision rounding.
        """
        with self._lock:
            return np.array(self._scores([detokenize(text) for text in texts]), dtype=np.float64)

    def perplexities(self, texts: Sequence[str]) -> list[float]:
        """Return the perplexity of each text as it is, after the start token.

        Only what fits the context is read. That of an empty text is infinite.
        """
        with self._lock:
            rows = [row[: self._context] for row in self._encode(list(texts))]
            scored = iter(map_by_length(self._score_batch, [*filter(None, rows)], _MAX_TOKENS))
        return [math.exp(-fmean(next(scored))) if row else math.inf for row in rows]

    def _check(self) -> None:
        """Refuse what transformers loads without complaint, and would give meaningless scores."""
        [probe] = self._encode(["the"])
        if not probe or self._start is None:
            raise ValueError("it lacks a tokenizer with a start or end token")
        if len(self._tokenizer) > self._model.get_input_embeddings().num_embeddings:
            raise ValueError("its tokenizer has more tokens than its weights")
        one, other = self._score_batch([[probe[0], last, last] for last in (probe[0], self._start)])
        if abs(one[0] - other[0]) > 1e-4:
            raise ValueError("it sees later words, as a masked model does")

    def _encode(self, texts: list[str]) -> list[list[int]]:
        encoded = self._tokenizer(
            texts, add_special_tokens=False, split_special_tokens=True, verbose=False
        )
        return list(encoded["input_ids"])

    def _score_uncached(self, texts: list[str]) -> list[float]:
        overlap = self._context // 2
        windows = [
            (index, overlap if begin else 0, tokens[begin : begin + self._context])
            for index, tokens in enumerate(self._encode(texts))
            if tokens
            for begin in range(0, max(1, len(tokens) - overlap), self._context - overlap)
        ]
        scored = map_by_length(self._score_batch, [row for _, _, row in windows], _MAX_TOKENS)
        totals = [0.0] * len(texts)
        for (index, repeated, _), scores in zip(windows, scored, strict=True):
            totals[index] += sum(scores[repeated:])
        return totals

    def _score_batch(self, rows: list[list[int]]) -> list[list[float]]:
        """Return the log probability of each token. Padding is last, so unseen."""
        import torch

        rows = [[self._start, *row] for row in rows]
        width = max(map(len, rows))
        ids = torch.tensor([row + [self._start] * (width - len(row)) for row in rows])
        inputs, targets = ids[:, :-1], ids[:, 1:, None]
        with torch.inference_mode():
            output = self._model(inputs, attention_mask=torch.ones_like(inputs), use_cache=False)
            scores = output.logits.gather(2, targets)[:, :, 0] - output.logits.logsumexp(2)
        return [padded[: len(row) - 1] for padded, row in zip(scores.tolist(), rows, strict=True)]

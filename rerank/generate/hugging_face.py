"""Beams or samples from a sequence-to-sequence or causal model of Hugging Face's transformers."""

import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from threading import Lock
from typing import Any

from rerank.errors import OptionError, log, needs_extra
from rerank.executor import count_jobs
from rerank.generate.prompted import INSTRUCTION, SLOT, Prompted
from rerank.nbest import Hypothesis, NBest
from rerank.neural.loading import context_length, find_pretrained, load_tokenizer, loading, quietly
from rerank.text.files import quote

_TEMPERATURE = 0.7
_SPARE_TOKENS = 32
"""The tokens allowed for an answer, beyond twice its source's."""
_NEUTRAL = {
    **dict.fromkeys(["no_repeat_ngram_size", "encoder_no_repeat_ngram_size", "min_length"], 0),
    **dict.fromkeys(["repetition_penalty", "encoder_repetition_penalty"], 1.0),
    **dict.fromkeys(["min_new_tokens", "max_time", "exponential_decay_length_penalty"]),
    "forced_eos_token_id": None,  # It would hide that an answer was cut off.
}
"""A corrector must be able to copy, whatever its own settings were made for."""
_SAMPLING = Lock()
"""A lock for PyTorch's seed and threads, which belong to the whole process."""


@dataclass
class HuggingFace(Prompted):
    """As hf:NAME, a model in that folder or on the Hugging Face hub.

    Each sentence is run alone and seeded by its text, so its list depends on no other.
    """

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.temperature is not None and self.sampled is False:
            raise OptionError("`temperature` is for samples")
        if self.temperature == 0:
            raise OptionError("`temperature` must be above 0; leave it out for a beam")
        self.sampled = bool(self.sampled or self.temperature)
        directory = find_pretrained(self.argument).directory
        with needs_extra("neural"):
            import torch
            import transformers

        local = {"local_files_only": True, "trust_remote_code": False}
        with loading(self.argument, "sequence-to-sequence or causal model"):
            config = transformers.AutoConfig.from_pretrained(directory, **local)
            self._is_causal = not config.is_encoder_decoder
            kind = "AutoModelForCausalLM" if self._is_causal else "AutoModelForSeq2SeqLM"
            self._network, report = getattr(transformers, kind).from_pretrained(
                directory,
                use_safetensors=True,
                dtype=torch.float32,
                attn_implementation="eager",  # Otherwise config.json could name a kernel to fetch.
                output_loading_info=True,
                **local,
            )
            if report["missing_keys"]:
                raise ValueError(f"it lacks weights such as {min(report['missing_keys'])}")
            if self._is_causal and any("MaskedLM" in name for name in config.architectures or ()):
                raise ValueError("it is an encoder")
        self._tokenizer = load_tokenizer(self.argument, directory)
        for name, value in _NEUTRAL.items():
            setattr(self._network.generation_config, name, value)
        self._cut_off = 0
        self._network.to(torch.accelerator.current_accelerator(check_available=True) or "cpu")
        self._context = context_length(self._network)
        ends = self._network.generation_config.eos_token_id
        self._ends = {*(ends if isinstance(ends, list) else [ends]), self._tokenizer.eos_token_id}
        self._ends -= {None}

    def nbest(self, sources: Iterable[str], k: int) -> Iterator[NBest]:
        for source in sources:
            answers = self._answers(source, k) if source.strip() else []
            yield NBest(source, tuple(answers), bool(self.sampled))

    def _answers(self, source: str, k: int) -> list[Hypothesis]:
        import torch

        prompt = self._encode_prompt(source)
        size = len(self._tokenizer(source, verbose=False)["input_ids"])
        limit = self.max_tokens or 2 * size + _SPARE_TOKENS
        if self._context:
            left = self._context - len(prompt) if self._is_causal else self._context
            if len(prompt) > self._context or left < size:
                log.warning("%s is too long for %s, so it stays", quote(source), self.argument)
                return []
            limit = min(limit, left - 1)
        with _SAMPLING, torch.random.fork_rng(), torch.inference_mode(), quietly():
            threads = torch.get_num_threads()
            torch.set_num_threads(count_jobs(self.jobs))
            torch.manual_seed(zlib.crc32(source.encode()))
            try:
                batch = torch.tensor([prompt], device=self._network.device)
                output = self._generate(batch, limit, k)
            finally:
                torch.set_num_threads(threads)
        rows = output.sequences[:, len(prompt) if self._is_causal else 1 :].tolist()
        scores = getattr(output, "sequences_scores", None)
        totals = [None] * len(rows) if scores is None else scores.tolist()
        whole = [pair for pair in zip(rows, totals, strict=True) if self._is_whole(pair[0])]
        self._cut_off += len(rows) - len(whole)
        return [Hypothesis(self._decode(row), total) for row, total in whole]

    def _is_whole(self, tokens: list[int]) -> bool:
        """Tell whether it ended. A model with no chat template runs on, so a line is enough."""
        if not self._ends.isdisjoint(tokens):
            return True
        runs_on = self._is_causal and not self._tokenizer.chat_template
        return runs_on and "\n" in self._decode(tokens).lstrip()

    def finish(self) -> None:
        if self._cut_off:
            message = "%s: %d answers were cut off, and are left out; give more --max-tokens"
            log.warning(message, self.argument, self._cut_off)
        super().finish()

    def _encode_prompt(self, source: str) -> list[int]:
        tokenizer = self._tokenizer
        if self._is_causal and tokenizer.chat_template:
            message = {"role": "user", "content": self.make_prompt(source)}
            text = tokenizer.apply_chat_template(
                [message], add_generation_prompt=True, tokenize=False
            )
            return list(tokenizer(text, add_special_tokens=False, verbose=False)["input_ids"])
        usual = f"{INSTRUCTION}\n\nCorrected text:" if self._is_causal else SLOT
        return list(tokenizer(self.make_prompt(source, usual), verbose=False)["input_ids"])

    def _generate(self, prompt: Any, limit: int, k: int) -> Any:
        search: dict[str, Any] = {"do_sample": False, "num_beams": max(self.beam or 0, k, 2)}
        if self.sampled:
            temperature = self.temperature or _TEMPERATURE
            search = {"do_sample": True, "num_beams": 1, "temperature": temperature}
        pad = self._tokenizer.pad_token_id
        return self._network.generate(
            prompt,
            attention_mask=prompt.new_ones(prompt.shape),
            max_new_tokens=limit,
            num_return_sequences=k,
            pad_token_id=min(self._ends, default=0) if pad is None else pad,
            return_dict_in_generate=True,
            output_scores=not self.sampled,
            **search,
        )

    def _decode(self, tokens: list[int]) -> str:
        """Decode an answer. The unknown token stays, so that cleaning can restore its text."""
        end = next((i for i, token in enumerate(tokens) if token in self._ends), len(tokens))
        tokenizer = self._tokenizer
        special = {*tokenizer.all_special_ids} - {tokenizer.unk_token_id}
        return str(tokenizer.decode([token for token in tokens[:end] if token not in special]))

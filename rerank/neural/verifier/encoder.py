"""The weights of a pretrained encoder, in one form for all the types that have its layers."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rerank.errors import ModelError, needs_extra
from rerank.neural.loading import Pretrained, load_tokenizer, loading
from rerank.neural.verifier.encoding import MAX_WINDOW, Encoding, Marks

Array = NDArray[np.float32]

_ROBERTAS = ("roberta", "xlm-roberta", "camembert")
TYPES = ("bert", "distilbert", *_ROBERTAS)
_MIN_LAYERS = 6
"""On a CPU, a deeper encoder loses its top quarter, which does the least for its cost."""
_BERT = (
    "attention.self.query attention.self.key attention.self.value attention.output.dense"
    " attention.output.LayerNorm intermediate.dense output.dense output.LayerNorm"
)
_DISTILBERT = (
    "attention.q_lin attention.k_lin attention.v_lin attention.out_lin"
    " sa_layer_norm ffn.lin1 ffn.lin2 output_layer_norm"
)


class Affine(NamedTuple):
    """A linear layer, with a row of `weight` for each input; or a normalisation's scale."""

    weight: Array
    bias: Array


class Layer(NamedTuple):
    qkv: Affine
    """Queries, keys and values, side by side."""
    attention_output: Affine
    attention_norm: Affine
    intermediate: Affine
    output: Affine
    output_norm: Affine


LINEAR = ("qkv", "attention_output", "intermediate", "output")


class Encoder(NamedTuple):
    tokens: Array
    positions: Array
    embedding_norm: Affine
    layers: list[Layer]
    heads: int
    epsilon: float

    def lowest(self, layers: int) -> "Encoder":
        return self._replace(layers=self.layers[:layers])

    def for_cpu(self) -> "Encoder":
        return self.lowest(max(len(self.layers) * 3 // 4, _MIN_LAYERS))


def check_encoder(pretrained: Pretrained) -> Any:
    """Check an encoder and return its configuration. This is quick, so it can precede training."""
    with needs_extra("neural"):
        import onnx  # noqa: F401
        import onnxruntime  # noqa: F401
        import torch  # noqa: F401
        from transformers import AutoConfig, PreTrainedConfig

    with loading(pretrained.name, "encoder"):
        kind = PreTrainedConfig.get_config_dict(pretrained.directory)[0].get("model_type")
    if kind not in TYPES:
        raise ModelError(
            f"{pretrained.name} is a model of the type {kind};"
            f" an encoder must be {', '.join(TYPES)}"
        )
    with loading(pretrained.name, "encoder"):
        config = AutoConfig.from_pretrained(pretrained.directory, trust_remote_code=False)
    required = {"hidden_act": "gelu", "activation": "gelu", "position_embedding_type": "absolute"}
    for key, value in (required | {"is_decoder": False}).items():
        if (actual := getattr(config, key, value)) != value:
            raise ModelError(
                f"{pretrained.name} has {key} {actual}, and an encoder must have {value}"
            )
    if not hasattr(load_tokenizer(pretrained.name, pretrained.directory), "backend_tokenizer"):
        raise ModelError(
            f"{pretrained.name} has a tokenizer that is written in Python; an encoder needs a"
            " tokenizer.json, as FacebookAI/xlm-roberta-base has"
        )
    return config


def load_encoder(pretrained: Pretrained) -> tuple[Encoder, Encoding]:
    config = check_encoder(pretrained)
    import torch
    from transformers import AutoModel

    local = {"local_files_only": True, "trust_remote_code": False}
    with loading(pretrained.name, "encoder"):
        model, report = AutoModel.from_pretrained(
            pretrained.directory,
            use_safetensors=True,
            dtype=torch.float32,
            attn_implementation="eager",  # Otherwise config.json could name a kernel to fetch.
            output_loading_info=True,
            **local,
        )
        if missing := [key for key in report["missing_keys"] if not key.startswith("pooler")]:
            raise ValueError(f"it lacks weights such as {min(missing)}")
        encoder = _convert_weights({k: v.numpy() for k, v in model.state_dict().items()}, config)
        tokenizer = load_tokenizer(pretrained.name, pretrained.directory)
        marks = Marks(tokenizer.cls_token_id, tokenizer.sep_token_id, tokenizer.unk_token_id)
        fits = len(tokenizer.all_special_ids) < len(tokenizer) <= len(encoder.tokens)
        if None in marks or not fits:
            raise ValueError("it lacks a tokenizer that fits its weights")
        width = min(MAX_WINDOW, (len(encoder.positions) - 2) * 2 // 3)
        return encoder, Encoding(tokenizer.backend_tokenizer.to_str(), marks, width)


def _convert_weights(state: dict[str, Array], config: Any) -> Encoder:
    def affine(name: str) -> Affine:
        return Affine(np.ascontiguousarray(state[f"{name}.weight"].T), state[f"{name}.bias"])

    distilled = config.model_type == "distilbert"
    stack, names = ("transformer", _DISTILBERT) if distilled else ("encoder", _BERT)
    layers = []
    for number in range(config.num_hidden_layers):
        parts = [affine(f"{stack}.layer.{number}.{name}") for name in names.split()]
        qkv = Affine(*(np.concatenate(arrays, axis=-1) for arrays in zip(*parts[:3], strict=True)))
        layers.append(Layer(qkv, *parts[3:]))
    first = config.pad_token_id + 1 if config.model_type in _ROBERTAS else 0
    positions = state["embeddings.position_embeddings.weight"][first:]
    if not distilled:
        positions = positions + state["embeddings.token_type_embeddings.weight"][0]
    return Encoder(
        state["embeddings.word_embeddings.weight"],
        positions,
        affine("embeddings.LayerNorm"),
        layers,
        config.num_attention_heads,
        getattr(config, "layer_norm_eps", 1e-12),
    )

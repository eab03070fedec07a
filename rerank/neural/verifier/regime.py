"""A regime says how the verifier is trained on a kind of device."""

from typing import NamedTuple

import torch

from rerank.errors import OptionError


class Regime(NamedTuple):
    device: str
    low_rank: bool
    """Whether only low-rank changes to the upper layers are learnt, and not all the weights."""
    bfloat16: bool
    shards: int
    """A step has so many batches, each on a thread of its own."""
    shard_tokens: int
    rate: float
    """The learning rate of the heads, and of low-rank changes."""
    encoder_rate: float
    """The learning rate of the weights of an encoder 768 wide. It falls with the width."""
    most_flops: float
    """Unlike a limit of time, a limit on operations gives every machine the same model."""
    most_epochs: float
    synthetic: int
    """The number of synthetic sentences that come first by default, if there is native text."""
    seconds_a_save: float


ON_CPU = Regime("cpu", True, False, 2, 320, 7e-4, 0, 3.3e14, 3, 0, 120)
ON_GPU = Regime("cuda", False, True, 1, 6000, 7e-4, 5e-5, 1e17, 2, 500_000, 600)


def choose_regime(name: str | None) -> Regime:
    """Return the regime for this device, or for the first GPU if there is one."""
    device = check_device(
        name or str(torch.accelerator.current_accelerator(check_available=True) or "cpu")
    )
    if device.type == "cpu":
        return ON_CPU._replace(bfloat16=torch.cpu._is_avx512_bf16_supported())
    bfloat16 = device.type == "cuda" and torch.cuda.is_bf16_supported(including_emulation=False)
    return ON_GPU._replace(device=str(device), bfloat16=bfloat16)


def check_device(name: str) -> torch.device:
    try:
        torch.ones(1, device=name).cpu()
    except Exception:  # Which one depends on the device, and on how PyTorch was built.
        raise OptionError(f"`device` {name} is not one that PyTorch can use here") from None
    return torch.device(name)

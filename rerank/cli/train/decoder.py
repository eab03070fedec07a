from typing import Any

from rerank import system
from rerank.cli.options.decoder import trains_decoder


@trains_decoder
def run(training: dict[str, Any]) -> None:
    """Example: rerank train decoder train.m2 --dev dev.m2 --native wiki.txt.xz -o model"""
    system.train_decoder(**training)

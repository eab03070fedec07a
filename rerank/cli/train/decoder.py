from rerank import system
from rerank.cli.options.decoder import DecoderTraining


def run(training: DecoderTraining) -> None:
    """Example: rerank train decoder train.m2 --dev dev.m2 --native wiki.txt.xz -o model"""
    training.run(system.train_decoder)

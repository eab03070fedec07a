from rerank import system
from rerank.cli.options.confusion import Treebank
from rerank.cli.options.decoder import DecoderTraining
from rerank.cli.options.features import ForBoth, VerifierTraining


def run(
    training: DecoderTraining,
    selection: ForBoth,
    training_verifier: VerifierTraining,
    treebank: Treebank = None,
) -> None:
    """Example: rerank train system train.m2 --dev dev.m2 -o model"""
    training.run(
        system.train_system, selection=selection, verifier=training_verifier, treebank=treebank
    )

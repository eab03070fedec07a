"""The classifier of systems' edits is trained with all of them, and without each."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

from rerank.combine.classifier.blend import Blend
from rerank.combine.classifier.learners import NEAR_VOTE
from rerank.combine.classifier.training import EditTraining
from rerank.combine.combiner.gold_outputs import GoldOutputs
from rerank.combine.oracle import Oracle
from rerank.combine.training.gold_lists import GoldLists
from rerank.combine.training.labels import Labels, label_alone, label_among_others
from rerank.combine.vote import fill_failures
from rerank.combine.weighing.estimate import Estimate
from rerank.errors import InputError, check_names
from rerank.features import Resources
from rerank.features.tables import COMBINATION_FAMILIES
from rerank.metrics import Metric
from rerank.nbest import NBest
from rerank.nbest.proposals import Proposal, propose_edits
from rerank.pipeline.loop import correct_lists
from rerank.selection.greedy import correct_greedily
from rerank.selection.scored import Scored
from rerank.text import AnnotatedSentence

_MOST_EDITS = 60
"""With more edits in a line, such as an essay, scoring each among the others takes minutes."""


class SystemClassifiers:
    """The `outputs` are held out: each fold's weights and threshold come from the other folds."""

    def __init__(
        self, data: GoldOutputs, resources: Resources, without: Sequence[str], beta: float
    ) -> None:
        check_names("family of features", without, COMBINATION_FAMILIES)
        self._data, self._resources, self._without = data, resources, without
        self._lists = [fill_failures(row, data.systems) for row in data.rows]
        self._labels: dict[int, dict[str, tuple[float, float]]] = {}
        training = self._fitted(data.systems)
        if not training:
            raise InputError("the systems make no edits, so there is nothing to learn from")
        self._thresholds = training.tune(replace(data.m2, beta=beta))
        self._training = training
        self.classifier, self.outputs = training.classifier, self._outputs(training)
        self.right_edits = float(training.labels[:, 0].sum())

    def outputs_blended(self, estimate: Estimate, trust: float) -> list[str]:
        blends = [Blend(self.classifier, least, estimate, trust) for least in self._thresholds]
        return self._outputs(self._training, blends)

    def oracle(self, metric: Metric) -> list[str]:
        """Choose the best edits, knowing the gold. Of very many, take those labelled right."""
        data, lists = self._data, []
        for row, filled, sentence in zip(data.rows, self._lists, data.gold, strict=True):
            texts = row.columns.texts
            if len(self._labels.get(id(sentence), ())) > _MOST_EDITS:
                proposals = propose_edits(filled.top())
                right = [right for right, _ in self._label(proposals, sentence)]
                scored = Scored(NBest(row.source, texts), proposals, right)
                texts = [correct_greedily(row.source, scored.edits(), 0.5).text]
            lists.append(NBest(row.source, texts, gold=sentence))
        return [correction.text for correction in correct_lists(Oracle(metric=metric), lists)]

    def outputs_without(self, system: str) -> list[str]:
        """Return the outputs of a classifier trained on the rest, with the same thresholds."""
        training = self._fitted([name for name in self._data.systems if name != system])
        return self._outputs(training) if training else [s.source for s in self._data.gold]

    def _fitted(self, systems: Sequence[str]) -> EditTraining | None:
        data, resources = self._data, replace(self._resources, systems=systems)
        indices = [data.systems.index(name) for name in systems]
        lists = [nbest.among(indices) for nbest in self._lists]
        folds = [
            GoldLists([lists[i] for i in fold], [data.gold[i] for i in fold], resources)
            for fold in data.folds
        ]
        weights = data.fold_weights.tolist()
        training = EditTraining(folds, None, NEAR_VOTE, self._label, self._without, weights)
        if not len(training.labels):
            return None
        training.fit()
        return training

    def _label(self, proposals: Sequence[Proposal], sentence: AnnotatedSentence) -> Labels:
        """Label the edits. Each keeps the label that it has among all the systems."""
        known = self._labels.setdefault(id(sentence), {})
        effects = [proposal.applied for proposal in proposals]
        if not all(effect in known for effect in effects):
            if len(proposals) > _MOST_EDITS:
                labels = label_alone(proposals, sentence)
            else:
                labels = label_among_others(proposals, sentence, self._data.m2)
            known |= zip(effects, labels, strict=True)
        return [known[effect] for effect in effects]

    def _outputs(self, training: EditTraining, blends: Sequence[Blend] = ()) -> list[str]:
        texts = chain(*training.outputs(self._thresholds, blends))
        return [text for _, text in sorted(zip(chain(*self._data.folds), texts, strict=True))]

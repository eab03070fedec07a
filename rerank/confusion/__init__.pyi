from .classifier import TaskClassifier as TaskClassifier
from .corrector import Confusion as Confusion
from .evaluation import (
    decide as decide,
    margins as margins,
    mcnemar as mcnemar,
    score_decisions as score_decisions,
)
from .examples import Examples as Examples
from .noise import add_noise as add_noise
from .statistics import ErrorStatistics as ErrorStatistics
from .tagging import Tagger as Tagger, train_tagger as train_tagger
from .tasks import TASKS as TASKS, Task as Task
from .training import (
    ConfusionSettings as ConfusionSettings,
    fit_confusion as fit_confusion,
    fit_task as fit_task,
)

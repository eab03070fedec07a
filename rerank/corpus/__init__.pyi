from .error_rates import error_rate as error_rate, raise_error_rate as raise_error_rate
from .folds import split_folds as split_folds
from .mining import MinedPair as MinedPair, Mining as Mining, MiningSettings as MiningSettings
from .moore_lewis import cross_entropy_differences as cross_entropy_differences
from .statistics import CorpusStatistics as CorpusStatistics

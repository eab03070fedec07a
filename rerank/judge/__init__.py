"""Human evaluation of systems by ranking their outputs (Grundkiewicz 2017, section 4.3)."""

from rerank.judge.correlation import JudgedSystems
from rerank.judge.kappa import Agreement, agreement_by_judges, overall_agreement
from rerank.judge.pairs import Comparisons, count_pairs
from rerank.judge.rankings import Ranking, read_rankings
from rerank.judge.sampling import sample_items
from rerank.judge.standings import Standing, expected_wins, standings
from rerank.judge.true_skill import true_skill

__all__ = [
    "Agreement",
    "Comparisons",
    "JudgedSystems",
    "Ranking",
    "Standing",
    "agreement_by_judges",
    "count_pairs",
    "expected_wins",
    "overall_agreement",
    "read_rankings",
    "sample_items",
    "standings",
    "true_skill",
]

from .correlation import JudgedSystems as JudgedSystems
from .kappa import (
    Agreement as Agreement,
    agreement_by_judges as agreement_by_judges,
    overall_agreement as overall_agreement,
)
from .pairs import Comparisons as Comparisons, count_pairs as count_pairs
from .rankings import Ranking as Ranking, read_rankings as read_rankings
from .sampling import sample_items as sample_items
from .standings import Standing as Standing, expected_wins as expected_wins, standings as standings
from .true_skill import true_skill as true_skill

"""TrueSkill (Herbrich et al. 2007), from the trueskill package, for two players at a time."""

import math

import numpy as np

from rerank.errors import needs_extra
from rerank.judge.pairs import Comparisons
from rerank.judge.standings import Scores

DEVIATION = 0.5
DRAWS = 0.25


def matches(pairs: Comparisons, random: np.random.Generator) -> list[list[int]]:
    """List the matches in random order: 1 for a tie or else 0, then the winner and the loser."""
    cells = np.stack([pairs.wins, pairs.ties])
    played: list[list[int]] = random.permutation(
        np.argwhere(cells).repeat(cells[cells > 0], axis=0)
    ).tolist()
    return played


def true_skill(pairs: Comparisons, random: np.random.Generator) -> Scores:
    """Return each system's mean skill. This closed form is 20 times as fast as `rate_1vs1`."""
    with needs_extra("trueskill"):
        import trueskill

    # Beta grows with the matches, as in Sakaguchi et al. (2014), so the last ones matter less.
    beta = max(DEVIATION / 2, DEVIATION * pairs.size / 40_000)
    rules = trueskill.TrueSkill(0, DEVIATION, beta, 0, DRAWS)
    margin = trueskill.calc_draw_margin(DRAWS, 2, rules)
    means, variances = [0.0] * len(pairs.systems), [DEVIATION**2] * len(pairs.systems)
    for tied, winner, loser in matches(pairs, random):
        scale = math.sqrt(2 * beta**2 + variances[winner] + variances[loser])
        lead = (means[winner] - means[loser]) / scale
        v, w = (rules.v_draw, rules.w_draw) if tied else (rules.v_win, rules.w_win)
        shift, shrink = v(lead, margin / scale), w(lead, margin / scale)
        for player, sign in ((winner, 1), (loser, -1)):
            means[player] += sign * variances[player] / scale * shift
            variances[player] *= 1 - variances[player] / scale**2 * shrink
    return np.array(means)

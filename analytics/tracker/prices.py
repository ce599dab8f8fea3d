"""What prices did, by category and against their trend."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from analytics.leontief import Array


class PricedCategory(NamedTuple):
    """A price index, and the detail categories that it prices."""

    series_id: str
    name: str
    lines: frozenset[int]


def finest_categories(offered: Iterable[PricedCategory]) -> list[PricedCategory]:
    """The narrowest indexes that price as many lines as can be priced, and none twice.

    A wider index replaces those within it if they leave some of its lines without a price. Any two
    of the indexes must be nested or apart, as in BEA's tables.
    """
    chosen: list[PricedCategory] = []
    for category in sorted(offered, key=lambda each: len(each.lines)):
        if category.lines.difference(*(each.lines for each in chosen)):
            chosen = [*(each for each in chosen if not each.lines <= category.lines), category]
    return sorted(chosen, key=lambda each: min(each.lines))


def excess_over_trend(levels: Array, trend_factor: Array, n_trend_years: int) -> Array:
    """100 (ln P_t - ln P_0 - g t), for months 1 to T. (G, T)

    `levels` are the prices of G categories in months 0 to T. Each grew by `trend_factor`, (G,),
    over the trend's years, which makes g a month. Logarithms are used because their weighted mean
    comes close to BEA's chained indexes.
    """
    monthly_trend = np.log(trend_factor)[:, None] / (12 * n_trend_years)
    months = np.arange(1, levels.shape[1])
    return 100 * (np.log(levels[:, 1:] / levels[:, :1]) - monthly_trend * months)

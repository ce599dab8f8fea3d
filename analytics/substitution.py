"""Buyers move among the origins of a tariff line, with a constant elasticity of substitution.

Shapes: M flows, each one origin of one of L lines.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analytics.leontief import Array, ratio
from analytics.stacking import PerFlow
from analytics.tariffs import sum_by


@dataclass(frozen=True)
class Substitution:
    """The line's price change is the sum over its flows of share * price change * `weight`."""

    weight: Array  # (M,)
    quantity: Array  # each flow's quantity after over before, (M,)


def substitute(line: NDArray[np.int64], value: Array, change: Array, sigma: Array) -> Substitution:
    """P = (sum_i s_i g_i^(1 - sigma))^(1 / (1 - sigma)), with g = 1 + `change` and s the shares of
    `value` within a line. Buyers get as much from the line as before, so q'/q = (g / P)^-sigma.

    ln P is split among the origins by Sato and Vartia's weights, the logarithmic means of the
    shares before and after, which is exact for this index. All arguments are (M,).
    """

    def over_line(amounts: Array) -> Array:
        return sum_by(line, amounts, 0)[line]

    share, log_price = ratio(value, over_line(value)), np.log1p(change)
    # Exponents are measured from the line's largest, so that a high elasticity cannot overflow.
    exponent = (1 - sigma) * log_price * (share > 0)
    largest = np.full(line.max() + 1, -np.inf)
    np.maximum.at(largest, line[share > 0], exponent[share > 0])
    shift = np.nan_to_num(largest, neginf=0)[line]
    relative = np.where(share > 0, exponent - shift, 0)
    log_sum = shift + np.log1p(over_line(share * np.expm1(relative)))
    log_index = np.where(sigma == 1, over_line(share * log_price), ratio(log_sum, 1 - sigma))

    mean_over_share = _growth_over_log(np.where(share > 0, exponent - log_sum, 0))
    weight = (
        ratio(mean_over_share, over_line(share * mean_over_share))
        * _growth_over_log(log_index)
        / _growth_over_log(log_price)
    )
    quantity = np.exp(-sigma * (log_price - log_index) * (share > 0))
    return Substitution(np.where(sigma == 0, 1.0, weight), quantity)


@dataclass(frozen=True)
class Response:
    """Each is per dollar of a flow's imports in the trade year, (M,)."""

    weight: PerFlow  # scales the price change of the default model
    duty: Array  # the change in duty, at the trade year's quantities
    revenue: Array  # the same once buyers have moved
    imports_before: PerFlow  # customs values
    imports_after: PerFlow


def respond(
    line: NDArray[np.int64],
    value: Array,
    rates: tuple[Array, Array],
    gross: PerFlow,
    passed: PerFlow,
    sigma: PerFlow,
) -> Response:
    """Exporters absorb all but the share `passed` of a tariff, and buyers then change origins.

    `rates` are those before and after the change, less those of the trade year, when a flow cost
    `gross` times its customs `value`. Buyers have already moved once, to the earlier rates.
    """
    before, after = (1 + passed * each / gross for each in rates)
    price_before, price_after = before / (1 + rates[0] / gross), after / (1 + rates[1] / gross)
    earlier = moved = Substitution(np.ones(len(value)), np.ones(len(value)))
    if np.any(sigma):
        sigmas = np.broadcast_to(sigma, len(value))
        if rates[0].any():
            earlier = substitute(line, value, before - 1, sigmas)
        moved = substitute(line, value * before * earlier.quantity, after / before - 1, sigmas)
    imports_before = price_before * earlier.quantity
    imports_after = price_after * earlier.quantity * moved.quantity
    return Response(
        weight=passed * earlier.quantity * moved.weight,
        duty=rates[1] * price_after - rates[0] * price_before,
        revenue=rates[1] * imports_after - rates[0] * imports_before,
        imports_before=imports_before,
        imports_after=imports_after,
    )


def _growth_over_log(log_change: Array) -> Array:
    """(e^x - 1) / x, which is 1 at 0."""
    return ratio(np.expm1(log_change), log_change, otherwise=1)

"""The marts that say who pays for each stored scenario."""

from collections.abc import Callable, Iterator

import polars as pl

from transforms.model import Context
from transforms.table import Audit
from warehouse.models.stored_scenarios import IS_PARTIAL, YEARS, evaluations, scenario_model
from warehouse.scenarios.engine.evaluation import Evaluation
from warehouse.scenarios.results.by_basket import AGGREGATES, by_aggregate, by_household
from warehouse.scenarios.results.by_use import by_use
from warehouse.scenarios.results.rows import Rows

_CASE = ["scenario", "markup", *YEARS]
_AFTER = ["core.scenario", "marts.scenario_summary"]
_NATIONAL_COST = """
    with pce as (
        select year as io_year, 1e6 * sum(purchasers_musd) as pce_usd
        from core.category_weight
        where scope = 'headline'
        group by all
    )
    select scenario, markup, total_pp / 100 * pce_usd as national_usd
    from marts.scenario_summary
    inner join pce using (io_year)
    where scope = 'headline'
"""


def _frames(context: Context, breakdown: Callable[[Evaluation], Rows]) -> Iterator[pl.DataFrame]:
    for evaluation in evaluations(context):
        rows = breakdown(evaluation)
        frame = pl.DataFrame(rows.rows, rows.columns, orient="row", infer_schema_length=None)
        yield frame.cast({"trade_year": pl.Int32})


@scenario_model(
    "marts.scenario_by_aggregate",
    after=[*_AFTER, "core.category_aggregate"],
    grain="""One row per scenario, markup and aggregate of PCE: the change in its own price.
        Aggregates overlap, so never sum them.""",
    key=["scenario", "markup", "aggregate"],
    columns=[
        *_CASE,
        f"aggregate text: One of {', '.join(AGGREGATES)}.",
        "price_pct double null: The change in its price index; null if it holds no spending.",
        IS_PARTIAL,
    ],
    audits=[
        Audit(
            "agrees_with_summary",
            "Headline and core prices are those of the summary.",
            """
            select scenario, markup, scope, total_pp, price_pct
            from marts.scenario_summary
            inner join marts.scenario_by_aggregate using (scenario, markup)
            where aggregate = scope and abs(price_pct - total_pp) > 1e-9 * (1 + abs(total_pp))
            """,
        )
    ],
    sort=False,
)
def scenario_by_aggregate(context: Context) -> Iterator[pl.DataFrame]:
    return _frames(context, by_aggregate)


@scenario_model(
    "marts.scenario_by_household",
    after=[*_AFTER, "core.household_group", "core.household_share"],
    grain="""One row per scenario, markup, grouping of households and group: what the same purchases
        cost it more. Each grouping holds every household once; `all` is the national figure.""",
    key=["scenario", "markup", "grouping", "group_rank"],
    columns=[
        *_CASE,
        "grouping text: As in core.household_group.",
        "group_rank integer: The group's place in its grouping, from 1.",
        "group_name text: BLS's heading.",
        "households bigint: The number of BLS's consumer units in the survey's year.",
        "price_pct double: The change in the price of what the group buys.",
        "cost_usd double: Per household and year, at the spending of io_year.",
        """income_pct double: That cost over income before taxes. It overstates the burden on the
            lowest groups, which report far less income than spending.""",
        IS_PARTIAL,
    ],
    audits=[
        Audit(
            "groups_sum_to_the_nation",
            "In each grouping, the groups' dollars sum to the effect on all of PCE.",
            f"""
            select scenario, markup, grouping, national_usd, sum(households * cost_usd) as summed
            from marts.scenario_by_household
            inner join ({_NATIONAL_COST}) using (scenario, markup)
            group by all
            having abs(summed - national_usd) > 1 + 1e-9 * abs(national_usd)
            """,
        )
    ],
    sort=False,
)
def scenario_by_household(context: Context) -> Iterator[pl.DataFrame]:
    return _frames(context, by_household)


@scenario_model(
    "marts.scenario_by_use",
    after=["core.scenario", "core.final_use", "marts.scenario_coverage"],
    grain="One row per scenario, markup and final use: what the same purchases cost it more.",
    key=["scenario", "markup", "final_use"],
    columns=[
        *_CASE,
        """final_use text: consumers, distributors (their own inputs, which equation 8 leaves out),
            equipment, structures, intellectual_property, inventories, government, exports, or
            discrepancy (where the input-output tables do not balance).""",
        "cost_usd double: A year, at the purchases of io_year.",
        "price_pct double null: That cost over the use's spending; null for a balance.",
        """sums_to_duty boolean: Whether the parts sum to modelled_duty_usd: with constant-dollar
            markups, and no price shock, pricing to market, substitution, border pass-through or
            existing duty.""",
        IS_PARTIAL,
    ],
    audits=[
        Audit(
            "parts_sum_to_the_duty",
            "Where prices rise by the duty alone, the uses' dollars sum to modelled_duty_usd.",
            """
            select scenario, modelled_duty_usd, sum(cost_usd) as summed
            from marts.scenario_by_use
            inner join marts.scenario_coverage using (scenario)
            where sums_to_duty
            group by all
            having abs(summed - modelled_duty_usd) > 1 + 1e-9 * sum(abs(cost_usd))
            """,
        )
    ],
    sort=False,
)
def scenario_by_use(context: Context) -> Iterator[pl.DataFrame]:
    return _frames(context, by_use)

/*
grain = "One row per aggregate of PCE and detail category in it. Aggregates overlap."
key = ["aggregate", "category_line"]
columns = [
    """aggregate text: headline, core, core_goods, durables, nondurables, food, energy, services,
    housing or headline_less_housing.""",
    "category_line",
]
*/
-- BEA's definitions, by the lines of NIPA table 2.4.5. Food is that bought for the home, and
-- housing is rent, paid or imputed, without utilities.
with memberships as (
    select
        category_line,
        true as headline,
        is_core as core,
        is_core and is_goods as core_goods,
        summary_line <= 24 as durables,
        is_goods and not durables as nondurables,
        summary_line between 27 and 29 as food,
        not is_core and not food as energy,
        not is_goods as services,
        summary_line between 51 and 54 as housing,
        not housing as headline_less_housing
    from core.category
)

select aggregate, category_line
from memberships unpivot (is_member for aggregate in (columns(* exclude (category_line))))
where is_member

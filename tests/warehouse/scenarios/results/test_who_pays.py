"""The breakdowns by aggregate, income and use, against sums taken in SQL."""

import pytest

from transforms.errors import PassthroughError
from warehouse.scenarios.api import run_all
from warehouse.scenarios.data.store import Store

COSTS = """
    select markup, category_line, category.summary_line, purchasers_musd,
        coalesce(price_pct, 0) * purchasers_musd / 100 as cost_musd
    from core.category_weight
    inner join core.category using (category_line)
    cross join (select distinct markup from marts.scenario_summary)
    left join (from marts.scenario_by_category where scenario = 'april-2025')
        using (markup, scope, category_line)
    where year = 2023 and scope = 'headline'
"""


def in_dollar_markups(rows, label, value):
    return {row[label]: row[value] for row in rows if row["markup"] == "constant_dollar"}


@pytest.mark.parametrize(
    ("aggregate", "lines"),
    [
        ("durables", "summary_line <= 24"),
        ("nondurables", "summary_line between 25 and 46"),
        ("core_goods", "summary_line <= 46 and summary_line not in (27, 37)"),
        ("food", "summary_line = 27"),
        ("energy", "summary_line in (37, 58)"),
        ("services", "summary_line > 46"),
        ("housing", "summary_line = 52"),
        ("headline_less_housing", "summary_line != 52"),
    ],
)
def test_an_aggregate_averages_its_categories(run, store, aggregate, lines):
    expected = store.rows(f"""
        select markup, 100 * sum(cost_musd) / sum(purchasers_musd)
        from ({COSTS}) where {lines} group by all
    """)
    rows = [row for row in run("april-2025").by("aggregate") if row["aggregate"] == aggregate]
    assert {row["markup"]: row["price_pct"] for row in rows} == pytest.approx(dict(expected))


def test_a_group_pays_its_share_of_each_categorys_cost(run, store):
    expected = store.rows(f"""
        select markup, grouping, group_rank,
            100 * sum(share * cost_musd) / sum(share * purchasers_musd),
            1e6 * sum(share * cost_musd) / any_value(households) as cost_usd,
            100 * cost_usd / any_value(income_usd)
        from ({COSTS})
        inner join core.household_share using (category_line)
        inner join core.household_group using (grouping, group_rank)
        group by 1, 2, 3 order by all
    """)
    names = ("markup", "grouping", "group_rank", "price_pct", "cost_usd", "income_pct")
    found = [tuple(row[name] for name in names) for row in run("april-2025").by("income")]
    assert len(found) == 12 and found == [pytest.approx(row) for row in expected]


def test_groups_average_to_the_nation(run):
    result = run(rates={"China": "60%"})
    for markup, national in result.cost_per_household_usd.items():
        nation, *groups = (row for row in result.by("income") if row["markup"] == markup)
        total = sum(row["households"] * row["cost_usd"] for row in groups)
        assert nation["cost_usd"] == pytest.approx(national)
        assert total / nation["households"] == pytest.approx(national)


def test_an_earlier_years_dollars_are_not_set_against_todays_incomes(run):
    def share_over_price(result):
        nation = next(iter(result.by("income")))
        return nation["income_pct"] / nation["price_pct"]

    then, now = run("uniform-10", io_year=2012), run("uniform-10")
    assert share_over_price(then) == pytest.approx(share_over_price(now))
    assert "Dollars are of 2012" in then.by("income").notes[0]
    assert "scaled" in then.by("income").notes[0] and "scaled" not in now.by("income").notes[0]


def test_balanced_tables_leave_no_discrepancy(run, store):
    """The sample's benchmarks balance but for rounding."""
    costs = in_dollar_markups(run("uniform-10", io_year=2017).by("use"), "final_use", "cost_usd")
    [(goods_usd,)] = store.rows("""
        select -1e6 * sum(total_musd) from core.final_use inner join core.commodity using (commodity_code)
        where year = 2017 and final_use_code = 'F05000' and is_goods
    """)
    assert abs(costs.pop("discrepancy")) < 1e-4 * goods_usd
    assert sum(costs.values()) == pytest.approx(0.1 * goods_usd, rel=1e-3)
    assert min(costs.values()) > 0


def test_a_missing_survey_or_grouping_is_named(run, sample_db):
    with pytest.raises(PassthroughError, match="Choose among all, income_quintile"):
        run("uniform-10").by("income", grouping="age")
    with Store.open(sample_db) as store:
        store.tables.remove("core.household_share")
        [result] = run_all(store, ["uniform-10"], [], {})
        assert result.cost_per_household_usd is None
        with pytest.raises(PassthroughError, match="The breakdown by income needs"):
            result.by("income")
